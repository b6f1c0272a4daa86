/**
 * Exact decimal arithmetic. Each common operation has a fast path for coefficients that are safe
 * integers, and falls back on bigints (digits.ts). transcendental.ts has roots, powers and
 * logarithms, and type.ts the type with its precision and scale.
 */
import { orRaise, raise, type SqlError } from '../../errors/sql-error.js';
import { trimSpace } from '../ascii.js';
import { divisionByZero, invalidSyntax, outOfRange } from '../data-errors.js';
import { addWhole, divideWhole, multiplyWhole, remainderWhole, toInt8 } from '../integer.js';
import type { HashKey } from '../type.js';
import type { Int8 } from '../value.js';
import {
  countDigits,
  divideRounded,
  divideShifted,
  divideSmallRounded,
  powerOfTen,
  shiftLeft,
  SMALL_POWERS,
} from './digits.js';

export const MAX_WHOLE_DIGITS = 131072;
export const MAX_SCALE = 16383;
/** The most decimal places that an inexact operation chooses for itself. */
export const MAX_CHOSEN_SCALE = 1000;
/** The fewest significant digits that an inexact operation gives. */
export const MIN_SIGNIFICANT_DIGITS = 16;

const MAX_SAFE = Number.MAX_SAFE_INTEGER;
/** A coefficient below this in size is sure to fit, so its digits need not be counted. */
const SURELY_FITS = 1n << 1024n;
const SURELY_FITS_NEGATIVE = -SURELY_FITS;

/**
 * Captures the sign, the whole part, the fraction and the exponent. Digits may have `_` between.
 */
const DECIMAL = /^([+-]?)(?=\.?\d)(\d+(?:_\d+)*)?(?:\.(\d+(?:_\d+)*)?)?(?:e([+-]?\d+(?:_\d+)*))?$/i;

const BASED = /^([+-]?)(0x_?[\da-f]+(?:_[\da-f]+)*|0o_?[0-7]+(?:_[0-7]+)*|0b_?[01]+(?:_[01]+)*)$/i;
const MAX_WHOLE_BITS = Math.ceil(MAX_WHOLE_DIGITS * Math.log2(10));

/** Digits are counted before they are converted, which takes long if there are millions. */
function withoutLeadingZeros(digits: string): string {
  return digits.replace(/^0+/, '');
}

export function numericOverflow(): SqlError {
  return outOfRange('value overflows numeric format');
}

/**
 * `coefficient / 10 ** scale`, where the scale is the number of decimal places shown and is never
 * negative. The coefficient is canonical as an `Int8` is, though of any size. NaN and the
 * infinities are JavaScript's own.
 */
export class Numeric {
  /**
   * `digits` and `places` are the coefficient and the scale. `digits` is `undefined` only in a
   * `Quotient` that has not been worked out yet, which makes every fast path pass it by.
   */
  protected constructor(
    protected digits: Int8 | undefined,
    protected places: number,
  ) {}

  // Had V8 seen only numbers in `digits`, it would box every one of them as a double, and discard
  // all optimised code at the first bigint. This way a small integer is kept in the object itself.
  static {
    new Numeric(undefined, 0);
  }

  static readonly ZERO = new Numeric(0, 0);
  static readonly ONE = new Numeric(1, 0);
  static readonly NAN = new Numeric(NaN, 0);
  static readonly INFINITY = new Numeric(Infinity, 0);
  static readonly NEGATIVE_INFINITY = new Numeric(-Infinity, 0);

  /** From a safe integer or any bigint. A negative scale multiplies. */
  static of(coefficient: number | bigint, scale = 0): Numeric {
    return typeof coefficient === 'number' && scale >= 0
      ? new Numeric(coefficient + 0, scale)
      : Numeric.ofLarge(coefficient, scale);
  }

  private static ofLarge(coefficient: number | bigint, scale: number): Numeric {
    if (scale < 0) return Numeric.of(shiftLeft(coefficient, -scale));
    const isHuge = coefficient > SURELY_FITS || coefficient < SURELY_FITS_NEGATIVE;
    if (isHuge && countDigits(coefficient) - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
    return new Numeric(toInt8(coefficient), scale);
  }

  static parse(text: string): Numeric {
    return orRaise(Numeric.tryParse(text));
  }

  static tryParse(text: string): Numeric | SqlError {
    return Numeric.parsePlain(text) ?? Numeric.parseAnyForm(text);
  }

  /** The fast path for the usual input: a few digits, perhaps with a point among them. */
  private static parsePlain(text: string): Numeric | undefined {
    if (text.length > 15) return undefined;
    let coefficient = 0;
    let point = -1;
    for (let i = 0; i < text.length; i++) {
      const digit = text.charCodeAt(i) - 48;
      if (digit >= 0 && digit <= 9) coefficient = coefficient * 10 + digit;
      else if (text[i] === '.' && point < 0 && i > 0) point = i;
      else return undefined;
    }
    return text === ''
      ? undefined
      : new Numeric(coefficient, point < 0 ? 0 : text.length - 1 - point);
  }

  private static parseAnyForm(text: string): Numeric | SqlError {
    const trimmed = trimSpace(text);
    const decimal = DECIMAL.exec(trimmed);
    if (decimal) {
      const parts = trimmed.includes('_')
        ? decimal.map((part) => part?.replaceAll('_', ''))
        : decimal;
      const [, sign, whole = '', fraction = '', exponent = '0'] = parts;
      const digits = withoutLeadingZeros(whole + fraction);
      const scale = fraction.length - Number(exponent);
      if (scale > MAX_SCALE || scale <= -(2 ** 30)) throw numericOverflow();
      if (digits === '') return Numeric.of(0, Math.max(scale, 0));
      if (digits.length - scale > MAX_WHOLE_DIGITS) throw numericOverflow();
      return Numeric.of(digits.length <= 15 ? Number(sign + digits) : BigInt(sign + digits), scale);
    }
    if (/^nan$/i.test(trimmed)) return Numeric.NAN;
    if (/^[+-]?inf(inity)?$/i.test(trimmed))
      return trimmed[0] === '-' ? Numeric.NEGATIVE_INFINITY : Numeric.INFINITY;
    const based = BASED.exec(trimmed);
    if (!based) return invalidSyntax('numeric', text);
    const digits = withoutLeadingZeros(based[2].slice(2).replaceAll('_', ''));
    if (digits.length > MAX_WHOLE_BITS) throw numericOverflow();
    const magnitude = BigInt(`${based[2].slice(0, 2)}0${digits}`);
    return Numeric.of(based[1] === '-' ? -magnitude : magnitude);
  }

  get coefficient(): Int8 {
    return this.digits!;
  }

  get scale(): number {
    return this.places;
  }

  get isFinite(): boolean {
    return typeof this.digits !== 'number' || Number.isFinite(this.digits);
  }

  get isNaN(): boolean {
    return Number.isNaN(this.digits);
  }

  /** -1, 0, 1 or NaN. */
  get sign(): number {
    const { coefficient } = this;
    if (typeof coefficient === 'number') return Math.sign(coefficient);
    return coefficient < 0n ? -1 : 1;
  }

  get isInteger(): boolean {
    return !this.isNaN && this.trimmed().scale === 0;
  }

  /** Whether the number has at most 15 digits. No two such numbers share a nearest double. */
  get isShort(): boolean {
    const { coefficient } = this;
    return (
      typeof coefficient === 'number' &&
      Math.abs(coefficient) < 1e15 &&
      this.scale < SMALL_POWERS.length
    );
  }

  /** The power of ten of the first significant digit, for a finite number other than zero. */
  get exponent(): number {
    return countDigits(this.coefficient) - this.scale - 1;
  }

  /**
   * A quick test that the number has exactly this scale and a coefficient below `limit` in size. It
   * may say no when the answer is yes.
   */
  isWithin(scale: number, limit: number): boolean {
    return (
      this.places === scale && typeof this.digits === 'number' && Math.abs(this.digits) < limit
    );
  }

  negate(): Numeric {
    const { coefficient } = this;
    return Numeric.of(typeof coefficient === 'number' ? 0 - coefficient : -coefficient, this.scale);
  }

  abs(): Numeric {
    return this.coefficient < 0 ? this.negate() : this;
  }

  add(other: Numeric): Numeric {
    const a = this.digits;
    const b = other.digits;
    if (
      typeof a === 'number' &&
      typeof b === 'number' &&
      this.places === other.places &&
      Math.abs(a + b) <= MAX_SAFE
    ) {
      return new Numeric(a + b, this.places);
    }
    return addAligned(this, other);
  }

  subtract(other: Numeric): Numeric {
    const a = this.digits;
    const b = other.digits;
    if (
      typeof a === 'number' &&
      typeof b === 'number' &&
      this.places === other.places &&
      Math.abs(a - b) <= MAX_SAFE
    ) {
      return new Numeric(a - b, this.places);
    }
    return addAligned(this, other.negate());
  }

  multiply(other: Numeric): Numeric {
    const a = this.digits;
    const b = other.digits;
    const scale = this.places + other.places;
    if (
      typeof a === 'number' &&
      typeof b === 'number' &&
      Math.abs(a * b) <= MAX_SAFE &&
      scale <= MAX_SCALE
    ) {
      return new Numeric(a * b + 0, scale);
    }
    return multiplyLarge(this, other);
  }

  /** Divides to `scale` decimal places, or by default to as many as PostgreSQL's `/` gives. */
  divide(other: Numeric, scale?: number): Numeric {
    const a = this.digits;
    const b = other.digits;
    if (
      scale === undefined &&
      typeof a === 'number' &&
      typeof b === 'number' &&
      Math.abs(a) + b <= MAX_SAFE &&
      b > 0
    ) {
      return new Quotient(a, this.places, b, other.places);
    }
    return divideExactly(this, other, scale);
  }

  /**
   * The same as dividing and then rounding, for a scale that is not negative. See `Quotient.round`.
   */
  divideAndRound(other: Numeric, scale: number): Numeric {
    const a = this.digits;
    const b = other.digits;
    const shift = scale - this.places + other.places;
    if (
      typeof a === 'number' &&
      typeof b === 'number' &&
      b > 0 &&
      Math.abs(shift) < 16 &&
      scale < 16
    ) {
      const dividend = shift > 0 ? a * SMALL_POWERS[shift] : a;
      const divisor = shift < 0 ? b * SMALL_POWERS[-shift] : b;
      if (Math.abs(dividend) + divisor < 2 ** 53)
        return new Numeric(divideSmallRounded(dividend, divisor), scale);
    }
    return this.divide(other).round(scale);
  }

  /** The whole part of the quotient. */
  divideTruncating(other: Numeric): Numeric {
    if (other.sign === 0 || !this.isFinite || !other.isFinite) return divideSpecial(this, other);
    const scale = Math.max(this.scale, other.scale);
    return Numeric.of(divideWhole(this.coefficientAt(scale), other.coefficientAt(scale)));
  }

  remainder(other: Numeric): Numeric {
    if (other.sign === 0 && !this.isNaN) raise(divisionByZero());
    if (!this.isFinite || other.isNaN) return Numeric.NAN;
    if (!other.isFinite) return this;
    const scale = Math.max(this.scale, other.scale);
    return Numeric.of(remainderWhole(this.coefficientAt(scale), other.coefficientAt(scale)), scale);
  }

  /** Halves round away from zero. A negative scale rounds to tens, hundreds and so on. */
  round(scale = 0): Numeric {
    return scale === this.scale ? this : this.rescale(scale);
  }

  private rescale(scale: number): Numeric {
    if (!this.isFinite) return this;
    if (scale > this.scale) return Numeric.of(this.coefficientAt(scale), scale);
    const { coefficient } = this;
    const dropped = this.scale - scale;
    if (typeof coefficient === 'number' && dropped < SMALL_POWERS.length) {
      return Numeric.of(divideSmallRounded(coefficient, SMALL_POWERS[dropped]), scale);
    }
    return Numeric.of(divideRounded(BigInt(coefficient), powerOfTen(dropped)), scale);
  }

  truncate(scale = 0): Numeric {
    if (scale >= this.scale || !this.isFinite) return this.round(scale);
    return Numeric.of(divideWhole(this.coefficient, shiftLeft(1, this.scale - scale)), scale);
  }

  floor(): Numeric {
    const whole = this.truncate();
    return whole.compare(this) > 0 ? whole.subtract(Numeric.ONE) : whole;
  }

  ceil(): Numeric {
    return this.negate().floor().negate();
  }

  /** The same number without trailing zeros in its fraction. */
  trimmed(): Numeric {
    let { coefficient, scale } = this as Numeric;
    if (typeof coefficient === 'number') {
      for (; scale > 0 && Number.isInteger(coefficient / 10); scale--) coefficient /= 10;
      return scale === this.scale ? this : new Numeric(coefficient, scale);
    }
    if (scale === 0 || coefficient % 10n !== 0n) return this;
    const text = coefficient.toString();
    let zeros = 0;
    while (zeros < scale && text[text.length - 1 - zeros] === '0') zeros++;
    return Numeric.of(coefficient / powerOfTen(zeros), scale - zeros);
  }

  /** NaN equals itself and sorts last. */
  compare(other: Numeric): number {
    const a = this.digits;
    const b = other.digits;
    if (typeof a === 'number' && typeof b === 'number' && this.places === other.places) {
      if (a < b) return -1;
      if (a > b) return 1;
      if (a === b) return 0;
    }
    return this.compareAligned(other);
  }

  private compareAligned(other: Numeric): number {
    let a = this.coefficient;
    let b = other.coefficient;
    if (this.scale !== other.scale && this.isFinite && other.isFinite) {
      if (this.scale < other.scale) a = shiftLeft(a, other.scale - this.scale);
      else b = shiftLeft(b, this.scale - other.scale);
    }
    if (a < b) return -1;
    return a > b ? 1 : Number(this.isNaN) - Number(other.isNaN);
  }

  key(): HashKey {
    if (this.isShort) return this.toNumber();
    const trimmed = this.trimmed();
    const { coefficient, scale } = trimmed;
    if (scale === 0) return coefficient;
    return trimmed.isShort ? trimmed.toNumber() : `${coefficient}e-${scale}`;
  }

  /** The coefficient at a scale that is not less than this number's. */
  coefficientAt(scale: number): Int8 {
    return shiftLeft(this.coefficient, scale - this.scale);
  }

  /** The nearest double. */
  toNumber(): number {
    const { coefficient, scale } = this;
    if (typeof coefficient === 'number' && scale < SMALL_POWERS.length)
      return coefficient / SMALL_POWERS[scale];
    return Number(`${coefficient}e-${scale}`);
  }

  toString(): string {
    const { coefficient, scale } = this;
    if (scale === 0) return `${coefficient}`;
    const digits = `${coefficient < 0 ? -coefficient : coefficient}`.padStart(scale + 1, '0');
    return `${coefficient < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }
}

/**
 * A lazy quotient of two safe integers. Its sixteen or more digits would need a bigint, but most
 * quotients are at once rounded to a few places, so the digits are worked out only if something
 * other than `round` asks for them.
 */
class Quotient extends Numeric {
  /** The divisor is positive. */
  constructor(
    private readonly dividend: number,
    private readonly dividendScale: number,
    private readonly divisor: number,
    private readonly divisorScale: number,
  ) {
    super(undefined, 0);
  }

  override get coefficient(): Int8 {
    return this.digits ?? this.workOut();
  }

  override get scale(): number {
    if (this.digits === undefined) this.workOut();
    return this.places;
  }

  /**
   * Rounding straight from the operands agrees with rounding twice. A fraction that is not a half
   * is at least 1 / (2 * divisor) from it, and with a dividend below 1e16 the sixteen digits
   * resolve more finely than that.
   */
  override round(scale = 0): Numeric {
    const shift = scale - this.dividendScale + this.divisorScale;
    if (Math.abs(shift) < SMALL_POWERS.length && scale < MAX_CHOSEN_SCALE / 2) {
      const dividend = shift > 0 ? this.dividend * SMALL_POWERS[shift] : this.dividend;
      const divisor = shift < 0 ? this.divisor * SMALL_POWERS[-shift] : this.divisor;
      if (Math.abs(dividend) + divisor <= MAX_SAFE)
        return Numeric.of(divideSmallRounded(dividend, divisor), scale);
    }
    return super.round(scale);
  }

  /** Sets `digits` and `places`, and gives the former. */
  private workOut(): Int8 {
    const { dividend, dividendScale, divisor, divisorScale } = this;
    const scale = quotientScale(dividend, dividendScale, divisor, divisorScale);
    const shift = scale - dividendScale + divisorScale;
    this.digits = toInt8(divideShifted(dividend, divisor, shift));
    this.places = scale;
    return this.digits;
  }
}

/** A stand-in that behaves as the number does in arithmetic with NaN or an infinity. */
function standIn(value: Numeric): number {
  return value.isFinite ? value.sign : (value.coefficient as number);
}

function addAligned(a: Numeric, b: Numeric): Numeric {
  if (!a.isFinite || !b.isFinite) return Numeric.of(standIn(a) + standIn(b));
  const scale = Math.max(a.scale, b.scale);
  return Numeric.of(addWhole(a.coefficientAt(scale), b.coefficientAt(scale)), scale);
}

function multiplyLarge(a: Numeric, b: Numeric): Numeric {
  if (!a.isFinite || !b.isFinite) return Numeric.of(standIn(a) * standIn(b));
  const product = Numeric.of(multiplyWhole(a.coefficient, b.coefficient), a.scale + b.scale);
  return product.scale > MAX_SCALE ? product.round(MAX_SCALE) : product;
}

function divideSpecial(a: Numeric, b: Numeric): Numeric {
  if (b.sign === 0 && !a.isNaN) raise(divisionByZero());
  return Numeric.of(standIn(a) / standIn(b));
}

function divideExactly(a: Numeric, b: Numeric, scale?: number): Numeric {
  if (b.sign === 0 || !a.isFinite || !b.isFinite) return divideSpecial(a, b);
  scale ??= quotientScale(a.coefficient, a.scale, b.coefficient, b.scale);
  const shift = scale - a.scale + b.scale;
  const dividend = BigInt(a.coefficient) * powerOfTen(Math.max(shift, 0));
  return Numeric.of(
    divideRounded(dividend, BigInt(b.coefficient) * powerOfTen(Math.max(-shift, 0))),
    scale,
  );
}

/**
 * PostgreSQL estimates a quotient from the first base-10000 digit of each operand and that digit's
 * place. This gives both as `place * 10000 + digit`.
 */
function leadingGroup(coefficient: Int8, scale: number): number {
  if (coefficient === 0) return 0;
  const place = (countDigits(coefficient) - scale - 1) >> 2;
  const below = place * 4 + scale;
  if (typeof coefficient === 'bigint')
    return place * 10000 + Math.abs(Number(coefficient / powerOfTen(below)));
  const magnitude = Math.abs(coefficient);
  return (
    place * 10000 +
    (below < 0 ? magnitude * SMALL_POWERS[-below] : Math.floor(magnitude / SMALL_POWERS[below]))
  );
}

function quotientScale(a: Int8, aScale: number, b: Int8, bScale: number): number {
  const place = Math.floor((leadingGroup(a, aScale) - leadingGroup(b, bScale) - 1) / 10000);
  return Math.min(Math.max(MIN_SIGNIFICANT_DIGITS - place * 4, aScale, bScale), MAX_CHOSEN_SCALE);
}
