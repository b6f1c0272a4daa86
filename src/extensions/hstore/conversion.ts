import type { Context } from '../../builtins/context.js';
import {
  cast,
  contextual,
  fn,
  generic,
  operator,
  type Declarations,
  type Family,
} from '../../builtins/declare.js';
import { splitPairs } from '../../builtins/json/construction.js';
import { JSON_WRITER, JSONB_WRITER, type Writer } from '../../builtins/json/writers.js';
import { sqlError } from '../../errors/sql-error.js';
import { sameDimensions, subscriptError } from '../../types/array/dimensions.js';
import { isJsonNumber } from '../../types/json/parser.js';
import { TYPE } from '../../types/oids.js';
import { shapeOf } from '../../types/record/type.js';
import { readValue, writeValue } from '../../types/text-io.js';
import { baseOf, type Type } from '../../types/type.js';
import { ArrayValue, RecordValue, type Shape, type Value } from '../../types/value.js';
import { hstoreOf, type Hstore, type Pair } from './type.js';

function zip(keys: readonly Value[], values: readonly Value[]): Hstore {
  if (keys.includes(null))
    throw sqlError('null_value_not_allowed', 'null value not allowed for hstore key');
  return hstoreOf(keys.map((key, i) => [key, values[i] ?? null] as Pair));
}

function fromArrays(keys: ArrayValue | null, values: ArrayValue | null): Hstore | null {
  if (keys === null) return null;
  if (keys.lengths.length > 1 || (values && values.lengths.length > 1))
    throw subscriptError('wrong number of array subscripts');
  if (values && !sameDimensions(keys, values)) throw subscriptError('arrays must have same bounds');
  return zip(keys.elements, values?.elements ?? []);
}

function fromRecord(cx: Context, type: Type, record: RecordValue | null): Hstore {
  const fields = record ? shapeOf(type, record).fields : baseOf(type).fields;
  if (!fields) throw sqlError('wrong_object_type', 'record type has not been registered');
  return hstoreOf(
    fields.flatMap(({ name, type, dropped }, slot): Pair[] =>
      dropped ? [] : [[name, writeValue(type, record?.values[slot] ?? null, cx)]],
    ),
  );
}

function populate(
  cx: Context,
  type: Type,
  record: RecordValue | null,
  hstore: Hstore | null,
): RecordValue | null {
  const base = baseOf(type);
  if (!base.fields && base.oid !== TYPE.record)
    throw sqlError('datatype_mismatch', 'first argument must be a rowtype');
  if (hstore === null) return record;
  if (!record && !base.fields)
    throw sqlError('wrong_object_type', 'record type has not been registered');
  const shape = record ? shapeOf(type, record) : (base as Shape);
  const values = shape.fields.map(({ name, type, typmod, dropped }, slot) => {
    if (dropped) return null;
    return record && !hstore.has(name)
      ? (record.values[slot] ?? null)
      : readValue(type, hstore.get(name) ?? null, cx, typmod);
  });
  const result = new RecordValue(shape, values);
  if (type.base) cx.checkDomain(type.oid, result);
  return result;
}

/** The loose form turns `t` and `f` into booleans, and what looks like a number into one. */
function toJson<T>(writer: Writer<T>): Declarations {
  const { name } = writer;
  const convert = (isLoose: boolean) => (hstore: Hstore) => {
    const members = Array.from(hstore.values(), (text) => {
      if (text === null) return writer.null;
      if (isLoose && (text === 't' || text === 'f')) return writer.boolean(text === 't');
      return isLoose && isJsonNumber(text) ? writer.number(text) : writer.string(text);
    });
    return writer.objectOf([...hstore.keys()], ', ', ': ')(members);
  };
  const signature = `hstore_to_${name}(hstore) ${name}`;
  return [
    {
      kind: 'cast',
      source: 'hstore',
      target: name,
      context: 'explicit',
      signature,
      native: { run: convert(false) },
    },
    fn(`hstore_to_${name}_loose(hstore) ${name}`, convert(true)),
  ];
}

export const hstoreConversion: Family = () => [
  ['hstore', 'tconvert'].map((name) =>
    fn(`${name}(text, text) hstore nonstrict`, (key: string | null, value: string | null) =>
      key === null ? null : hstoreOf([[key, value]]),
    ),
  ),
  fn('hstore(_text, _text) hstore nonstrict', fromArrays),
  cast('_text', 'hstore', 'explicit', (pairs: ArrayValue) => zip(...splitPairs(pairs))),
  fn(
    'hstore(record) hstore nonstrict',
    generic(({ argumentTypes: [type] }) =>
      contextual((cx, record: RecordValue | null) => fromRecord(cx, type, record)),
    ),
  ),
  operator(
    '#=',
    'populate_record(anyelement, hstore) anyelement nonstrict',
    generic(({ argumentTypes: [type] }) =>
      contextual((cx, record: RecordValue | null, hstore: Hstore | null) =>
        populate(cx, type, record, hstore),
      ),
    ),
  ),
  operator('%%', 'hstore_to_array(hstore) _text', (hstore: Hstore) =>
    ArrayValue.of([...hstore].flat()),
  ),
  operator('%#', 'hstore_to_matrix(hstore) _text', (hstore: Hstore) =>
    hstore.size === 0
      ? ArrayValue.EMPTY
      : new ArrayValue([...hstore].flat(), [hstore.size, 2], [1, 1]),
  ),
  toJson(JSON_WRITER),
  toJson(JSONB_WRITER),
];
