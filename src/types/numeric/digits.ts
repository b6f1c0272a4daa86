import { toInt8 } from '../integer.js';
import type { Int8 } from '../value.js';

/** The powers of ten that a double holds exactly. */
export const SMALL_POWERS: readonly number[] = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
];

const CACHED_POWERS = 256;
const bigPowers: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  if (exponent >= CACHED_POWERS) return 10n ** BigInt(exponent);
  while (bigPowers.length <= exponent) bigPowers.push(10n ** BigInt(bigPowers.length));
  return bigPowers[exponent];
}

export function magnitudeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** At most three more than the true number of bits. */
export function approximateBits(value: bigint): number {
  return value.toString(16).length * 4;
}

/** The number of decimal digits. Zero has none. */
export function countDigits(value: Int8): number {
  if (typeof value === 'number') {
    const magnitude = Math.abs(value);
    let digits = magnitude >= 1e8 ? 8 : 0;
    while (magnitude >= SMALL_POWERS[digits]) digits++;
    return digits;
  }
  const magnitude = magnitudeOf(value);
  let digits = Math.max(0, Math.floor((approximateBits(magnitude) - 4) * Math.log10(2)));
  while (magnitude >= powerOfTen(digits)) digits++;
  return digits;
}

/** `value` with `places` zeros after it. */
export function shiftLeft(value: Int8, places: number): Int8 {
  if (places === 0) return value;
  if (typeof value === 'number' && places < 16) {
    const shifted = value * SMALL_POWERS[places];
    if (Math.abs(shifted) <= Number.MAX_SAFE_INTEGER) return shifted;
  }
  return toInt8(BigInt(value) * powerOfTen(places));
}

/** Halves round away from zero. */
export function divideRounded(dividend: bigint, divisor: bigint): bigint {
  const half = divisor / 2n;
  return (dividend < 0n === divisor < 0n ? dividend + half : dividend - half) / divisor;
}

/** A remainder below this can take seven more digits and stay a safe integer. */
const SHORT_DIVISOR = 2 ** 29;

/**
 * As `divideRounded`, with `places` zeros after the dividend. The divisor is positive, and its sum
 * with the dividend's size is a safe integer. Dividing bigints is several times slower than
 * multiplying and adding them, so this is long division in doubles where it can be.
 */
export function divideShifted(dividend: number, divisor: number, places: number): bigint {
  if (places <= 0) return divideRounded(BigInt(dividend), BigInt(divisor) * powerOfTen(-places));
  if (divisor >= SHORT_DIVISOR)
    return divideRounded(BigInt(dividend) * powerOfTen(places), BigInt(divisor));
  const whole = Math.trunc(dividend / divisor);
  let remainder = dividend - whole * divisor;
  let quotient = BigInt(whole);
  for (let left = places; left > 0; left -= 14) {
    const count = Math.min(left, 14);
    const lowUnit = SMALL_POWERS[count >> 1];
    remainder *= SMALL_POWERS[(count + 1) >> 1];
    const high = Math.trunc(remainder / divisor);
    remainder = (remainder - high * divisor) * lowUnit;
    const low =
      left > 14 ? Math.trunc(remainder / divisor) : divideSmallRounded(remainder, divisor);
    remainder -= low * divisor;
    quotient = quotient * powerOfTen(count) + BigInt(high * lowUnit + low);
  }
  return quotient;
}

/** As `divideRounded`, for a safe integer and a positive divisor. */
export function divideSmallRounded(dividend: number, divisor: number): number {
  const quotient = Math.trunc(dividend / divisor);
  const twiceRemainder = 2 * (dividend - quotient * divisor);
  if (twiceRemainder >= divisor) return quotient + 1;
  return twiceRemainder <= -divisor ? quotient - 1 : quotient + 0;
}

/** A little above the square root: from a double, or from the root of the leading bits. */
function rootFromAbove(value: bigint, nearest: number): bigint {
  if (nearest < 2 ** 400) return BigInt(Math.ceil(Math.sqrt(nearest) * (1 + 2 ** -50)));
  const shift = BigInt((approximateBits(value) >> 2) - 1);
  return (squareRoot(value >> (2n * shift)) + 1n) << shift;
}

/** The square root, rounded down, by Newton's method. */
export function squareRoot(value: bigint): bigint {
  const nearest = Number(value);
  if (nearest < 2 ** 52) return BigInt(Math.floor(Math.sqrt(nearest)));
  let root = rootFromAbove(value, nearest);
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
