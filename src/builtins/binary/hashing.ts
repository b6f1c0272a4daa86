import { decodeHex, utf8Bytes, type Bytes } from '../../types/bytea.js';
import type { Inet } from '../../types/inet.js';
import { toInt8 } from '../../types/integer.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { withoutPadding } from '../../types/text.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Declarations, type Family } from '../declare.js';
import { reverse } from '../text/slicing.js';
import { bytesOfInteger } from './bytea.js';

// Bob Jenkins's lookup3, with PostgreSQL's starting state. People use its values as advisory lock keys and for sharding.

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(state: Int32Array): void {
  MIX_ROTATIONS.forEach((bits, round) => {
    const previous = (round + 2) % 3;
    state[round % 3] = (state[round % 3] - state[previous]) ^ rotate(state[previous], bits);
    state[previous] += state[(round + 1) % 3];
  });
}

/** Gives the high and low words of a 64-bit hash. With no seed, the low word is the 32-bit hash. */
function hashBytes(bytes: Bytes, seed: Int8): [number, number] {
  const state = new Int32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  if (seed !== 0) {
    state[0] += Number(BigInt(seed) >> 32n);
    state[1] += Number(BigInt.asIntN(32, BigInt(seed)));
    mix(state);
  }
  const tailStart = bytes.length - (bytes.length % 12);
  for (let i = 0; i < bytes.length; i++) {
    // The tail leaves the lowest byte of the third word alone.
    const place = (i % 12) + (i >= tailStart + 8 ? 1 : 0);
    state[place >> 2] += bytes.charCodeAt(i) << (8 * (place & 3));
    if (i % 12 === 11) mix(state);
  }
  FINAL_ROTATIONS.forEach((bits, round) => {
    const [target, source] = [(round + 2) % 3, state[(round + 1) % 3]];
    state[target] = (state[target] ^ source) - rotate(source, bits);
  });
  return [state[1], state[2]];
}

function wordBytes(value: Int8): Bytes {
  return reverse(bytesOfInteger(value, 4));
}

/** Folded so that a small int8 hashes as the same int4 does. */
function int8Bytes(value: Int8): Bytes {
  const high = BigInt(value) >> 32n;
  return wordBytes(BigInt(value) ^ (value < 0 ? ~high : high));
}

/** Nothing for zero, whose hash is the seed. */
function floatBytes(value: number): Bytes | undefined {
  return value === 0
    ? undefined
    : String.fromCharCode(...new Uint8Array(Float64Array.of(Number.isNaN(value) ? NaN : value).buffer));
}

function inetBytes({ width, prefix, address }: Inet): Bytes {
  return String.fromCharCode(width === 32 ? 2 : 3, prefix) + bytesOfInteger(address, width / 8);
}

function hexBytes(text: string): Bytes {
  return decodeHex(text.replace(/[-:]/g, ''));
}

function hashFunctions<T>(
  type: string,
  toBytes: (value: T) => Bytes | undefined,
  name = `hash${type}`,
  extendedName = `${name}extended`,
): Declarations {
  return [
    fn(`${name}(${type}) int4`, (value: T) => {
      const bytes = toBytes(value);
      return bytes === undefined ? 0 : hashBytes(bytes, 0)[1];
    }),
    fn(`${extendedName}(${type}, int8) int8`, (value: T, seed: Int8) => {
      const bytes = toBytes(value);
      if (bytes === undefined) return seed;
      const [high, low] = hashBytes(bytes, seed);
      return toInt8((BigInt(high) << 32n) | BigInt(low >>> 0));
    }),
  ];
}

/** A numeric's significant digits in base 10000, as 16-bit words, and the power of 10000 of the first. */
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

function hashNumeric(value: Numeric, seed: Int8): bigint {
  const digits = numericDigits(value);
  if (!digits) return BigInt(seed) - (value.isFinite ? 1n : 0n);
  const [high, low] = hashBytes(digits.bytes, seed);
  return ((BigInt(high) << 32n) | BigInt(low >>> 0)) ^ BigInt(digits.weight);
}

export const hashing: Family = () => [
  fn('hash_numeric(numeric) int4', (value: Numeric) => Number(BigInt.asIntN(32, hashNumeric(value, 0)))),
  fn('hash_numeric_extended(numeric, int8) int8', (value: Numeric, seed: Int8) =>
    toInt8(BigInt.asIntN(64, hashNumeric(value, seed))),
  ),
  ['int2', 'int4', 'oid', 'xid', 'cid'].map((type) => hashFunctions(type, wordBytes)),
  hashFunctions('int8', int8Bytes),
  hashFunctions('bool', (value: boolean) => wordBytes(Number(value))),
  hashFunctions('char', (value: string) => wordBytes((value.charCodeAt(0) << 24) >> 24)),
  ['float4', 'float8'].map((type) => hashFunctions(type, floatBytes)),
  ['text', 'name'].map((type) => hashFunctions(type, utf8Bytes)),
  hashFunctions('bpchar', (text: string) => utf8Bytes(withoutPadding(text))),
  hashFunctions('bytea', (bytes: Bytes) => bytes),
  hashFunctions('inet', inetBytes),
  ['macaddr', 'macaddr8'].map((type) => hashFunctions(type, hexBytes)),
  hashFunctions('uuid', hexBytes, 'uuid_hash', 'uuid_hash_extended'),
];
