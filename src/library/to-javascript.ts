import { arrayFromBytes, type Bytes } from '../types/bytea.js';
import type { Interval } from '../types/datetime/interval/interval.js';
import { UNIX_EPOCH } from '../types/datetime/timestamp.js';
import type { Environment } from '../types/environment.js';
import { TYPE } from '../types/oids.js';
import { baseOf, type Type } from '../types/type.js';
import type { ArrayValue, Datum, Int8, Oid, Value } from '../types/value.js';
import { PostgresInterval } from './interval.js';

export type Converter = (value: Datum, env: Environment) => unknown;

const DAY_MS = 86_400_000;
const EPOCH_MS = -UNIX_EPOCH / 1000;

/**
 * The types whose arrays the `pg` driver parses. It leaves any other array as text, and so must we.
 */
const PARSED_ELEMENTS: ReadonlySet<Oid> = new Set(
  (
    'bool bytea int2 int4 int8 oid float4 float8 numeric bpchar varchar text regproc macaddr inet cidr date timestamp ' +
    'timestamptz interval time timetz json jsonb numrange uuid money'
  )
    .split(' ')
    .map((name) => TYPE[name as keyof typeof TYPE]),
);

/** Converts non-null values of one type to what the `pg` driver would make of their text. */
export function converterFor(declared: Type): Converter {
  const type = baseOf(declared);
  switch (type.oid) {
    case TYPE.bool:
    case TYPE.int2:
    case TYPE.int4:
    case TYPE.oid:
    case TYPE.float8:
    case TYPE.text:
    case TYPE.varchar:
      return (value) => value;
    case TYPE.float4:
      return asNumber(type);
    case TYPE.json:
    case TYPE.jsonb:
      return (value, env) => JSON.parse(type.format(value, env));
    case TYPE.bytea:
      return (value) => asBuffer(arrayFromBytes(value as Bytes));
    case TYPE.date:
      return (days) =>
        Number.isFinite(days) ? asLocal(new Date(EPOCH_MS + (days as number) * DAY_MS)) : days;
    case TYPE.timestamp:
      return (micros) => (isInfinite(micros) ? micros : asLocal(instant(micros as Int8)));
    case TYPE.timestamptz:
      return (micros) => (isInfinite(micros) ? micros : instant(micros as Int8));
    case TYPE.interval:
      return (value) => new PostgresInterval(value as Interval);
  }
  const { element } = type;
  if (element?.array !== type.oid || !PARSED_ELEMENTS.has(element.oid))
    return (value, env) => type.format(value, env);
  // The driver gives `numeric` as a string, but `numeric[]` as numbers.
  const convert = element.oid === TYPE.numeric ? asNumber(element) : converterFor(element);
  return (value, env) => {
    const { elements, lengths } = value as ArrayValue;
    return nested(
      elements.map((each: Value) => (each === null ? null : convert(each, env))),
      lengths,
    );
  };
}

function asNumber(type: Type): Converter {
  return (value, env) => Number(type.format(value, env));
}

function isInfinite(value: Datum): boolean {
  return value === Infinity || value === -Infinity;
}

function instant(micros: Int8): Date {
  if (typeof micros === 'number') return new Date(EPOCH_MS + Math.floor(micros / 1000));
  // Division of bigints rounds towards zero, but a time must round down.
  const lowered = micros < 0n ? micros - 999n : micros;
  return new Date(EPOCH_MS + Number(lowered / 1000n));
}

/** The time at which this machine's clock reads what Greenwich's does at `utc`. */
function asLocal(utc: Date): Date {
  const local = new Date(2000, 0, 1, 12);
  local.setFullYear(utc.getUTCFullYear(), utc.getUTCMonth(), utc.getUTCDate());
  local.setHours(
    utc.getUTCHours(),
    utc.getUTCMinutes(),
    utc.getUTCSeconds(),
    utc.getUTCMilliseconds(),
  );
  return local;
}

function asBuffer(bytes: Uint8Array): Uint8Array {
  return typeof Buffer === 'undefined'
    ? bytes
    : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function nested(flat: unknown[], [length, ...inner]: readonly number[]): unknown[] {
  if (inner.length === 0) return flat;
  const size = flat.length / length;
  return Array.from({ length }, (_, i) => nested(flat.slice(i * size, (i + 1) * size), inner));
}
