import { recordFieldsOf } from '../../analyze/properties.js';
import { constant, join, js, type Code } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import type {
  ArrayLiteral,
  Expression,
  FieldSelection,
  FieldStore,
  RowConstructor,
  Subscript,
  WholeRow,
} from '../../tree/expression.js';
import {
  arrayElement,
  arraySlice,
  stackArrays,
  withElement,
  withSlice,
} from '../../types/array/subscripts.js';
import type { Environment } from '../../types/environment.js';
import { jsonbSubscript, withJsonbSubscript } from '../../types/json/subscripts.js';
import { TYPE } from '../../types/oids.js';
import { ArrayValue, RecordValue, type Oid, type Shape, type Value } from '../../types/value.js';
import { Emitter, nonNull, nullable, type Emitted } from '../emitter.js';
import { shapeFor } from '../routines/binding.js';
import { MISSING_ROW } from '../runtime/rows.js';
import { recordOf } from './calls.js';
import { emit, emitAll, emitList, emitRow } from './emit.js';

export function emitRecord(e: Emitter, node: WholeRow | RowConstructor): Emitted {
  const shape = constant(shapeFor(e.catalog, node.type, recordFieldsOf(e.catalog, node)));
  if (node.kind === 'row') return nonNull(js`${recordOf}(${shape}, ${emitRow(e, node.args)})`);
  const row = e.row(node.source);
  return nullable(js`(${row} === ${constant(MISSING_ROW)} ? null : ${recordOf}(${shape}, ${row}))`);
}

function withField(
  shape: Shape,
  record: RecordValue | null,
  index: number,
  value: Value,
): RecordValue {
  return new RecordValue(
    shape,
    shape.fields.map((_, i) => (i === index ? value : (record?.values[i] ?? null))),
  );
}

/**
 * Analysis takes the fields of a UNION's anonymous records from its first arm, so a record from
 * another arm must be checked when it is read.
 */
function requireFieldType(
  env: Environment,
  record: RecordValue | null,
  index: number,
  type: Oid,
): RecordValue | null {
  const actual = record?.shape.fields[index]?.type.oid ?? type;
  if (actual === type) return record;
  const detail = `Table has type ${env.typeName(actual)}, but query expects ${env.typeName(type)}.`;
  throw sqlError('datatype_mismatch', `attribute ${index + 1} has wrong type`, { detail });
}

export function emitField(e: Emitter, node: FieldSelection | FieldStore): Emitted {
  if (node.kind === 'field') {
    const { code } = emit(e, node.record);
    const mayVary = node.record.kind === 'column' && node.record.type === TYPE.record;
    const record = mayVary
      ? js`${requireFieldType}(${e.context}, ${code}, ${node.index}, ${node.type})`
      : code;
    return nullable(js`((${record})?.values[${node.index}] ?? null)`);
  }
  const shape = shapeFor(e.catalog, node.type, recordFieldsOf(e.catalog, node.record));
  const { setup, value: record } = e.bind(emit(e, node.record));
  const value = e.withPlaceholder(
    nullable(js`((${record.code})?.values[${node.index}] ?? null)`),
    () => emit(e, node.value),
  );
  return nonNull(
    js`(${setup}${withField}(${constant(shape)}, ${record.code}, ${node.index}, ${value.code}))`,
  );
}

export function emitArray(e: Emitter, { elements, nested }: ArrayLiteral): Emitted {
  return nonNull(js`${nested ? stackArrays : ArrayValue.of}([${emitList(e, elements)}])`);
}

/**
 * Code that tests whether an array has one dimension and `index` is within it. It leaves the
 * element's position in the variable `offset`.
 */
export function hasElement(array: Code, index: Code, offset: Code): Code {
  // Without an origin the offset is NaN, which fails both tests.
  return js`(${offset} = ${index} - ${array}.origin) >= 0 && ${offset} < ${array}.elements.length`;
}

/** Inline code rather than a shared function, so that V8 sees one kind of element at each site. */
function elementAt(e: Emitter, array: Code, index: Code): Code {
  const offset = e.locals.add('offset');
  return js`(${hasElement(array, index, offset)} ? ${array}.elements[${offset}] : null)`;
}

function refuseNullSubscript(): never {
  throw sqlError('null_value_not_allowed', 'array subscript in assignment must not be null');
}

/** How one kind of container is read and written, given its evaluated subscripts. */
interface Access {
  read(container: Code): Code;
  write(container: Code, value: Code): Code;
}

function accessFor(
  e: Emitter,
  node: Subscript,
  lowers: readonly Code[],
  uppers: readonly Code[],
): Access {
  const low = js`[${join(lowers)}]`;
  const high = js`[${join(uppers)}]`;
  if (node.container.type === TYPE.jsonb) {
    return {
      read: (json) => js`${jsonbSubscript}(${json}, ${high})`,
      write: (json, value) => js`${withJsonbSubscript}(${json}, ${high}, ${value})`,
    };
  }
  const { subscripting } = e.catalog.type(node.container.type);
  if (subscripting) {
    return {
      read: (map) => js`${subscripting.read}(${map}, ${uppers[0]})`,
      write: (map, value) => js`${subscripting.write}(${map}, ${uppers[0]}, ${value})`,
    };
  }
  if (node.slice) {
    return {
      read: (array) => js`${arraySlice}(${array}, ${low}, ${high})`,
      write: (array, value) =>
        js`${value} === null ? ${array} : ${withSlice}(${array}, ${low}, ${high}, ${value})`,
    };
  }
  return {
    read: (array) =>
      uppers.length === 1 ? elementAt(e, array, uppers[0]) : js`${arrayElement}(${array}, ${high})`,
    write: (array, value) => js`${withElement}(${array}, ${high}, ${value})`,
  };
}

export function emitSubscript(e: Emitter, node: Subscript): Emitted {
  const { setup, value: container } = e.bind(emit(e, node.container));
  const written = node.subscripts
    .flatMap(({ lower, upper }) => [lower, upper])
    .filter((bound) => bound !== undefined);
  const accessWith = (values: readonly Code[]): Access => {
    const codeOf = (bound: Expression | undefined): Code =>
      bound ? values[written.indexOf(bound)] : js`undefined`;
    return accessFor(
      e,
      node,
      node.subscripts.map(({ lower }) => codeOf(lower)),
      node.subscripts.map(({ upper }) => codeOf(upper)),
    );
  };
  const bounds = emitAll(e, written);
  const { value: assigned } = node;
  if (!assigned) {
    const read = e.strictly(bounds, (values) => accessWith(values).read(container.code));
    return nullable(js`(${setup}${container.code} === null ? null : ${read.code})`);
  }
  // Containers other than arrays raise their own errors for a null subscript.
  const isArray = e.catalog.type(node.container.type).element !== undefined;
  const store = (values: readonly Code[]): Code => {
    const access = accessWith(values);
    const old = nullable(js`(${container.code} === null ? null : ${access.read(container.code)})`);
    const replacement = e.bind(e.withPlaceholder(old, () => emit(e, assigned)));
    return js`${replacement.setup}${access.write(container.code, replacement.value.code)}`;
  };
  const stored = e.strictly(
    isArray ? bounds : bounds.map((bound) => ({ ...bound, nullable: false })),
    store,
    true,
    js`${refuseNullSubscript}()`,
  );
  return nullable(js`(${setup}${stored.code})`);
}
