import type { Call, Native } from '../../catalog/native.js';
import { SqlError, sqlError } from '../../errors/sql-error.js';
import { checkDimensionCount } from '../../types/array/dimensions.js';
import { invalidParameter } from '../../types/data-errors.js';
import { quoteJson } from '../../types/json/jsonb.js';
import { TYPE } from '../../types/oids.js';
import { readValue } from '../../types/text-io.js';
import { baseOf, type Type } from '../../types/type.js';
import { ArrayValue, RecordValue, type Shape, type Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Declarations, type Family } from '../declare.js';
import { isJsonType } from './conversion.js';
import { JSON_READER, JSONB_READER, type Reader } from './readers.js';

/** Turns JSON into SQL values of given types. */
class Populator<Node> {
  constructor(
    private readonly cx: Context,
    private readonly reader: Reader<Node>,
  ) {}

  /** Fields that the object lacks keep the values of `base`. */
  record(shape: Shape, node: Node, base: RecordValue | null): RecordValue {
    const kind = this.reader.kind(node);
    if (kind !== 'object')
      throw invalidParameter(
        `cannot call populate_composite on ${kind === 'array' ? 'an array' : 'a scalar'}`,
      );
    const values = shape.fields.map(({ name, type, typmod, dropped }, slot) => {
      if (dropped) return null;
      const old = base?.values[slot] ?? null;
      const member = this.reader.field(node, name);
      return member === undefined && base ? old : this.value(type, typmod, member, name, old);
    });
    return new RecordValue(shape, values);
  }

  private value(
    type: Type,
    typmod: number,
    node: Node | undefined,
    key: string,
    old: Value = null,
  ): Value {
    const { cx, reader } = this;
    const kind = node === undefined ? 'null' : reader.kind(node);
    if (node === undefined || kind === 'null') return readValue(type, null, cx);
    if (type.base) {
      const value = this.value(type.base, type.baseTypmod!, node, key, old);
      cx.checkDomain(type.oid, value);
      return value;
    }
    if (kind !== 'string' && type.kind === 'array' && type.element)
      return this.array(type.element, typmod, node, key);
    const oldShape = type.oid === TYPE.record ? (old as RecordValue | null)?.shape : undefined;
    const shape = type.fields ? (type as Shape) : oldShape;
    if (kind !== 'string' && shape) return this.record(shape, node, old as RecordValue | null);
    if (!isJsonType(type)) return readValue(type, reader.text(node), cx, typmod);
    if (type.name === reader.name && kind !== 'string') return reader.value(node);
    return type.parse(kind === 'string' ? quoteJson(reader.text(node)!) : reader.source(node), cx);
  }

  /** The first elements tell how many dimensions there are. */
  private array(element: Type, typmod: number, root: Node, key: string): ArrayValue {
    const { reader } = this;
    const lengths: number[] = [];
    let first: Node | undefined = root;
    while (first !== undefined && reader.kind(first) === 'array') {
      const members = reader.members(first);
      lengths.push(members.length);
      first = members[0];
    }
    const elements: Value[] = [];
    const visit = (node: Node, depth: number, place: string): void => {
      if (reader.kind(node) !== 'array') {
        const hint =
          depth === 0
            ? `See the value of key "${key}".`
            : `See the array element ${place} of key "${key}".`;
        throw sqlError('invalid_text_representation', 'expected JSON array', { hint });
      }
      reader.members(node).forEach((member, i) => {
        if (depth + 1 < lengths.length) visit(member, depth + 1, `${place}[${i}]`);
        else elements.push(this.value(element, typmod, member, key));
      });
      if (reader.members(node).length !== lengths[depth]) {
        const detail = 'Multidimensional arrays must have sub-arrays with matching dimensions.';
        throw sqlError('invalid_text_representation', 'malformed JSON array', { detail });
      }
    };
    visit(root, 0, '');
    checkDimensionCount(lengths.length);
    if (elements.length === 0) return ArrayValue.EMPTY;
    const lowerBounds = lengths.map(() => 1);
    return new ArrayValue(elements, lengths, lowerBounds);
  }
}

/**
 * The row type comes from the first argument's type, else from its value, else from a column
 * definition list.
 */
function shapeFor(name: string, call: Call, type: Type, base: RecordValue | null): Shape {
  const declared = baseOf(type);
  if (declared.fields) return declared as Shape;
  if (declared.oid !== TYPE.record)
    throw sqlError('datatype_mismatch', `first argument of ${name} must be a row type`);
  const shape = base?.shape ?? call.resultShape;
  if (shape) return shape;
  throw sqlError('feature_not_supported', `could not determine row type for result of ${name}`, {
    hint: 'Provide a non-null record argument, or call the function in the FROM clause using a column definition list.',
  });
}

function objectsIn<Node>(reader: Reader<Node>, name: string, root: Node): readonly Node[] {
  const kind = reader.kind(root);
  if (kind !== 'array') {
    const found = kind === 'object' ? 'an object' : 'a scalar';
    throw invalidParameter(
      `cannot call ${name} on ${reader.name === 'jsonb' ? 'a non-array' : found}`,
    );
  }
  const objects = reader.members(root);
  if (objects.some((node) => reader.kind(node) !== 'object'))
    throw invalidParameter(`argument of ${name} must be an array of objects`);
  return objects;
}

type Populate = (
  cx: Context,
  base: RecordValue | null,
  json: Value,
) => RecordValue | RecordValue[] | null;

function populating<Node>(reader: Reader<Node>, name: string, call: Call, type: Type): Populate {
  const returnsSet = name.endsWith('set');
  return (cx, base, json) => {
    const shape = shapeFor(name, call, type, base);
    if (json === null) return returnsSet ? [] : base;
    const populator = new Populator(cx, reader);
    const row = (node: Node): RecordValue => {
      const record = populator.record(shape, node, base);
      if (type.base) cx.checkDomain(type.oid, record);
      return record;
    };
    const root = reader.open(json as never);
    return returnsSet ? objectsIn(reader, name, root).map(row) : row(root);
  };
}

function population<Node>(reader: Reader<Node>): Declarations {
  const parameters =
    reader.name === 'json'
      ? 'base anyelement, from_json json, use_json_as_text bool = false'
      : 'anyelement, jsonb';
  return (['record', 'recordset'] as const).map((what) => {
    const populate = `${reader.name}_populate_${what}`;
    const convert = `${reader.name}_to_${what}`;
    const [setof, strictness] = what === 'record' ? ['', ''] : ['setof ', 'nonstrict'];
    return [
      fn(
        `${populate}(${parameters}) ${setof}anyelement stable nonstrict`,
        generic((call) => contextual(populating(reader, populate, call, call.argumentTypes[0]))),
      ),
      fn(
        `${convert}(${reader.name}) ${setof}record stable ${strictness}`,
        generic((call) => {
          const run = populating(reader, convert, call, call.resultType);
          return contextual((cx, json: Value) => run(cx, null, json));
        }),
      ),
    ];
  });
}

const isValid: Native = generic((call) => {
  const name = 'jsonb_populate_record';
  const [type] = call.argumentTypes;
  const run = populating(JSONB_READER, name, call, type);
  return contextual((cx, base: RecordValue | null, json: Value) => {
    // An unusable row type is the caller's error, so it is raised outside the `try`.
    shapeFor(name, call, type, base);
    const { frame } = cx;
    try {
      run(cx, base, json);
      return true;
    } catch (error) {
      if (!(error instanceof SqlError) || !/^2[23]/.test(error.code)) throw error;
      cx.frame = frame;
      return false;
    }
  });
});

export const jsonPopulation: Family = () => [
  population(JSON_READER),
  population(JSONB_READER),
  fn('jsonb_populate_record_valid(anyelement, jsonb) bool stable nonstrict', isValid),
];
