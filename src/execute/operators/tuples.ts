import { constant, join, js, type Code } from '../../codegen/code.js';
import { TupleMap } from '../../storage/hashing/tuple-map.js';
import { ValueMap } from '../../storage/hashing/value-map.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { hashKeyOf } from '../comparing.js';
import type { Emitted, Emitter } from '../emitter.js';
import { RecordShapes } from '../runtime/record-shapes.js';
import { MISSING_ROW } from '../runtime/rows.js';

/** A tuple as one value, for storing: its only row, or else an array of its rows. */
export function pack(e: Emitter, sources: readonly SourceId[]): Code {
  return sources.length === 1
    ? e.row(sources[0])
    : js`[${join(sources.map((source) => e.row(source)))}]`;
}

export function unpack(e: Emitter, sources: readonly SourceId[], tuple: Code): Code {
  return sources.length === 1
    ? js`const ${e.row(sources[0])} = ${tuple};`
    : unpackFrom(e, sources, tuple, 0);
}

export function unpackFrom(
  e: Emitter,
  sources: readonly SourceId[],
  array: Code,
  start: number,
): Code {
  return js`${sources.map((source, i) => js`const ${e.row(source)} = ${array}[${start + i}];`)}`;
}

export function missingTuple(sources: readonly SourceId[]): Code {
  return constant(sources.length === 1 ? MISSING_ROW : sources.map(() => MISSING_ROW));
}

/** Turns a value into its `Map` key. Null stays null. */
export function hasherFor(e: Emitter, operands: readonly Expression[]): (value: Emitted) => Code {
  const keyOf = hashKeyOf(e.catalog, operands);
  const shapes = operands[0].type === TYPE.record && e.locals.add('shapes');
  const admitted = (datum: Code): Code =>
    shapes
      ? js`(${shapes} ??= new ${constant(RecordShapes)}()).admit(${e.context}, ${datum})`
      : datum;
  return (value) =>
    keyOf ? e.strictly([value], ([datum]) => js`${keyOf}(${admitted(datum)})`).code : value.code;
}

/**
 * Emits the uses of a hash table: a `ValueMap` for one key, and a `TupleMap` for several. Each key
 * is given as the expressions that are compared on it, which decide its collation.
 */
export class HashTable {
  private readonly hashers: readonly ((value: Emitted) => Code)[];

  constructor(
    private readonly e: Emitter,
    keys: readonly (readonly Expression[])[],
  ) {
    this.hashers = keys.map((operands) => hasherFor(e, operands));
  }

  create(): Code {
    const { length } = this.hashers;
    return length > 1 ? js`new ${constant(TupleMap)}(${length})` : js`new ${constant(ValueMap)}()`;
  }

  key(values: readonly Emitted[]): Code {
    const keys = values.map((value, i) => this.hashers[i](value));
    return keys.length > 1 ? this.e.array(keys) : (keys[0] ?? js`0`);
  }

  hasNoNull(key: Code): Code {
    return this.hashers.length > 1 ? js`!${key}.includes(null)` : js`${key} !== null`;
  }
}

/**
 * Where rows come from several places, a generator gathers them, so that the code which consumes
 * them is written once. `yields` is its body.
 */
export function generator(e: Emitter, yields: () => Code): Code {
  return js`(function* () { ${e.nested(yields)} })()`;
}
