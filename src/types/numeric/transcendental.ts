import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { approximateBits, divideRounded, magnitudeOf, powerOfTen, squareRoot } from './digits.js';
import {
  MAX_CHOSEN_SCALE,
  MAX_WHOLE_DIGITS,
  MIN_SIGNIFICANT_DIGITS,
  Numeric,
  numericOverflow,
} from './numeric.js';

// Each function picks the scale that PostgreSQL would, works in binary fixed point with bits to
// spare, and rounds once.

const GUARD_BITS = 64;
/** `exp` overflows or vanishes from here on. */
const MAX_EXP_ARGUMENT = 6000;
/** Whole powers of up to this many digits are worked out exactly. */
const MAX_EXACT_POWER_DIGITS = 20_000;

export function negativeSquareRoot(): SqlError {
  return sqlError(
    'invalid_argument_for_power_function',
    'cannot take square root of a negative number',
  );
}

export function requirePositiveForLogarithm(sign: number): void {
  if (sign === 0) throw sqlError('invalid_argument_for_logarithm', 'cannot take logarithm of zero');
  if (sign < 0)
    throw sqlError('invalid_argument_for_logarithm', 'cannot take logarithm of a negative number');
}

export function requireRealPower(
  baseSign: number,
  exponentSign: number,
  wholeExponent: boolean,
): void {
  const condition = 'invalid_argument_for_power_function';
  if (baseSign === 0 && exponentSign < 0)
    throw sqlError(condition, 'zero raised to a negative power is undefined');
  if (baseSign < 0 && !wholeExponent) {
    throw sqlError(
      condition,
      'a negative number raised to a non-integer power yields a complex result',
    );
  }
}

function chooseScale(resultExponent: number, ...operands: Numeric[]): number {
  const wanted = MIN_SIGNIFICANT_DIGITS - Math.trunc(resultExponent);
  return Math.min(Math.max(wanted, ...operands.map(({ scale }) => scale)), MAX_CHOSEN_SCALE);
}

function bitsFor(digits: number): bigint {
  return BigInt(Math.ceil(Math.max(digits, 0) * Math.log2(10)) + GUARD_BITS);
}

function toFixedPoint(value: Numeric, bits: bigint): bigint {
  return (BigInt(value.coefficient) << bits) / powerOfTen(value.scale);
}

function fromFixedPoint(value: bigint, bits: bigint, scale: number): Numeric {
  return Numeric.of(divideRounded(value * powerOfTen(scale), 1n << bits), scale);
}

/** Halves the argument until the series converges quickly, then squares the sum back. */
function fixedExp(x: bigint, bits: bigint): bigint {
  if (x < 0n) return (1n << (2n * bits)) / fixedExp(-x, bits);
  const halvings = BigInt(approximateBits(x >> bits) + Math.ceil(Math.sqrt(Number(bits)) / 2));
  const working = bits + halvings;
  let sum = 1n << working;
  for (let term = x, n = 2n; term > 0n; n++) {
    sum += term;
    term = ((term * x) >> working) / n;
  }
  for (let i = 0n; i < halvings; i++) sum = (sum * sum) >> working;
  return sum >> halvings;
}

/**
 * Takes square roots until the argument is near 1, then sums the series of
 * `2 * atanh((x - 1) / (x + 1))`.
 */
function fixedLn(value: Numeric, bits: bigint): bigint {
  const coefficient = BigInt(value.coefficient);
  const unit = powerOfTen(value.scale);
  const inverted = coefficient < unit;
  const working = bits + 32n;
  const one = 1n << working;
  let x = inverted ? (unit << working) / coefficient : (coefficient << working) / unit;
  let roots = 0n;
  for (; x - one > one >> 6n; roots++) x = squareRoot(x << working);
  const ratio = ((x - one) << working) / (x + one);
  const square = (ratio * ratio) >> working;
  let sum = 0n;
  for (let power = ratio, n = 1n; power > 0n; n += 2n) {
    sum += power / n;
    power = (power * square) >> working;
  }
  const result = (sum << (roots + 1n)) >> 32n;
  return inverted ? -result : result;
}

function approximateLog10(value: Numeric): number {
  const { exponent } = value;
  const digits = magnitudeOf(BigInt(value.coefficient)).toString();
  return Math.log10(Number(`${digits[0]}.${digits.slice(1, 17)}`)) + exponent;
}

/** Roughly the power of ten of `ln(value)`. */
function logarithmExponent(value: Numeric): number {
  const distance = value.subtract(Numeric.ONE);
  if (distance.abs().compare(Numeric.of(1, 1)) <= 0)
    return distance.sign === 0 ? 0 : distance.exponent;
  return Math.trunc(Math.log10(Math.abs(approximateLog10(value) * Math.LN10)));
}

export function sqrt(value: Numeric, scale?: number): Numeric {
  if (value.sign < 0) throw negativeSquareRoot();
  if (!value.isFinite) return value;
  scale ??= chooseScale(value.sign === 0 ? 1 : (value.exponent >> 2) * 2 + 1, value);
  const radicand =
    (BigInt(value.coefficient) * powerOfTen(2 * scale + 2)) / powerOfTen(value.scale);
  return Numeric.of(divideRounded(squareRoot(radicand), 10n), scale);
}

export function exp(value: Numeric): Numeric {
  if (!value.isFinite) return value.sign < 0 ? Numeric.ZERO : value;
  const approximate = value.toNumber();
  const resultExponent = approximate * Math.LOG10E;
  const scale = chooseScale(resultExponent, value);
  if (approximate >= MAX_EXP_ARGUMENT) throw numericOverflow();
  if (approximate <= -MAX_EXP_ARGUMENT) return Numeric.of(0, scale);
  const bits = bitsFor(scale + Math.max(resultExponent, 0));
  return fromFixedPoint(fixedExp(toFixedPoint(value, bits), bits), bits, scale);
}

export function ln(value: Numeric): Numeric {
  requirePositiveForLogarithm(value.sign);
  if (!value.isFinite) return value;
  const scale = chooseScale(logarithmExponent(value), value);
  const bits = bitsFor(scale);
  return fromFixedPoint(fixedLn(value, bits), bits, scale);
}

export function log(base: Numeric, value: Numeric): Numeric {
  if (base.isNaN || value.isNaN) return Numeric.NAN;
  if (!base.isFinite || !value.isFinite) {
    requirePositiveForLogarithm(Math.min(base.sign, value.sign));
    if (base.isFinite) return Numeric.INFINITY;
    return value.isFinite ? Numeric.ZERO : Numeric.NAN;
  }
  requirePositiveForLogarithm(base.sign);
  requirePositiveForLogarithm(value.sign);
  const baseExponent = logarithmExponent(base);
  const scale = chooseScale(logarithmExponent(value) - baseExponent, base, value);
  const bits = bitsFor(scale + 2 * Math.abs(baseExponent));
  return Numeric.of(fixedLn(value, bits)).divide(Numeric.of(fixedLn(base, bits)), scale);
}

function isOdd(whole: Numeric): boolean {
  return whole.isFinite && BigInt(whole.truncate().coefficient) % 2n !== 0n;
}

function infinitePower(base: Numeric, exponent: Numeric): Numeric {
  const size = base.abs().compare(Numeric.ONE);
  if (exponent.sign === 0 || size === 0) return Numeric.ONE;
  if (size > 0 !== exponent.sign > 0) return Numeric.ZERO;
  return base.sign < 0 && isOdd(exponent) ? Numeric.NEGATIVE_INFINITY : Numeric.INFINITY;
}

/** `exp(exponent * ln|base|)`, with the sign that a negative base gives. */
function powerByLogarithm(
  base: Numeric,
  exponent: Numeric,
  resultExponent: number,
  scale: number,
): Numeric {
  const bits = bitsFor(scale + Math.max(resultExponent, 0) + Math.max(exponent.exponent, 0));
  const product =
    (fixedLn(base.abs(), bits) * BigInt(exponent.coefficient)) / powerOfTen(exponent.scale);
  const magnitude = fromFixedPoint(fixedExp(product, bits), bits, scale);
  return base.sign < 0 && isOdd(exponent) ? magnitude.negate() : magnitude;
}

/** Keeps only the leading bits of each product, as `mantissa * 2 ** twos`. */
function powerBySquaring(
  base: Numeric,
  count: number,
  resultExponent: number,
  scale: number,
): Numeric {
  const bits = Number(bitsFor(scale + resultExponent)) + GUARD_BITS;
  const coefficient = magnitudeOf(BigInt(base.coefficient));
  const unit = powerOfTen(base.scale);
  const [above, below] = count < 0 ? [unit, coefficient] : [coefficient, unit];
  let mantissa = 1n;
  let twos = 0;
  for (const bit of Math.abs(count).toString(2)) {
    const room = bits + approximateBits(below);
    mantissa = (mantissa * mantissa) << BigInt(room);
    if (bit === '1') mantissa = (mantissa * above) / below;
    const surplus = approximateBits(mantissa) - bits;
    mantissa >>= BigInt(surplus);
    twos = 2 * twos - room + surplus;
  }
  const magnitude = fromFixedPoint(mantissa, BigInt(-twos), scale);
  return base.sign < 0 && count % 2 !== 0 ? magnitude.negate() : magnitude;
}

function wholePower(base: Numeric, exponent: Numeric): Numeric {
  const count = exponent.toNumber();
  const resultExponent = base.sign === 0 ? 0 : count * approximateLog10(base);
  if (resultExponent > MAX_WHOLE_DIGITS) throw numericOverflow();
  if (resultExponent + 1 < -MAX_CHOSEN_SCALE) return Numeric.of(0, MAX_CHOSEN_SCALE);
  const scale = chooseScale(resultExponent, base, exponent);
  const short = base.trimmed();
  const times = Math.abs(count);
  if (
    base.sign !== 0 &&
    (Math.max(short.exponent + 1, 0) + short.scale) * times > MAX_EXACT_POWER_DIGITS
  ) {
    return powerBySquaring(short, count, resultExponent, scale);
  }
  const raised = BigInt(short.coefficient) ** BigInt(times);
  const unit = powerOfTen(short.scale * times);
  const [dividend, divisor] = count < 0 ? [unit, raised] : [raised, unit];
  return Numeric.of(divideRounded(dividend * powerOfTen(scale), divisor), scale);
}

export function power(base: Numeric, exponent: Numeric): Numeric {
  if (base.isNaN || exponent.isNaN) {
    return exponent.sign === 0 || base.compare(Numeric.ONE) === 0 ? Numeric.ONE : Numeric.NAN;
  }
  const isWhole = exponent.isInteger;
  requireRealPower(base.sign, exponent.sign, isWhole);
  if (!base.isFinite || !exponent.isFinite) return infinitePower(base, exponent);
  const count = exponent.toNumber();
  if (isWhole && (count | 0) === count) return wholePower(base, exponent);
  if (base.sign === 0) return Numeric.of(0, MIN_SIGNIFICANT_DIGITS);
  const roughScale = Math.max(8 - logarithmExponent(base.abs()), 0);
  const roughBits = bitsFor(roughScale);
  const roughLn = fromFixedPoint(fixedLn(base.abs(), roughBits), roughBits, roughScale);
  const logarithm = roughLn.multiply(exponent).round(roughScale).toNumber();
  if (Math.abs(logarithm) > MAX_EXP_ARGUMENT + 20 && logarithm < 0)
    return Numeric.of(0, MAX_CHOSEN_SCALE);
  if (logarithm >= MAX_EXP_ARGUMENT) throw numericOverflow();
  const resultExponent = logarithm * Math.LOG10E;
  return powerByLogarithm(
    base,
    exponent,
    resultExponent,
    chooseScale(resultExponent, base, exponent),
  );
}
