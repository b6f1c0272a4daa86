import { quoteLiteral } from '../../syntax/identifiers.js';
import { foldDimensions } from '../../types/array/dimensions.js';
import { invalidParameter } from '../../types/data-errors.js';
import { formatDate, formatTimestamp } from '../../types/datetime/output.js';
import { ISO_STYLE } from '../../types/datetime/settings.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import {
  formatJsonb,
  JSON_NULL,
  JSONB_BUILDER,
  JsonbObject,
  parseJsonb,
  quoteJson,
  storageOrder,
  type Jsonb,
} from '../../types/json/jsonb.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, type Field, type Type } from '../../types/type.js';
import type { ArrayValue, Int8, Oid, RecordValue, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { lazyRowConverter } from './row-objects.js';

/** How to make json, which is text, or jsonb. */
export interface Writer<T> {
  readonly name: 'json' | 'jsonb';
  readonly null: T;
  string(text: string): T;
  boolean(value: boolean): T;
  /** A finite number, as a value or as the text of a float. */
  number(value: Int8 | Numeric | string): T;
  json(text: string): T;
  jsonb(value: Jsonb): T;
  array(items: T[], comma?: string): T;
  /** Does once what objects with these keys have in common. */
  objectOf(keys: readonly string[], comma?: string, colon?: string): (values: T[]) => T;
  lazyRow?(fields: readonly Field[]): ((cx: Context, record: RecordValue) => T) | undefined;
}

export const JSON_WRITER: Writer<string> = {
  name: 'json',
  null: 'null',
  string: quoteJson,
  boolean: String,
  number: String,
  json: (text) => text,
  jsonb: formatJsonb,
  array: (items, comma = ',') => `[${items.join(comma)}]`,
  objectOf(keys, comma = ',', colon = ':') {
    const labels = keys.map((key) => quoteJson(key) + colon);
    return (values) => {
      let body = '';
      for (let i = 0; i < values.length; i++) body += (i > 0 ? comma : '') + labels[i] + values[i];
      return `{${body}}`;
    };
  },
};

export const JSONB_WRITER: Writer<Jsonb> = {
  name: 'jsonb',
  null: JSON_NULL,
  string: (text) => text,
  boolean: (value) => value,
  number(value) {
    if (typeof value === 'string') return JSONB_BUILDER.scalar('number', value, 0, 0);
    return typeof value === 'object' ? value : Numeric.of(value);
  },
  json: parseJsonb,
  jsonb: (value) => value,
  array: (items) => items,
  lazyRow: lazyRowConverter,
  objectOf(keys) {
    const order = storageOrder(keys);
    const sorted = order.map((i) => keys[i]);
    return (values) =>
      new JsonbObject(
        sorted,
        order.map((i) => values[i]),
      );
  },
};

export type Converter<T> = (cx: Context, value: Value) => T;
type Convert<T> = (cx: Context, value: never) => T;

/** Types from here up may have their own cast to json. */
const FIRST_ADDED_TYPE = 15000;

/** `comma` separates the members of the outermost array or record. */
export function converter<T>(type: Type, writer: Writer<T>, comma?: string): Converter<T> {
  const convert = nonNullConverter(baseOf(type), writer, comma);
  return (cx, value) => (value === null ? writer.null : convert(cx, value as never));
}

function nonNullConverter<T>(type: Type, writer: Writer<T>, comma?: string): Convert<T> {
  switch (type.oid) {
    case TYPE.text:
    case TYPE.varchar:
      return (_, text: string) => writer.string(text);
    case TYPE.bool:
      return (_, value: boolean) => writer.boolean(value);
    case TYPE.int2:
    case TYPE.int4:
    case TYPE.int8:
      return (_, value: Int8) => writer.number(value);
    case TYPE.numeric:
      return (_, value: Numeric) =>
        value.isFinite ? writer.number(value) : writer.string(value.toString());
    case TYPE.float4:
    case TYPE.float8:
      return (cx, value: number) =>
        writer[Number.isFinite(value) ? 'number' : 'string'](type.format(value, cx));
    case TYPE.json:
      return (_, text: string) => writer.json(text);
    case TYPE.jsonb:
      return (_, value: Jsonb) => writer.jsonb(value);
    case TYPE.record:
      return anonymousRecordConverter(writer, comma);
  }
  if (type.fields) return recordConverter(type.fields, writer, comma);
  if (type.element) return arrayConverter(type.element, writer, comma);
  const toText = textConverter(type);
  if (type.oid < FIRST_ADDED_TYPE) return (cx, value) => writer.string(toText(cx, value));
  return (cx, value) => {
    const json = castToJson(cx, type, value);
    return json === undefined
      ? writer.string(toText(cx, value))
      : json === null
        ? writer.null
        : writer.json(json);
  };
}

/** Dates and timestamps are in ISO 8601 whatever the DateStyle. */
function textConverter(type: Type): Convert<string> {
  switch (type.oid) {
    case TYPE.bool:
      return (_, value: boolean) => `${value}`;
    case TYPE.date:
      return (_, days: number) => formatDate(days, ISO_STYLE);
    case TYPE.timestamp:
      return (_, timestamp: Int8) => formatTimestamp(timestamp, ISO_STYLE, undefined, true);
    case TYPE.timestamptz:
      return (cx, instant: Int8) => formatTimestamp(instant, ISO_STYLE, sessionZone(cx), true);
    default:
      return (cx, value) => type.format(value, cx);
  }
}

/** Nothing if the type has no such cast. */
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
    if (record.shape.fields !== fields)
      convert = recordConverter((fields = record.shape.fields), writer, comma);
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

/** The text of a value, which is not null, as an object's key. */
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
