/**
 * `(a * b + c) % m` and `(a * b + c) & m` on `bigint` values, as hashes and random number
 * generators write them. Done as one operation, they need no JavaScript bigint for the product.
 */
import { addInt8, multiplyInt8, remainderInt8 } from './integer.js';
import { machineAnd } from './machine-integers.js';
import type { Int8 } from './value.js';

type Operand = Int8 | null;

/** `a * b + addend` as SQL computes it, with each step's check for overflow. */
function checkedTotal(a: Operand, b: Operand, addend: Operand): Operand {
  if (a === null || b === null) return null;
  const product = multiplyInt8(a, b);
  return addend === null ? null : addInt8(product, addend);
}

/** Whether doubles can do the work: nothing is negative, and the total surely fits in a bigint. */
function isOrdinary(a: number, b: number, addend: number): boolean {
  return a >= 0 && b >= 0 && addend >= 0 && a * b + addend < 9.223e18;
}

function maskedLowWord(a: number, b: number, mask: number, addend: number): number {
  return ((Math.imul(a, b) + (addend | 0)) & mask) >>> 0;
}

/**
 * Estimates the remainder in doubles, which is out by a few thousand at most. The same sum in
 * 32-bit integers has the right low bits, and so gives the correction.
 */
function ordinaryRemainder(a: number, b: number, modulus: number, addend: number): number {
  const isPowerOfTwo = modulus <= 2 ** 32 && (modulus & (modulus - 1)) === 0;
  if (isPowerOfTwo) return maskedLowWord(a, b, modulus - 1, addend);
  const total = a * b + addend;
  const quotient = Math.floor(total / modulus);
  const estimate = total - quotient * modulus;
  const error =
    (Math.imul(a, b) + (addend | 0) - Math.imul(quotient, modulus) - (estimate | 0)) | 0;
  const rest = estimate + error;
  return rest >= 0 && rest < modulus ? rest : rest - Math.floor(rest / modulus) * modulus;
}

/** `(a * b + addend) % modulus`. */
export function productRemainder(
  a: Operand,
  b: Operand,
  modulus: Operand,
  addend: Operand,
): Operand {
  if (
    typeof a === 'number' &&
    typeof b === 'number' &&
    typeof modulus === 'number' &&
    typeof addend === 'number'
  ) {
    if (modulus > 0 && modulus <= 2 ** 52 && isOrdinary(a, b, addend))
      return ordinaryRemainder(a, b, modulus, addend);
  }
  const total = checkedTotal(a, b, addend);
  return total === null || modulus === null ? null : remainderInt8(total, modulus);
}

/** `(a * b + addend) & mask`. */
export function maskedProduct(a: Operand, b: Operand, mask: Operand, addend: Operand): Operand {
  if (
    typeof a === 'number' &&
    typeof b === 'number' &&
    typeof mask === 'number' &&
    typeof addend === 'number'
  ) {
    if (mask >= 0 && mask < 2 ** 32 && isOrdinary(a, b, addend))
      return maskedLowWord(a, b, mask, addend);
  }
  const total = checkedTotal(a, b, addend);
  return total === null || mask === null ? null : machineAnd(total, mask);
}
