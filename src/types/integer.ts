import { orRaise, raise, type SqlError } from '../errors/sql-error.js';
import { trimSpace } from './ascii.js';
import { divisionByZero, inputOutOfRange, invalidSyntax, outOfRange } from './data-errors.js';
import {
  machineDifference,
  machineProduct,
  machineQuotient,
  machineRemainder,
  machineSum,
} from './machine-integers.js';
import { TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import type { Type } from './type.js';
import type { Int8 } from './value.js';

export const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const MAX_SAFE_BIG = BigInt(MAX_SAFE);
const MIN_SAFE_BIG = -MAX_SAFE_BIG;

/**
 * The canonical form of a whole number of any size: a number if that is a safe integer, and
 * otherwise a bigint. Here and below, `+ 0` turns a negative zero into zero.
 */
export function toInt8(value: number | bigint): Int8 {
  if (typeof value === 'number') return Math.abs(value) <= MAX_SAFE ? value + 0 : BigInt(value);
  return value <= MAX_SAFE_BIG && value >= MIN_SAFE_BIG ? Number(value) : value;
}

export function fitsInt8(value: Int8): boolean {
  return typeof value === 'number'
    ? value < 2 ** 63 && value >= -(2 ** 63)
    : BigInt.asIntN(64, value) === value;
}

export function int2Overflow(): never {
  throw outOfRange('smallint out of range');
}

export function int4Overflow(): never {
  throw outOfRange('integer out of range');
}

export function checkedInt2(value: Int8): number {
  return value >= -32768 && value <= 32767 ? Number(value) | 0 : int2Overflow();
}

export function checkedInt4(value: Int8): number {
  return value >= -2147483648 && value <= 2147483647 ? Number(value) | 0 : int4Overflow();
}

function inInt8Range(value: Int8): Int8 {
  if (!fitsInt8(value)) throw outOfRange('bigint out of range');
  return value;
}

export function checkedInt8(value: number | bigint): Int8 {
  return toInt8(inInt8Range(value));
}

/** The sum of two canonical whole numbers, with no limit. */
export function addWhole(a: Int8, b: Int8): Int8 {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= MAX_SAFE) return a + b;
  return toInt8(BigInt(a) + BigInt(b));
}

export function multiplyWhole(a: Int8, b: Int8): Int8 {
  if (typeof a !== 'number' || typeof b !== 'number') return toInt8(BigInt(a) * BigInt(b));
  return Math.abs(a * b) <= MAX_SAFE ? a * b + 0 : BigInt(a) * BigInt(b);
}

export function addInt8(a: Int8, b: Int8): Int8 {
  return machineSum(a, b) ?? inInt8Range(addWhole(a, b));
}

export function subtractInt8(a: Int8, b: Int8): Int8 {
  return machineDifference(a, b) ?? inInt8Range(addWhole(a, -b));
}

export function multiplyInt8(a: Int8, b: Int8): Int8 {
  return machineProduct(a, b) ?? inInt8Range(multiplyWhole(a, b));
}

/**
 * Divides whole numbers of any size, rounding towards zero. Doubles are enough for safe integers,
 * because their quotient never rounds up to the next whole number.
 */
export function divideWhole(a: Int8, b: Int8): Int8 {
  if (b === 0) raise(divisionByZero());
  return typeof a === 'number' && typeof b === 'number'
    ? Math.trunc(a / b) + 0
    : toInt8(BigInt(a) / BigInt(b));
}

export function remainderWhole(a: Int8, b: Int8): Int8 {
  if (b === 0) raise(divisionByZero());
  return typeof a === 'number' && typeof b === 'number'
    ? (a % b) + 0
    : toInt8(BigInt(a) % BigInt(b));
}

export function divideInt8(a: Int8, b: Int8): Int8 {
  return b > 0 ? machineQuotient(a, b) : checkedInt8(divideWhole(a, b));
}

export function remainderInt8(a: Int8, b: Int8): Int8 {
  return b > 0 ? machineRemainder(a, b) : remainderWhole(a, b);
}

export function greatestCommonDivisor(a: Int8, b: Int8): Int8 {
  while (b !== 0) [a, b] = [b, remainderWhole(a, b)];
  return a < 0 ? -a : a;
}

const INTEGER_PREFIX = /^([+-]?)(0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|\d(?:_?\d)*)/i;

/** The fast path for the usual input, which is only a few digits. Returns -1 for other text. */
function plainDigits(text: string): number {
  if (text.length === 0 || text.length > 15) return -1;
  let value = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

function readInteger(text: string, typeName: string, limit: number): Int8 | SqlError {
  const plain = plainDigits(text);
  return plain >= 0 && plain < limit ? plain : readAnyForm(text, typeName, limit);
}

function readAnyForm(text: string, typeName: string, limit: number): Int8 | SqlError {
  const trimmed = trimSpace(text);
  const match = INTEGER_PREFIX.exec(trimmed);
  if (!match) return invalidSyntax(typeName, text);
  const magnitude = BigInt(match[2].replaceAll('_', ''));
  const value = match[1] === '-' ? -magnitude : magnitude;
  if (match[0].length < trimmed.length && magnitude <= limit) return invalidSyntax(typeName, text);
  if (value >= limit || value < -limit) return inputOutOfRange(typeName, text);
  return toInt8(value);
}

export function parseInt4(text: string): number {
  return orRaise(readInteger(text, 'integer', 2 ** 31)) as number;
}

function inputOf(typeName: string, limit: number): Pick<Type<Int8>, 'parse' | 'tryParse'> {
  return {
    parse: (text) => orRaise(readInteger(text, typeName, limit)),
    tryParse: (text) => readInteger(text, typeName, limit),
  };
}

const THREE_DIGITS = Array.from({ length: 1000 }, (_, value) => `${1000 + value}`.slice(1));

/**
 * Prints three digits at a time from a table. V8 caches each number that it converts to a string,
 * so thousands of short-lived strings would otherwise survive garbage collection.
 */
function formatWhole(value: Int8): string {
  if (typeof value !== 'number' || value < 1000 || value >= 2 ** 31) return `${value}`;
  const thousands = (value / 1000) | 0;
  return formatWhole(thousands) + THREE_DIGITS[value - thousands * 1000];
}

/** Reads as C's `strtoul` does: a leading 0 means octal, and negative numbers wrap around. */
export function parseUnsigned(text: string, typeName: string, bits: 32 | 64): Int8 {
  const match = /^([+-]?)(?:(0x[\da-f]+|[1-9]\d*)|(0[0-7]*))$/i.exec(trimSpace(text));
  if (!match) raise(invalidSyntax(typeName, text));
  const magnitude = BigInt(match[2] ?? `0o${match[3]}`);
  const value = BigInt.asIntN(64, match[1] === '-' ? -magnitude : magnitude);
  if (magnitude >= 2 ** 64 || (bits === 32 && (value >= 2 ** 32 || value < -(2 ** 31)))) {
    throw inputOutOfRange(typeName, text);
  }
  return toInt8(BigInt.asUintN(bits, value));
}

export function parseOid(text: string): number {
  return parseUnsigned(text, 'oid', 32) as number;
}

/** What the types whose values are canonical whole numbers share. */
export const WHOLE_NUMBER = {
  kind: 'base',
  category: 'N',
  format: formatWhole,
  compare: compareNatively,
  key: identityKey,
  primitive: true,
} as const;

export const INT2_TYPE: Type<Int8> = {
  ...WHOLE_NUMBER,
  oid: TYPE.int2,
  name: 'int2',
  array: 1005,
  length: 2,
  ...inputOf('smallint', 2 ** 15),
};

export const INT4_TYPE: Type<Int8> = {
  ...WHOLE_NUMBER,
  oid: TYPE.int4,
  name: 'int4',
  array: 1007,
  length: 4,
  ...inputOf('integer', 2 ** 31),
};

export const INT8_TYPE: Type<Int8> = {
  ...WHOLE_NUMBER,
  oid: TYPE.int8,
  name: 'int8',
  array: 1016,
  length: 8,
  ...inputOf('bigint', 2 ** 63),
};

export const OID_TYPE: Type<Int8> = {
  ...WHOLE_NUMBER,
  oid: TYPE.oid,
  name: 'oid',
  array: 1028,
  length: 4,
  preferred: true,
  parse: parseOid,
};

export const INTEGER_TYPES: readonly Type<Int8>[] = [INT2_TYPE, INT4_TYPE, INT8_TYPE, OID_TYPE];
