import { Wide } from './wide.js';

// The C library under PostgreSQL nearly always gives the nearest double. JavaScript's Math is off
// in the last place for about one argument in ten, which shows in the output, so these work in
// double width and round once.

export const PI = new Wide(Math.PI, 1.2246467991473532e-16);
const LN2 = new Wide(Math.LN2, 2.3190468138462996e-17);
/** Split so that whole multiples of the first part are exact. */
const LOG10_OF_2 = new Wide(0.30102999566361177, 3.694239077158931e-13);
const STEPS = 256;
const STEP = new Wide(LN2.high / STEPS, LN2.low / STEPS);
/** The step again, split so that whole multiples of the first part are exact. */
const STEP_TOP = Math.fround(STEP.high);
const STEP_REST = STEP.high - STEP_TOP + STEP.low;
const stepPowers: Wide[] = [];

/** `2 ** (index / STEPS)`. */
function stepPower(index: number): Wide {
  while (stepPowers.length <= index) {
    const x = STEP.times(stepPowers.length);
    let sum = new Wide(1);
    for (let n = 28; n > 0; n--) sum = sum.multiply(x).over(n).plus(1);
    stepPowers.push(sum);
  }
  return stepPowers[index];
}

/** `e ** x` as `mantissa * 2 ** exponent`. */
export function wideExp(x: Wide): { mantissa: Wide; exponent: number } {
  const steps = Math.round(x.high / STEP.high);
  const { high: r, low } = Wide.sum(x.high - steps * STEP_TOP, x.low - steps * STEP_REST);
  const tail = low + r * (low + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r / 720)))));
  const base = stepPower(steps & (STEPS - 1));
  const linear = Wide.product(base.high, r);
  const head = Wide.sum(base.high, linear.high);
  const mantissa = Wide.sum(
    head.high,
    head.low + linear.low + base.low * (1 + r + tail) + base.high * tail,
  );
  return { mantissa, exponent: Math.floor(steps / STEPS) };
}

/** Scales in two steps, because `2 ** exponent` may be out of range when the result is not. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  if (Math.abs(exponent) < 31)
    return exponent < 0 ? value / (1 << -exponent) : value * (1 << exponent);
  const half = exponent >> 1;
  return value * 2 ** half * 2 ** (exponent - half);
}

export function roundedExp(x: Wide): number {
  if (!(Math.abs(x.high) < 800)) return Math.exp(x.high);
  const { mantissa, exponent } = wideExp(x);
  return timesPowerOfTwo(mantissa.high, exponent);
}

/** `ln x` for a positive finite `x`: one step of Newton's method from JavaScript's answer. */
export function wideLn(x: number): Wide {
  const estimate = Math.log(x);
  const { mantissa, exponent } = wideExp(new Wide(-estimate));
  const error = mantissa.times(timesPowerOfTwo(x, exponent)).plus(-1).high;
  return Wide.sum(estimate, error);
}

export function exp(x: number): number {
  return roundedExp(new Wide(x));
}

export function ln(x: number): number {
  return x > 0 && x < Infinity ? wideLn(x).high : Math.log(x);
}

/**
 * Takes out the power of two first, as the C library does, so the result is the same as
 * PostgreSQL's though not always the nearest double.
 */
export function log10(x: number): number {
  if (!(x > 1e-300 && x < Infinity)) return Math.log10(x);
  const twos = Math.trunc(Math.log2(x));
  return (
    twos * LOG10_OF_2.high + (twos * LOG10_OF_2.low + Math.LOG10E * ln(timesPowerOfTwo(x, -twos)))
  );
}

/** Whether `e ** -|x|` is too small to matter beside `e ** |x|`, and the latter is finite. */
function isHalfOfExp(x: number): boolean {
  return Math.abs(x) >= 22 && Math.abs(x) < 709;
}

export function sinh(x: number): number {
  return isHalfOfExp(x) ? (Math.sign(x) * exp(Math.abs(x))) / 2 : Math.sinh(x);
}

export function cosh(x: number): number {
  if (!(Math.abs(x) > Math.LN2 / 2 && Math.abs(x) < 709)) return Math.cosh(x);
  const growth = exp(Math.abs(x));
  return growth / 2 + 0.5 / growth;
}

/** `ln(x + sqrt(x * x + one))` for `x` over 2, with the root written so that little cancels. */
function inverseHyperbolic(x: number, one: 1 | -1): number {
  return x > 2 ** 28 ? ln(x) + Math.LN2 : ln(2 * x + one / (x + Math.sqrt(x * x + one)));
}

export function asinh(x: number): number {
  return Math.abs(x) > 2 ? Math.sign(x) * inverseHyperbolic(Math.abs(x), 1) : Math.asinh(x);
}

export function acosh(x: number): number {
  return x > 2 ? inverseHyperbolic(x, -1) : Math.acosh(x);
}

export function pow(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 0 || !Number.isFinite(base) || !(Math.abs(exponent) < 1e20)) return base ** exponent;
  const magnitude = roundedExp(wideLn(Math.abs(base)).times(exponent));
  return base < 0 && exponent % 2 !== 0 ? -magnitude : magnitude;
}

/**
 * The series of cos x if `first` is 0, or of sin x / x if it is 1, for |x| up to a quarter of pi.
 */
function alternatingSeries(square: Wide, first: number): Wide {
  let tail = 1;
  for (let n = 20 + first; n > 8 + first; n -= 2) tail = 1 - (tail * square.high) / (n * (n - 1));
  let sum = new Wide(tail);
  for (let n = 8 + first; n > first; n -= 2)
    sum = sum
      .multiply(square)
      .over(n * (1 - n))
      .plus(1);
  return sum;
}

/** The sine of `x` plus a number of right angles. */
export function wideSin(x: Wide, rightAngles = 0): Wide {
  const turns = Math.round(x.high / (Math.PI / 2));
  const rest = x
    .subtract(Wide.product(turns, PI.high / 2))
    .subtract(Wide.product(turns, PI.low / 2))
    .plus(turns * 1.4973849048591698e-33);
  const square = rest.multiply(rest);
  const quadrant = (turns + rightAngles) & 3;
  const value =
    quadrant & 1 ? alternatingSeries(square, 0) : alternatingSeries(square, 1).multiply(rest);
  return quadrant & 2 ? value.negate() : value;
}

/** A larger argument cannot be reduced accurately here, and a smaller one needs no series. */
function isModerate(x: number): boolean {
  return Math.abs(x) > 1e-9 && Math.abs(x) < 2 ** 50;
}

export function sin(x: number): number {
  return isModerate(x) ? wideSin(new Wide(x)).high : Math.sin(x);
}

export function cos(x: number): number {
  return isModerate(x) ? wideSin(new Wide(x), 1).high : Math.cos(x);
}

export function tan(x: number): number {
  return isModerate(x) ? wideSin(new Wide(x)).divide(wideSin(new Wide(x), 1)).high : Math.tan(x);
}

export function asin(x: number): number {
  const angle = Math.asin(x);
  if (!isModerate(angle) || Math.abs(x) === 1) return angle;
  return angle - wideSin(new Wide(angle)).plus(-x).high / Math.cos(angle);
}

export function acos(x: number): number {
  const angle = Math.acos(x);
  if (!isModerate(angle) || Math.abs(x) === 1) return angle;
  return angle + wideSin(new Wide(angle), 1).plus(-x).high / Math.sin(angle);
}

export function atan2(y: number, x: number): number {
  const angle = Math.atan2(y, x);
  if (!isModerate(x) || !isModerate(y)) return angle;
  const error = wideSin(new Wide(angle), 1)
    .times(y)
    .subtract(wideSin(new Wide(angle)).times(x));
  return angle + error.high / Math.hypot(x, y);
}

export function atan(x: number): number {
  return atan2(x, 1);
}
