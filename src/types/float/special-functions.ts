import { PI, roundedExp, timesPowerOfTwo, wideExp, wideLn, wideSin } from './elementary.js';
import { Wide } from './wide.js';

const ROOT_PI = new Wide(1.772453850905516, -7.666586499825799e-17);
/** The series for erf is used below this, and the continued fraction for erfc above. */
const SERIES_LIMIT = 3;

function erfBySeries(x: number): Wide {
  const square = Wide.product(x, x);
  let power = new Wide(x);
  let sum = power;
  for (let n = 1; Math.abs(power.high) > 1e-33 * Math.abs(x) && power.high !== 0; n++) {
    power = power.multiply(square).over(-n);
    sum = sum.add(power.over(2 * n + 1));
  }
  return sum.times(2).divide(ROOT_PI);
}

function erfcByFraction(x: number): number {
  if (x > 28) return 0;
  let fraction = new Wide(x);
  for (let n = 80; n > 0; n--) fraction = new Wide(n / 2).divide(fraction).plus(x);
  const { mantissa, exponent } = wideExp(Wide.product(x, -x));
  return timesPowerOfTwo(mantissa.divide(fraction.multiply(ROOT_PI)).high, exponent);
}

export function erf(x: number): number {
  if (x === 0 || Number.isNaN(x)) return x;
  return Math.abs(x) < SERIES_LIMIT
    ? erfBySeries(x).high
    : Math.sign(x) * (1 - erfcByFraction(Math.abs(x)));
}

export function erfc(x: number): number {
  if (Number.isNaN(x)) return x;
  if (Math.abs(x) < SERIES_LIMIT) return erfBySeries(x).negate().plus(1).high;
  return x > 0 ? erfcByFraction(x) : 2 - erfcByFraction(-x);
}

function lnOfWide({ high, low }: Wide): Wide {
  return wideLn(Math.abs(high)).plus(low / high);
}

/**
 * `ln |gamma(x)|` by Stirling's series, after the recurrence or the reflection formula has made `x`
 * large.
 */
function wideLogGamma(x: number): Wide {
  if (x < -1)
    return lnOfWide(PI.divide(wideSin(PI.times(x % 2)).times(x))).subtract(wideLogGamma(-x));
  let z = new Wide(x);
  let skipped = new Wide(1);
  for (; z.high < 30; z = z.plus(1)) skipped = skipped.multiply(z);
  const w = 1 / (z.high * z.high);
  const tail =
    (w / z.high) *
    (-1 / 360 + w * (1 / 1260 + w * (-1 / 1680 + w * (1 / 1188 + w * (-691 / 360360 + w / 156)))));
  const series = new Wide(1)
    .divide(z.times(12))
    .plus(tail)
    .add(lnOfWide(PI.times(2)).times(0.5));
  return z.plus(-0.5).multiply(lnOfWide(z)).subtract(z).add(series).subtract(lnOfWide(skipped));
}

function isPole(x: number): boolean {
  return x <= 0 && Number.isInteger(x);
}

/** For a finite argument. Infinite at the poles. */
export function gamma(x: number): number {
  if (isPole(x) || x > 172) return Infinity;
  const magnitude = roundedExp(wideLogGamma(x));
  return x < 0 && Math.floor(x) % 2 !== 0 ? -magnitude : magnitude;
}

export function logGamma(x: number): number {
  if (isPole(x)) return Infinity;
  if (x === 1 || x === 2) return 0;
  return x > 1e290 ? x * (Math.log(x) - 1) : wideLogGamma(x).high;
}
