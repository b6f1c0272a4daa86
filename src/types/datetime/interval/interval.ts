/**
 * Intervals and their arithmetic. Months, days and microseconds are kept apart, because how long a
 * month or a day is depends on the timestamp that it is added to.
 */
import { sqlError } from '../../../errors/sql-error.js';
import { roundHalfEven } from '../../float/arithmetic.js';
import { fitsInt8, addWhole, toInt8 } from '../../integer.js';
import { compareNatively } from '../../ordering.js';
import type { Int8 } from '../../value.js';
import {
  DAY,
  HOUR,
  isInfinite,
  MINUTE,
  negated,
  quotient,
  remainder,
  scaled,
  SECOND,
  SECONDS_PER_DAY,
} from '../calendar.js';
import { outOfRange } from '../errors.js';

/** In an infinite interval, `micros` is an infinity and the other fields are 0. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Int8;
}

export const DAYS_PER_MONTH = 30;
export const ZERO_INTERVAL: Interval = { months: 0, days: 0, micros: 0 };

export function fitsInt4(value: number): boolean {
  return value === (value | 0);
}

export function infiniteInterval(sign: number): Interval {
  return { months: 0, days: 0, micros: sign * Infinity };
}

/** PostgreSQL keeps the two most extreme values for its infinities. */
function isReserved(months: number, days: number, micros: Int8): boolean {
  if (months !== days || typeof micros === 'number') return false;
  return (
    (months === 2 ** 31 - 1 && micros === 2n ** 63n - 1n) ||
    (months === -(2 ** 31) && micros === -(2n ** 63n))
  );
}

export function checkedInterval(months: number, days: number, micros: Int8): Interval {
  if (!fitsInt4(months) || !fitsInt4(days) || !fitsInt8(micros) || isReserved(months, days, micros))
    throw outOfRange('interval');
  return { months: months | 0, days: days | 0, micros };
}

/** As `checkedInterval`, but for input, where the reserved values stand for the infinities. */
export function intervalFromInput(months: number, days: number, micros: Int8): Interval {
  return isReserved(months, days, micros)
    ? infiniteInterval(Math.sign(months))
    : checkedInterval(months, days, micros);
}

/** In microseconds, counting 30 days to a month. */
export function spanOf({ months, days, micros }: Interval): Int8 {
  return isInfinite(micros) ? micros : scaled(months * DAYS_PER_MONTH + days, DAY, micros);
}

export function compareIntervals(a: Interval, b: Interval): number {
  return compareNatively(spanOf(a), spanOf(b));
}

/** The number of whole units in `micros`, and the rest. Both have the sign of `micros`. */
export function divideMicros(micros: Int8, unit: number): [number, number] {
  if (typeof micros === 'number') return [quotient(micros, unit), remainder(micros, unit)];
  return [Number(micros / BigInt(unit)), Number(micros % BigInt(unit))];
}

export interface IntervalParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

export function partsOf({ months, days, micros }: Interval): IntervalParts {
  const [hour, withinHour] = divideMicros(micros, HOUR);
  const [minute, withinMinute] = divideMicros(withinHour, MINUTE);
  const [second, microsecond] = divideMicros(withinMinute, SECOND);
  return {
    year: quotient(months, 12),
    month: (months % 12) + 0,
    day: days,
    hour,
    minute,
    second,
    microsecond,
  };
}

export function negateInterval({ months, days, micros }: Interval): Interval {
  return isInfinite(micros)
    ? infiniteInterval(-Math.sign(micros))
    : checkedInterval(0 - months, 0 - days, negated(micros));
}

function combine(a: Interval, months: number, days: number, micros: Int8): Interval {
  if (!isInfinite(a.micros) && !isInfinite(micros))
    return checkedInterval(a.months + months, a.days + days, addWhole(a.micros, micros));
  if (a.micros === negated(micros)) throw outOfRange('interval');
  return isInfinite(micros) ? infiniteInterval(Math.sign(micros)) : a;
}

export function addIntervals(a: Interval, b: Interval): Interval {
  return combine(a, b.months, b.days, b.micros);
}

export function subtractIntervals(a: Interval, b: Interval): Interval {
  return combine(a, -b.months, -b.days, negated(b.micros));
}

export function multiplyInterval(interval: Interval, factor: number): Interval {
  if (isInfinite(interval.micros) || !Number.isFinite(factor)) {
    const sign = Math.sign(Number(spanOf(interval)) * factor);
    if (Number.isNaN(sign)) throw outOfRange('interval');
    return infiniteInterval(sign);
  }
  return cascade(
    interval.months * factor,
    interval.days * factor,
    Number(interval.micros) * factor,
  );
}

export function divideInterval(interval: Interval, divisor: number): Interval {
  if (divisor === 0) throw sqlError('division_by_zero', 'division by zero');
  if (isInfinite(interval.micros)) {
    if (!Number.isFinite(divisor)) throw outOfRange('interval');
    return infiniteInterval(Math.sign(interval.micros * divisor));
  }
  return cascade(
    interval.months / divisor,
    interval.days / divisor,
    Number(interval.micros) / divisor,
  );
}

/** Spills a fraction of a month into days, and a fraction of a day into time. Never the reverse. */
function cascade(months: number, days: number, micros: number): Interval {
  const wholeMonths = Math.trunc(months);
  let wholeDays = Math.trunc(days);
  if (!fitsInt4(wholeMonths) || !fitsInt4(wholeDays)) throw outOfRange('interval');
  if (months !== wholeMonths || days !== wholeDays) {
    const spareDays = toSixPlaces((months - wholeMonths) * DAYS_PER_MONTH);
    const spareSeconds = toSixPlaces(
      (days - wholeDays + spareDays - Math.trunc(spareDays)) * SECONDS_PER_DAY,
    );
    const carried = Math.trunc(spareSeconds / SECONDS_PER_DAY);
    wholeDays += carried + Math.trunc(spareDays);
    micros += (spareSeconds - carried * SECONDS_PER_DAY) * SECOND;
  }
  return checkedInterval(wholeMonths, wholeDays, microsFromFloat(micros));
}

function toSixPlaces(value: number): number {
  return roundHalfEven(value * 1e6) / 1e6;
}

export function microsFromFloat(micros: number): Int8 {
  if (!Number.isFinite(micros)) throw outOfRange('interval');
  return toInt8(roundHalfEven(micros));
}

/** Moves one large unit into the small ones if their signs differ. */
function agreeInSign(
  large: number,
  small: number,
  perLarge: number,
  smallSign = Math.sign(small),
): [number, number] {
  return Math.sign(large) * smallSign < 0
    ? [large + smallSign, small - smallSign * perLarge]
    : [large, small];
}

export function justifyHours(interval: Interval): Interval {
  if (isInfinite(interval.micros)) return interval;
  const { 0: extraDays, 1: rest } = divideMicros(interval.micros, DAY);
  if (!fitsInt4(interval.days + extraDays)) throw outOfRange('interval');
  const { 0: days, 1: micros } = agreeInSign(interval.days + extraDays, rest, DAY);
  return checkedInterval(interval.months, days, micros);
}

export function justifyDays({ months, days, micros }: Interval): Interval {
  if (isInfinite(micros)) return infiniteInterval(Math.sign(micros));
  const allMonths = months + quotient(days, DAYS_PER_MONTH);
  if (!fitsInt4(allMonths)) throw outOfRange('interval');
  return checkedInterval(...agreeInSign(allMonths, days % DAYS_PER_MONTH, DAYS_PER_MONTH), micros);
}

export function justifyInterval(interval: Interval): Interval {
  if (isInfinite(interval.micros)) return interval;
  const [extraDays, rest] = divideMicros(interval.micros, DAY);
  const allMonths = interval.months + quotient(interval.days + extraDays, DAYS_PER_MONTH);
  if (!fitsInt4(allMonths)) throw outOfRange('interval');
  const oddDays = (interval.days + extraDays) % DAYS_PER_MONTH;
  const [months, days] = agreeInSign(
    allMonths,
    oddDays,
    DAYS_PER_MONTH,
    Math.sign(oddDays || rest),
  );
  return checkedInterval(months, ...agreeInSign(days, rest, DAY));
}
