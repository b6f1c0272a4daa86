import { decodeHex, utf8Bytes, type Bytes } from '../../types/bytea.js';
import { isInfinite, withoutInfinity } from '../../types/datetime/calendar.js';
import { spanOf, type Interval } from '../../types/datetime/interval/interval.js';
import type { ZonedTime } from '../../types/datetime/time.js';
import type { Inet } from '../../types/inet.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import { withoutPadding } from '../../types/text.js';
import type { ArrayValue, Int8 } from '../../types/value.js';
import { bytesOfInteger } from '../binary/bytea.js';
import { reverse } from '../text/slicing.js';
import { hashBytes } from './lookup3.js';

function wordBytes(value: Int8): Bytes {
  return littleEndian(value, 4);
}

/** Folded so that a small int8 hashes as the same int4 does. */
function int8Bytes(value: Int8): Bytes {
  const high = BigInt.asIntN(64, BigInt(value)) >> 32n;
  return wordBytes(BigInt(value) ^ (high < 0 ? ~high : high));
}

/** Undefined for zero, whose hash is the seed. */
function floatBytes(value: number): Bytes | undefined {
  if (value === 0) return undefined;
  const canonical = Float64Array.of(Number.isNaN(value) ? NaN : value);
  return String.fromCharCode(...new Uint8Array(canonical.buffer));
}

function inetBytes({ width, prefix, address }: Inet): Bytes {
  return String.fromCharCode(width === 32 ? 2 : 3, prefix) + bytesOfInteger(address, width / 8);
}

function hexBytes(text: string): Bytes {
  return decodeHex(text.replace(/[-:]/g, ''));
}

function littleEndian(value: Int8, size: number): Bytes {
  return reverse(bytesOfInteger(value, size));
}

function intervalBytes(interval: Interval): Bytes {
  const { micros } = interval;
  if (!isInfinite(micros)) return int8Bytes(spanOf(interval));
  const most = Number(withoutInfinity(micros, 32n));
  return int8Bytes(spanOf({ months: most, days: most, micros: withoutInfinity(micros, 64n) }));
}

function tidBytes(tid: number): Bytes {
  return [2 ** 32, 2 ** 16, 1].map((unit) => littleEndian(Math.floor(tid / unit), 2)).join('');
}

const timestampBytes = (micros: Int8): Bytes => int8Bytes(withoutInfinity(micros, 64n));

/** What is hashed for each type that is hashed in one piece. */
export const HASHED_BYTES: Readonly<Record<string, (value: never) => Bytes | undefined>> = {
  int2: wordBytes,
  int4: wordBytes,
  oid: wordBytes,
  xid: wordBytes,
  cid: wordBytes,
  int8: int8Bytes,
  xid8: int8Bytes,
  pg_lsn: int8Bytes,
  bool: (value: boolean) => wordBytes(Number(value)),
  char: (value: string) => wordBytes((value.charCodeAt(0) << 24) >> 24),
  float4: floatBytes,
  float8: floatBytes,
  text: utf8Bytes,
  name: utf8Bytes,
  bpchar: (text: string) => utf8Bytes(withoutPadding(text)),
  bytea: (bytes: Bytes) => bytes,
  inet: inetBytes,
  macaddr: hexBytes,
  macaddr8: hexBytes,
  uuid: hexBytes,
  date: (days: number) => wordBytes(withoutInfinity(days, 32n)),
  time: int8Bytes,
  timestamp: timestampBytes,
  timestamptz: timestampBytes,
  interval: intervalBytes,
  tid: tidBytes,
  oidvector: ({ elements }: ArrayValue) => (elements as readonly number[]).map(wordBytes).join(''),
};

/** Only the low 64 bits of a hash count. With no seed, the low 32 are the type's short hash. */
export function wideHash(bytes: Bytes | undefined, seed: Int8): bigint {
  if (bytes === undefined) return BigInt(seed);
  const [high, low] = hashBytes(bytes, seed);
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}

export function hashWord(word: number, seed: Int8): bigint {
  return wideHash(wordBytes(word), seed);
}

export function hashZonedTime({ micros, offset }: ZonedTime, seed: Int8): bigint {
  return wideHash(int8Bytes(micros), seed) ^ hashWord(-offset, seed);
}

/**
 * A numeric's significant digits in base 10000, as 16-bit words, and the power of 10000 of the
 * first.
 */
function numericDigits(value: Numeric): { bytes: Bytes; weight: number } | undefined {
  if (!value.isFinite || value.sign === 0) return undefined;
  const { coefficient, scale } = value.abs();
  const places = Math.ceil(scale / 4);
  const decimal = `${coefficient}${'0'.repeat(places * 4 - scale)}`;
  const digits = decimal
    .padStart(Math.ceil(decimal.length / 4) * 4, '0')
    .match(/.{4}/g)!
    .map(Number);
  const significant = digits.slice(0, digits.findLastIndex((digit) => digit !== 0) + 1);
  return {
    bytes: significant.map((digit) => String.fromCharCode(digit & 0xff, digit >> 8)).join(''),
    weight: digits.length - places - 1,
  };
}

export function hashNumeric(value: Numeric, seed: Int8): bigint {
  const digits = numericDigits(value);
  if (!digits) return BigInt(seed) - (value.isFinite ? 1n : 0n);
  return wideHash(digits.bytes, seed) ^ BigInt(digits.weight);
}
