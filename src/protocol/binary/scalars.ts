import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { arrayFromBytes, bytesFromArray, type Bytes } from '../../types/bytea.js';
import { checkDate } from '../../types/datetime/date.js';
import type { Interval } from '../../types/datetime/interval/interval.js';
import type { ZonedTime } from '../../types/datetime/time.js';
import { checkTimestamp } from '../../types/datetime/timestamp.js';
import type { Environment } from '../../types/environment.js';
import { formatWithPrefix, type Inet } from '../../types/inet.js';
import { toInt8 } from '../../types/integer.js';
import { TYPE } from '../../types/oids.js';
import type { Type } from '../../types/type.js';
import type { Datum, Int8, Oid } from '../../types/value.js';
import { decodeText, type Fields } from '../message-reader.js';
import type { MessageWriter } from '../message-writer.js';

/** A type's binary form. */
export interface Codec<T = Datum> {
  send(out: MessageWriter, value: T, type: Type, env: Environment): void;
  receive(fields: Fields, type: Type, env: Environment): T;
}

export function invalidBinary(message: string): SqlError {
  return sqlError('invalid_binary_representation', message);
}

/** For a type whose binary form is most easily reached through its text. */
function viaText(
  send: (out: MessageWriter, text: string) => void,
  receive: (fields: Fields) => string,
): Codec {
  return {
    send: (out, value, type, env) => send(out, type.format(value, env)),
    receive: (fields, type, env) => type.parse(receive(fields), env),
  };
}

export const TEXT = viaText(
  (out, text) => out.text(text),
  (fields) => decodeText(fields.bytes()),
);

export const UINT32: Codec<number> = {
  send: (out, value) => out.int32(value),
  receive: (fields) => fields.uint32(),
};
const INT64: Codec<Int8> = {
  send: (out, value) => out.int64(value),
  receive: (fields) => toInt8(fields.int64()),
};

function float(size: 4 | 8): Codec<number> {
  return {
    send(out, value) {
      const bytes = Buffer.allocUnsafe(size);
      bytes[size === 4 ? 'writeFloatBE' : 'writeDoubleBE'](value);
      out.bytes(bytes);
    },
    receive: (fields) => fields.bytes(size)[size === 4 ? 'readFloatBE' : 'readDoubleBE'](),
  };
}

function hexadecimal(size: number): Codec {
  return viaText(
    (out, text) => out.bytes(Buffer.from(text.replace(/[-:]/g, ''), 'hex')),
    (fields) => fields.bytes(size).toString('hex'),
  );
}

const MAX_INT4 = 2 ** 31 - 1;
const MAX_INT8 = 2n ** 63n - 1n;
const MICROSECONDS_PER_DAY = 86_400_000_000;

/** The infinities are written as the largest and smallest integers. */
function finite<T extends Int8>(value: Int8, max: T): Int8 {
  if (value === Infinity) return max;
  return value === -Infinity ? -BigInt(max) - 1n : value;
}

/** The infinity that an integer stands for, or `undefined` for an ordinary value. */
function endless(value: Int8, max: Int8): number | undefined {
  if (value >= max) return Infinity;
  return value < -max ? -Infinity : undefined;
}

const DATE: Codec<number> = {
  send: (out, days) => out.int32(Number(finite(days, MAX_INT4))),
  receive(fields) {
    const days = fields.int32();
    return endless(days, MAX_INT4) ?? checkDate(days);
  },
};

const TIMESTAMP: Codec<Int8> = {
  send: (out, micros) => out.int64(finite(micros, MAX_INT8)),
  receive(fields) {
    const micros = fields.int64();
    return endless(micros, MAX_INT8) ?? checkTimestamp(toInt8(micros));
  },
};

function timeOfDay(fields: Fields): number {
  const micros = Number(fields.int64());
  if (micros < 0 || micros > MICROSECONDS_PER_DAY)
    throw sqlError('datetime_field_overflow', 'time out of range');
  return micros;
}

const TIMETZ: Codec<ZonedTime> = {
  send: (out, { micros, offset }) => out.int64(micros).int32(-offset),
  receive(fields) {
    const micros = timeOfDay(fields);
    const west = fields.int32();
    if (Math.abs(west) >= 16 * 3600)
      throw sqlError('invalid_time_zone_displacement_value', 'time zone displacement out of range');
    return { micros, offset: 0 - west };
  },
};

const INTERVAL: Codec<Interval> = {
  send(out, { months, days, micros }) {
    const part = (count: number): number =>
      Math.abs(Number(micros)) === Infinity ? Number(finite(micros, MAX_INT4)) : count;
    out.int64(finite(micros, MAX_INT8)).int32(part(days)).int32(part(months));
  },
  receive(fields, type, env) {
    const micros = fields.int64();
    const days = fields.int32();
    const months = fields.int32();
    const infinity = endless(micros, MAX_INT8);
    const isInfinite =
      infinity && [days, months].every((count) => endless(count, MAX_INT4) === infinity);
    return isInfinite
      ? (type.parse(String(infinity), env) as Interval)
      : { months, days, micros: toInt8(micros) };
  },
};

const NUMERIC_SIGNS = new Map([
  [0, ''],
  [0x4000, '-'],
  [0xc000, 'NaN'],
  [0xd000, 'Infinity'],
  [0xf000, '-Infinity'],
]);

/** Digits in base 10,000, with the weight of the first, a sign and a scale. */
const NUMERIC = viaText(
  (out, text) => {
    const [, prefix, whole, fraction = ''] = /^(\D*)(\d*)(?:\.(\d+))?$/.exec(text)!;
    const padded =
      '000'.slice((whole.length + 3) % 4) +
      whole +
      fraction +
      '000'.slice((fraction.length + 3) % 4);
    const all = (padded.match(/\d{4}/g) ?? []).map(Number);
    const first = all.findIndex((digit) => digit > 0);
    const digits = first < 0 ? [] : all.slice(first, all.findLastIndex((digit) => digit > 0) + 1);
    const [sign] = [...NUMERIC_SIGNS].find(([, each]) => each === prefix)!;
    out.int16(digits.length).int16(first < 0 ? 0 : Math.ceil(whole.length / 4) - 1 - first);
    out.int16(sign).int16(sign > 0xc000 ? 32 : fraction.length);
    for (const digit of digits) out.int16(digit);
  },
  (fields) => {
    const count = fields.uint16();
    const weight = fields.int16();
    const sign = fields.uint16();
    const scale = fields.uint16();
    const prefix = NUMERIC_SIGNS.get(sign);
    if (prefix === undefined) throw invalidBinary('invalid sign in external "numeric" value');
    if (scale > 0x3fff) throw invalidBinary('invalid scale in external "numeric" value');
    const groups = Array.from({ length: count }, () =>
      String(fields.uint16()).padStart(4, '0'),
    ).join('');
    if (groups.length > 4 * count) throw invalidBinary('invalid digit in external "numeric" value');
    if (sign >= 0xc000) return prefix;
    const point = 4 * Math.max(0, weight + 1);
    const digits = ('0000'.repeat(Math.max(0, -weight - 1)) + groups).padEnd(point + scale, '0');
    return `${prefix}0${digits.slice(0, point)}.${digits.slice(point, point + scale)}`;
  },
);

const INET: Codec<Inet> = {
  send(out, { width, address, prefix }, { oid }) {
    out
      .byte(width === 32 ? 2 : 3)
      .byte(prefix)
      .byte(Number(oid === TYPE.cidr))
      .byte(width / 8);
    out.bytes(Buffer.from(address.toString(16).padStart(width / 4, '0'), 'hex'));
  },
  receive(fields, type, env) {
    const [family, prefix, , size] = fields.bytes(4);
    if (family !== 2 && family !== 3)
      throw invalidBinary(`invalid address family in external "${type.name}" value`);
    if (size !== (family === 2 ? 4 : 16))
      throw invalidBinary(`invalid length in external "${type.name}" value`);
    const address = BigInt(`0x${fields.bytes(size).toString('hex')}`);
    return type.parse(formatWithPrefix({ width: 8 * size, address, prefix }), env) as Inet;
  },
};

const BITS = viaText(
  (out, bits) => {
    out.int32(bits.length);
    for (const byte of bits.match(/.{1,8}/g) ?? []) out.byte(parseInt(byte.padEnd(8, '0'), 2));
  },
  (fields) => {
    const length = fields.uint32();
    return Array.from(fields.bytes(Math.ceil(length / 8)), (byte) =>
      byte.toString(2).padStart(8, '0'),
    )
      .join('')
      .slice(0, length);
  },
);

const JSONB = viaText(
  (out, text) => out.byte(1).text(text),
  (fields) => {
    const version = fields.byte();
    if (version !== 1) throw invalidBinary(`unsupported jsonb version number ${version}`);
    return decodeText(fields.bytes());
  },
);

/** "char" prints a byte beyond ASCII as an octal escape. */
const CHAR = viaText(
  (out, text) => out.byte(text.length > 1 ? parseInt(text.slice(1), 8) : text.charCodeAt(0) || 0),
  (fields) => {
    const byte = fields.byte();
    if (byte > 127) return `\\${byte.toString(8)}`;
    return byte === 0 ? '' : String.fromCharCode(byte);
  },
);

export const SCALAR_CODECS: ReadonlyMap<Oid, Codec> = new Map<Oid, Codec>([
  [
    TYPE.bool,
    { send: (out, value) => out.byte(Number(value)), receive: (fields) => fields.byte() !== 0 },
  ],
  [
    TYPE.int2,
    { send: (out, value: number) => out.int16(value), receive: (fields) => fields.int16() },
  ],
  [TYPE.int4, { send: UINT32.send, receive: (fields) => fields.int32() }],
  [
    TYPE.bytea,
    {
      send: (out, bytes: Bytes) => out.bytes(arrayFromBytes(bytes)),
      receive: (fields) => bytesFromArray(fields.bytes()),
    },
  ],
  [TYPE.time, { send: INT64.send, receive: timeOfDay }],
  [
    TYPE.xid8,
    { send: INT64.send, receive: (fields) => toInt8(BigInt.asUintN(64, fields.int64())) },
  ],
  [TYPE.int8, INT64],
  [TYPE.money, INT64],
  [TYPE.oid, UINT32],
  [TYPE.xid, UINT32],
  [TYPE.cid, UINT32],
  [TYPE.float4, float(4)],
  [TYPE.float8, float(8)],
  [TYPE.numeric, NUMERIC],
  [TYPE.date, DATE],
  [TYPE.timetz, TIMETZ],
  [TYPE.timestamp, TIMESTAMP],
  [TYPE.timestamptz, TIMESTAMP],
  [TYPE.interval, INTERVAL],
  [TYPE.uuid, hexadecimal(16)],
  [TYPE.macaddr, hexadecimal(6)],
  [TYPE.macaddr8, hexadecimal(8)],
  [TYPE.inet, INET],
  [TYPE.cidr, INET],
  [TYPE.bit, BITS],
  [TYPE.varbit, BITS],
  [TYPE.char, CHAR],
  [TYPE.jsonb, JSONB],
  ...[TYPE.json, TYPE.unknown, TYPE.cstring, TYPE.refcursor, TYPE.void].map(
    (oid) => [oid, TEXT] as const,
  ),
]);
