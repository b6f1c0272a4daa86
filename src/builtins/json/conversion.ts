// SQL values to JSON. Most functions of this folder are written once for json and jsonb: they look
// inside a value through a `Reader` (`readers.ts`) and build one through a `Writer` (`writers.ts`).
// `population.ts` goes the other way, from JSON to rows.
import { quoteLiteral } from '../../syntax/identifiers.js';
import { foldDimensions } from '../../types/array/dimensions.js';
import { invalidParameter } from '../../types/data-errors.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Field, type Type } from '../../types/type.js';
import type { ArrayValue, Oid, RecordValue, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { OID_BANDS } from '../oid-bands.js';
import { isoFormatter, pureConverter } from './scalars.js';
import type { Writer } from './writers.js';

export type Converter<T> = (cx: Context, value: Value) => T;
type Convert<T> = (cx: Context, value: never) => T;

/** Extensions' and users' types, from this OID up, may have their own cast to json. */
const FIRST_ADDED_TYPE = OID_BANDS.extensionType.first;

/** `comma` separates the members of the outermost array or record. */
export function converter<T>(type: Type, writer: Writer<T>, comma?: string): Converter<T> {
  const convert = nonNullConverter(baseOf(type), writer, comma);
  return (cx, value) => (value === null ? writer.null : convert(cx, value as never));
}

function nonNullConverter<T>(type: Type, writer: Writer<T>, comma?: string): Convert<T> {
  const pure = pureConverter<Context, T>(type.oid, writer, sessionZone);
  if (pure) return pure;
  switch (type.oid) {
    case TYPE.float4:
    case TYPE.float8:
      return (cx, value: number) =>
        writer[Number.isFinite(value) ? 'number' : 'string'](type.format(value, cx));
    case TYPE.json:
      return (_, text: string) => writer.json(text);
    case TYPE.record:
      return anonymousRecordConverter(writer, comma);
  }
  if (type.fields) return recordConverter(type.fields, writer, comma);
  if (type.element) return arrayConverter(type.element, writer, comma);
  const toText = textConverter(type);
  if (type.oid < FIRST_ADDED_TYPE) return (cx, value) => writer.string(toText(cx, value));
  return (cx, value) => {
    const json = castToJson(cx, type, value);
    if (json === undefined) return writer.string(toText(cx, value));
    return json === null ? writer.null : writer.json(json);
  };
}

function textConverter(type: Type): Convert<string> {
  if (type.oid === TYPE.bool) return (_, value: boolean) => `${value}`;
  return isoFormatter<Context>(type.oid, sessionZone) ?? ((cx, value) => type.format(value, cx));
}

/** Runs the type's own cast to json. Undefined if it has none. */
function castToJson(cx: Context, type: Type, value: never): string | null | undefined {
  const routine = cx.catalog.cast(type.oid, TYPE.json)?.routine;
  if (routine === undefined) return undefined;
  const { native } = cx.catalog.get('routine', routine);
  if (native?.run && !native.contextual) return native.run(value) as string;
  return cx.runQuery(
    `SELECT ${quoteLiteral(type.format(value, cx))}::${cx.typeName(type.oid)}::json`,
  ).rows[0][0] as string | null;
}

function arrayConverter<T>(element: Type, writer: Writer<T>, comma?: string): Convert<T> {
  const convert = converter(element, writer);
  return (cx, array: ArrayValue) => {
    const leaves = array.elements.map((item) => convert(cx, item));
    return foldDimensions(array, leaves, (items, dimension) =>
      writer.array(items, dimension === 0 ? comma : undefined),
    );
  };
}

function recordConverter<T>(
  fields: readonly Field[],
  writer: Writer<T>,
  comma?: string,
): Convert<T> {
  const lazy = writer.lazyRow?.(fields);
  if (lazy) return lazy;
  const live = fields.flatMap(({ name, type, dropped }, slot) =>
    dropped ? [] : [{ name, slot, convert: converter(type, writer) }],
  );
  const build = writer.objectOf(
    live.map(({ name }) => name),
    comma,
  );
  return (cx, { values }: RecordValue) =>
    build(live.map(({ slot, convert }) => convert(cx, values[slot] ?? null)));
}

function anonymousRecordConverter<T>(writer: Writer<T>, comma?: string): Convert<T> {
  let fields: readonly Field[] | undefined;
  let convert: Convert<T>;
  return (cx, record: RecordValue) => {
    if (record.shape.fields !== fields) {
      fields = record.shape.fields;
      convert = recordConverter(fields, writer, comma);
    }
    return convert(cx, record as never);
  };
}

export function isContainerType(type: Type): boolean {
  const { oid, fields, element } = baseOf(type);
  return oid === TYPE.record || fields !== undefined || element !== undefined;
}

const JSON_TYPES: readonly Oid[] = [TYPE.json, TYPE.jsonb];

export function isJsonType(type: Type): boolean {
  return JSON_TYPES.includes(baseOf(type).oid);
}

/** Converts a value that is not null to the text of an object's key. */
export function keyConverter(type: Type): Converter<string> {
  const base = baseOf(type);
  const toText = textConverter(base);
  const isScalar = !isContainerType(base) && !isJsonType(base);
  return (cx, value) => {
    if (
      !isScalar ||
      (base.oid >= FIRST_ADDED_TYPE && cx.catalog.cast(base.oid, TYPE.json)?.routine)
    ) {
      throw invalidParameter('key value must be scalar, not array, composite, or json');
    }
    return toText(cx, value as never);
  };
}
