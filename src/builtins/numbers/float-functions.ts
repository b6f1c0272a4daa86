import { outOfRange } from '../../types/data-errors.js';
import {
  checkedProduct,
  checkedQuotient,
  floatOverflow,
  floatUnderflow,
  isInfinite,
  roundHalfEven,
} from '../../types/float/arithmetic.js';
import {
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atan2,
  cos,
  cosh,
  exp,
  ln,
  log10,
  pow,
  sin,
  sinh,
  tan,
} from '../../types/float/elementary.js';
import { erf, erfc, gamma, logGamma } from '../../types/float/special-functions.js';
import {
  negativeSquareRoot,
  requirePositiveForLogarithm,
  requireRealPower,
} from '../../types/numeric/transcendental.js';
import { fn, operator, type Declarations, type Family } from '../declare.js';

type Unary = (x: number) => number;

const RADIANS_PER_DEGREE = Math.PI / 180;

function unary(names: string, run: Unary): Declarations {
  return names.split(' ').map((name) => fn(`${name}(float8) float8`, run));
}

/** Restricts a function to a domain. NaN passes, as it does in PostgreSQL. */
function within(low: number, high: number, run: Unary): Unary {
  return (x) => {
    if (x < low || x > high) throw outOfRange('input is out of range');
    return run(x);
  };
}

function finite(run: Unary): Unary {
  return within(-Number.MAX_VALUE, Number.MAX_VALUE, run);
}

/** Checks the result of a function that is zero or infinite only by underflow or overflow. */
function representable(result: number): number {
  if (isInfinite(result)) floatOverflow();
  return result === 0 ? floatUnderflow() : result;
}

function squareRoot(x: number): number {
  if (x < 0) throw negativeSquareRoot();
  return Math.sqrt(x);
}

function power(base: number, exponent: number): number {
  if (exponent === 0 || base === 1) return 1;
  if (Number.isNaN(base) || Number.isNaN(exponent)) return NaN;
  requireRealPower(base, exponent, Math.floor(exponent) === exponent);
  if (isInfinite(exponent) && base === -1) return 1;
  const result = pow(base, exponent);
  return base === 0 || isInfinite(base) || isInfinite(exponent) ? result : representable(result);
}

function logarithm(run: Unary): Unary {
  return (x) => {
    requirePositiveForLogarithm(x);
    return run(x);
  };
}

// The functions of degrees are scaled to be exact at 30, 45, 60 and 90, and are built from the
// first quadrant.

function sineUpTo30(degrees: number): number {
  return sin(degrees * RADIANS_PER_DEGREE) / sin(30 * RADIANS_PER_DEGREE) / 2;
}

function cosineUpTo60(degrees: number): number {
  return 1 - (1 - cos(degrees * RADIANS_PER_DEGREE)) / (1 - cos(60 * RADIANS_PER_DEGREE)) / 2;
}

function sineOfDegrees(degrees: number): number {
  const { angle, sineSign } = toFirstQuadrant(degrees);
  return sineSign * (angle <= 30 ? sineUpTo30(angle) : cosineUpTo60(90 - angle));
}

function cosineOfDegrees(degrees: number): number {
  const { angle, cosineSign } = toFirstQuadrant(degrees);
  return cosineSign * (angle <= 60 ? cosineUpTo60(angle) : sineUpTo30(90 - angle));
}

function toFirstQuadrant(degrees: number): { angle: number; sineSign: number; cosineSign: number } {
  const turned = degrees % 360;
  const magnitude = turned < 0 ? -turned : turned;
  const half = magnitude > 180 ? 360 - magnitude : magnitude;
  return {
    angle: half > 90 ? 180 - half : half,
    sineSign: turned < 0 === magnitude > 180 ? 1 : -1,
    cosineSign: half > 90 ? -1 : 1,
  };
}

function ratioOfDegrees(above: Unary, below: Unary): Unary {
  return (degrees) => above(degrees) / below(degrees) / (above(45) / below(45)) + 0;
}

function arcsineInDegrees(x: number): number {
  if (x < 0) return -arcsineInDegrees(-x);
  return x <= 0.5 ? (asin(x) / asin(0.5)) * 30 : 90 - (acos(x) / acos(0.5)) * 60;
}

function arccosineInDegrees(x: number): number {
  return x > 0.5 ? (acos(x) / acos(0.5)) * 60 : 90 - arcsineInDegrees(x);
}

export const floatFunctions: Family = () => [
  unary('round dround', roundHalfEven),
  unary('trunc dtrunc', Math.trunc),
  unary('ceil ceiling', Math.ceil),
  unary('floor', Math.floor),
  unary('sign', (x) => Math.sign(x) || 0),
  unary('sqrt', squareRoot),
  operator('|/', 'dsqrt(float8) float8', squareRoot),
  unary('cbrt', Math.cbrt),
  operator('||/', 'dcbrt(float8) float8', Math.cbrt),
  operator('^', 'dpow(float8, float8) float8', power),
  fn('pow(float8, float8) float8', power),
  fn('power(float8, float8) float8', power),
  unary('exp dexp', (x) => (isInfinite(x) ? Math.exp(x) : representable(exp(x)))),
  unary('ln dlog1', logarithm(ln)),
  unary('log log10 dlog10', logarithm(log10)),

  fn('pi() float8', () => Math.PI),
  unary('degrees', (x) => checkedQuotient(x / RADIANS_PER_DEGREE, x, RADIANS_PER_DEGREE)),
  unary('radians', (x) => checkedProduct(x * RADIANS_PER_DEGREE, x, RADIANS_PER_DEGREE)),
  unary('sin', finite(sin)),
  unary('cos', finite(cos)),
  unary('tan', finite(tan)),
  unary(
    'cot',
    finite((x) => 1 / tan(x)),
  ),
  unary('asin', within(-1, 1, asin)),
  unary('acos', within(-1, 1, acos)),
  unary('atan', atan),
  fn('atan2(float8, float8) float8', atan2),
  unary('sind', finite(sineOfDegrees)),
  unary('cosd', finite(cosineOfDegrees)),
  unary('tand', finite(ratioOfDegrees(sineOfDegrees, cosineOfDegrees))),
  unary('cotd', finite(ratioOfDegrees(cosineOfDegrees, sineOfDegrees))),
  unary('asind', within(-1, 1, arcsineInDegrees)),
  unary('acosd', within(-1, 1, arccosineInDegrees)),
  unary('atand', (x) => (atan(x) / (Math.PI / 4)) * 45),
  fn('atan2d(float8, float8) float8', (y: number, x: number) => (atan2(y, x) / (Math.PI / 4)) * 45),
  unary('sinh', sinh),
  unary('cosh', cosh),
  unary('tanh', Math.tanh),
  unary('asinh', asinh),
  unary('acosh', within(1, Infinity, acosh)),
  unary('atanh', within(-1, 1, Math.atanh)),

  unary('erf', erf),
  unary('erfc', erfc),
  unary('gamma', (x) => {
    if (x === -Infinity) floatOverflow();
    return Number.isFinite(x) ? representable(gamma(x)) : x;
  }),
  unary('lgamma', (x) => (Number.isFinite(x) ? checkedQuotient(logGamma(x), 0, 1) : Math.abs(x))),
];
