import { sqlError } from '../../errors/sql-error.js';
import { decodeHex, encodeHex, type Bytes } from '../../types/bytea.js';
import { invalidParameter, outOfRange } from '../../types/data-errors.js';
import { checkedInt4, toInt8 } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { cast, fn, operator, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { CONCATENATE } from '../text/operators.js';
import { position, reverse, substringFunctions, trimFunctions } from '../text/slicing.js';

function checkedIndex(index: Int8, count: number): number {
  if (index >= 0 && index < count) return Number(index);
  throw sqlError('array_subscript_error', `index ${index} out of valid range, 0..${count - 1}`);
}

export function requireBit(bit: number): void {
  if (bit !== 0 && bit !== 1) throw invalidParameter('new bit must be 0 or 1');
}

function getByte(bytes: Bytes, index: number): number {
  return bytes.charCodeAt(checkedIndex(index, bytes.length));
}

function setByte(bytes: Bytes, index: number, byte: number): Bytes {
  return (
    bytes.slice(0, checkedIndex(index, bytes.length)) +
    String.fromCharCode(byte & 0xff) +
    bytes.slice(index + 1)
  );
}

/** Within a byte, bits count from the least significant. */
function getBit(bytes: Bytes, index: Int8): number {
  const bit = checkedIndex(index, 8 * bytes.length);
  return (bytes.charCodeAt(bit >>> 3) >> (bit & 7)) & 1;
}

function setBit(bytes: Bytes, index: Int8, value: number): Bytes {
  const bit = checkedIndex(index, 8 * bytes.length);
  requireBit(value);
  return setByte(
    bytes,
    bit >>> 3,
    (bytes.charCodeAt(bit >>> 3) & ~(1 << (bit & 7))) | (value << (bit & 7)),
  );
}

function countBits(bytes: Bytes): number {
  let count = 0;
  for (let i = 0; i < bytes.length; i++)
    for (let byte = bytes.charCodeAt(i); byte > 0; byte &= byte - 1) count++;
  return count;
}

/** Most significant byte first, in two's complement. */
export function bytesOfInteger(value: Int8, size: number): Bytes {
  return decodeHex(
    BigInt.asUintN(8 * size, BigInt(value))
      .toString(16)
      .padStart(2 * size, '0'),
  );
}

function integerCasts(size: number, sqlName: string): Declarations {
  const type = `int${size}`;
  return [
    cast(type, 'bytea', 'explicit', (value: Int8) => bytesOfInteger(value, size)),
    cast('bytea', type, 'explicit', (bytes: Bytes) => {
      if (bytes.length > size) throw outOfRange(`${sqlName} out of range`);
      return toInt8(BigInt.asIntN(8 * size, BigInt(`0x0${encodeHex(bytes)}`)));
    }),
  ];
}

export const byteStrings: Family = () => [
  comparisons('bytea', 'bytea', 'bytea', { nativeOrder: true }),
  threeWayComparison('byteacmp', 'bytea'),
  extremes('bytea', 'bytea_'),
  operator('||', 'byteacat(bytea, bytea) bytea', CONCATENATE),
  ['length', 'octet_length'].map((name) =>
    fn(`${name}(bytea) int4`, (bytes: Bytes) => bytes.length),
  ),
  fn('bit_length(bytea) int4', (bytes: Bytes) => checkedInt4(8 * bytes.length)),
  substringFunctions('bytea', ['substr', 'substring']),
  trimFunctions('bytea, bytea', 'bytea'),
  fn('position(bytea, bytea) int4', position),
  fn('reverse(bytea) bytea', reverse),
  fn('get_byte(bytea, int4) int4', getByte),
  fn('set_byte(bytea, int4, int4) bytea', setByte),
  fn('get_bit(bytea, int8) int4', getBit),
  fn('set_bit(bytea, int8, int4) bytea', setBit),
  fn('bit_count(bytea) int8', countBits),
  integerCasts(2, 'smallint'),
  integerCasts(4, 'integer'),
  integerCasts(8, 'bigint'),
];
