import { trimSpace } from '../ascii.js';
import { invalidSyntax, outOfRange } from '../data-errors.js';
import { Numeric } from '../numeric/numeric.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/i;
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?$/i;

/** Whether a double lies exactly between a float4 and that float4's neighbour. */
function isFloat4Midpoint(value: number, nearest: number): boolean {
  const mirrored = 2 * value - nearest;
  return value !== nearest && Number.isFinite(nearest) && Math.fround(mirrored) === mirrored;
}

/** Whether a decimal is below, at or above the double nearest to it. */
function sideOf(decimal: string, value: number): number {
  return Numeric.parse(decimal).compare(Numeric.parse(value.toExponential(100)));
}

/**
 * The float4 nearest to a decimal. Rounding to a double first would sometimes pick the other
 * neighbour.
 */
function nearestFloat4(decimal: string): number {
  const value = Number(decimal);
  const nearest = Math.fround(value);
  if (!isFloat4Midpoint(value, nearest)) return nearest;
  const side = sideOf(decimal, value);
  return side === 0 || side === Math.sign(nearest - value) ? nearest : 2 * value - nearest;
}

function parseFloatAs(text: string, typeName: 'real' | 'double precision'): number {
  const trimmed = trimSpace(text);
  const decimal = DECIMAL.exec(trimmed);
  let value: number;
  let isZero: boolean;
  let shown = decimal?.[0];
  const hexadecimal = decimal && decimal[0].length < trimmed.length && HEXADECIMAL.exec(trimmed);
  if (hexadecimal) {
    const [, sign, whole, fraction, exponent = '0'] = hexadecimal;
    const mantissa = Number(`0x${whole}${fraction}`);
    value = (sign === '-' ? -mantissa : mantissa) * 2 ** (Number(exponent) - 4 * fraction.length);
    if (typeName === 'real') value = Math.fround(value);
    isZero = mantissa === 0;
    shown = trimmed;
  } else if (decimal) {
    value = typeName === 'real' ? nearestFloat4(decimal[0]) : Number(decimal[0]);
    isZero = value === 0 && !/[1-9]/.test(decimal[1]);
  } else {
    if (/^[+-]?nan$/i.test(trimmed)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed[0] === '-' ? -Infinity : Infinity;
    throw invalidSyntax(typeName, text);
  }
  if (!Number.isFinite(value) || (value === 0 && !isZero)) {
    throw outOfRange(`"${shown}" is out of range for type ${typeName}`);
  }
  if (shown !== trimmed) throw invalidSyntax(typeName, text);
  return value;
}

export function parseFloat8(text: string): number {
  return parseFloatAs(text, 'double precision');
}

export function parseFloat4(text: string): number {
  return parseFloatAs(text, 'real');
}

/**
 * Corrects `rounded` where it was an exact tie, which C breaks towards the even digit and
 * JavaScript away from zero. `longer` is the same number with 25 more digits.
 */
function tieToEven(rounded: string, longer: string): string {
  const tie = /^(.*[02468])\.?50{24}(e.*)?$/.exec(longer);
  return tie ? tie[1] + (tie[2] ?? '') : rounded;
}

/** As C's `%e`, but counting significant digits and with JavaScript's form of exponent. */
export function toExponential(value: number, digits: number): string {
  if (Object.is(value, -0)) return `-${toExponential(0, digits)}`;
  const kept = Math.min(digits, 101);
  const rounded = value.toExponential(kept - 1);
  if (kept > 75) return rounded.replace('e', `${'0'.repeat(digits - kept)}e`);
  return tieToEven(rounded, value.toExponential(digits + 24));
}

/** As C's `%f`, for up to 75 places. */
export function toFixed(value: number, places: number): string {
  if (Math.abs(value) >= 1e21) return Numeric.of(BigInt(value)).round(places).toString();
  return tieToEven(value.toFixed(places), value.toFixed(places + 25));
}

/** As C's `%g`: plain notation for exponents from -4 up to `limit`. */
function layOut(exponential: string, limit: number): string {
  const [mantissa, exponentText] = exponential.split('e');
  const exponent = Number(exponentText);
  const short = mantissa.includes('.') ? mantissa.replace(/\.?0*$/, '') : mantissa;
  if (exponent >= -4 && exponent < limit) return Numeric.parse(`${short}e${exponent}`).toString();
  return `${short}e${exponentText[0]}${exponentText.slice(1).padStart(2, '0')}`;
}

function formatSpecial(value: number): string | undefined {
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  return Number.isFinite(value) ? undefined : `${value}`;
}

/**
 * The shortest decimal that reads back as `value`. Unlike JavaScript, PostgreSQL never picks one
 * that lies exactly halfway between two floats.
 */
function shortestFloat8(value: number): string {
  const shortest = value.toExponential();
  if (Math.abs(value) < 2 ** 53) return shortest;
  const exact = BigInt(value);
  for (let digits = shortest.replace(/e.*|\D/g, '').length; digits < 17; digits++) {
    const candidate = toExponential(value, digits);
    const mirrored = 2n * BigInt(Numeric.parse(candidate).coefficient) - exact;
    const neighbour = Number(mirrored);
    const isMidpoint =
      mirrored !== exact && Number.isFinite(neighbour) && BigInt(neighbour) === mirrored;
    if (Number(candidate) === value && !isMidpoint) return candidate;
  }
  return toExponential(value, 17);
}

function shortestFloat4(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = value.toExponential(digits - 1);
    const read = Number(candidate);
    if (nearestFloat4(candidate) !== value) continue;
    if (!isFloat4Midpoint(read, value) || sideOf(candidate, read) !== 0)
      return toExponential(value, digits);
  }
  return toExponential(value, 9);
}

function formatRounded(value: number, digits: number): string {
  const precision = Math.max(digits, 1);
  return layOut(toExponential(value, precision), precision);
}

/**
 * `extraDigits` is the setting `extra_float_digits`: above zero it asks for the shortest exact
 * form.
 */
export function formatFloat8(value: number, extraDigits = 1): string {
  const magnitude = Math.abs(value);
  if (extraDigits > 0 && magnitude >= 1e-4 && magnitude < 1e15) return `${value}`;
  return (
    formatSpecial(value) ??
    (extraDigits > 0 ? layOut(shortestFloat8(value), 15) : formatRounded(value, 15 + extraDigits))
  );
}

export function formatFloat4(value: number, extraDigits = 1): string {
  return (
    formatSpecial(value) ??
    (extraDigits > 0 ? layOut(shortestFloat4(value), 6) : formatRounded(value, 6 + extraDigits))
  );
}
