/**
 * Calendar arithmetic for all the date and time types. A date is a count of days since 2000-01-01,
 * and a timestamp a count of microseconds since then. The types are in date.ts, time.ts,
 * timestamp.ts and interval/; input/ reads them, output.ts prints them, and zones/ finds offsets.
 */
import { addWhole, multiplyWhole } from '../integer.js';
import type { Int8 } from '../value.js';

/** These units are in microseconds. */
export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const SECONDS_PER_DAY = 86_400;

/** Days and seconds count from 2000-01-01. */
export const JULIAN_DAY_OF_EPOCH = 2_451_545;
export const UNIX_EPOCH_DAY = -10_957;
export const UNIX_EPOCH_SECOND = UNIX_EPOCH_DAY * SECONDS_PER_DAY;

export const DAYS_PER_400_YEARS = 146_097;
/** 2000-03-01. The arithmetic below begins each year in March, so that its leap day comes last. */
const FIRST_MARCH = 60;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** In the proleptic Gregorian calendar, where year 0 is 1 BC. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface ClockTime {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly microsecond: number;
}

/** Branded, so that after a false `isInfinite` TypeScript still allows the value to be a number. */
type Infinite = number & { readonly infinite: true };

export function isInfinite(value: Int8): value is Infinite {
  return value === Infinity || value === -Infinity;
}

/** The remainder of a division that rounds down, which is never negative. */
export function modulo(value: number, divisor: number): number {
  if (Math.abs(value) > 2 ** 52) return ((value % divisor) + divisor) % divisor;
  // `%` on doubles is a slow library call. Rounding can leave the quotient one too high, never too
  // low.
  const rest = value - Math.floor(value / divisor) * divisor;
  return rest < 0 ? rest + divisor : rest;
}

/** Divides safe integers, rounding toward zero. The result is never the negative zero. */
export function quotient(value: number, divisor: number): number {
  return Math.trunc(value / divisor) + 0;
}

/** What `quotient` leaves over. */
export function remainder(value: number, divisor: number): number {
  return value - quotient(value, divisor) * divisor;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return isLeapYear(year) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const years = year - 2000 - (month <= 2 ? 1 : 0);
  const sinceMarch = month <= 2 ? month + 9 : month - 3;
  const centuries = Math.floor(years / 100);
  const leapDays = Math.floor(years / 4) - centuries + (centuries >> 2);
  return FIRST_MARCH + years * 365 + leapDays + (((153 * sinceMarch + 2) / 5) | 0) + day - 1;
}

/**
 * The month that `civilFromDays` last met, as loops mostly ask about the same one again. `before`
 * is the day before the first of that month.
 */
const lastMonth = { year: 2000, month: 1, before: -1, length: 31 };

export function civilFromDays(days: number): CivilDate {
  const day = days - lastMonth.before;
  if (day >= 1 && day <= lastMonth.length)
    return { year: lastMonth.year, month: lastMonth.month, day: day | 0 };
  return enterMonth(days);
}

function enterMonth(days: number): CivilDate {
  const date = workOutCivil(days);
  lastMonth.year = date.year;
  lastMonth.month = date.month;
  lastMonth.before = days - date.day;
  lastMonth.length = daysInMonth(date.year, date.month);
  return date;
}

function workOutCivil(days: number): CivilDate {
  // With `| 0` the arithmetic is on integers, and the fields of the result need no boxes.
  const cycle = Math.floor((days - FIRST_MARCH) / DAYS_PER_400_YEARS) | 0;
  let rest = (days - FIRST_MARCH - cycle * DAYS_PER_400_YEARS) | 0;
  const centuries = Math.min((rest / 36_524) | 0, 3);
  rest -= centuries * 36_524;
  const leapCycles = (rest / 1461) | 0;
  rest -= leapCycles * 1461;
  const years = Math.min((rest / 365) | 0, 3);
  rest -= years * 365;
  const sinceMarch = ((5 * rest + 2) / 153) | 0;
  return {
    year:
      2000 + cycle * 400 + centuries * 100 + leapCycles * 4 + years + (sinceMarch >= 10 ? 1 : 0),
    month: ((sinceMarch + 2) % 12) + 1,
    day: rest - (((153 * sinceMarch + 2) / 5) | 0) + 1,
  };
}

/** The same day of another month, or that month's last. */
export function addMonths(days: number, months: number): number {
  const date = civilFromDays(days);
  const total = date.year * 12 + date.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(date.day, daysInMonth(year, month)));
}

/** Sunday is 0. */
export function weekday(days: number): number {
  return days >= 0 ? (days + 6) % 7 : modulo(days + 6, 7);
}

export function mondayOf(days: number): number {
  return days - modulo(days + 5, 7);
}

export function isoYearStart(year: number): number {
  return mondayOf(daysFromCivil(year, 1, 4));
}

export function isoYear(days: number): number {
  return civilFromDays(mondayOf(days) + 3).year;
}

export function isoWeek(days: number): number {
  return (mondayOf(days) - isoYearStart(isoYear(days))) / 7 + 1;
}

export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

export function clockOf(micros: number): ClockTime {
  const seconds = Math.floor(micros / SECOND);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    microsecond: micros - seconds * SECOND,
  };
}

/** The day that a finite timestamp falls on. */
export function dayOf(timestamp: Int8): number {
  if (typeof timestamp === 'number') return Math.floor(timestamp / DAY) | 0;
  return Number((timestamp - BigInt(timeOfDay(timestamp))) / BigInt(DAY));
}

export function timeOfDay(timestamp: Int8): number {
  return modulo(typeof timestamp === 'number' ? timestamp : Number(timestamp % BigInt(DAY)), DAY);
}

/** `count * unit + rest`, exactly and with no limit. */
export function scaled(count: number, unit: number, rest: Int8 = 0): Int8 {
  const product = count * unit;
  if (typeof rest === 'number' && Math.abs(product) + Math.abs(rest) < 2 ** 53)
    return product + rest + 0;
  return addWhole(multiplyWhole(count, unit), rest);
}

export function negated(value: Int8): Int8 {
  return typeof value === 'number' ? 0 - value : -value;
}

/** Rounds to `precision` decimal places of a second, with halves going away from zero. */
export function roundMicros(micros: Int8, precision: number): Int8 {
  if (precision >= 6 || isInfinite(micros)) return micros;
  const unit = 10 ** (6 - precision);
  const excess = typeof micros === 'number' ? micros % unit : Number(micros % BigInt(unit));
  return addWhole(
    micros,
    Math.abs(excess) * 2 >= unit ? Math.sign(excess) * unit - excess : 0 - excess,
  );
}

/** PostgreSQL keeps an infinite date or time as the most extreme integer. */
export function withoutInfinity(value: Int8, bits: bigint): Int8 {
  if (!isInfinite(value)) return value;
  return value > 0 ? 2n ** (bits - 1n) - 1n : -(2n ** (bits - 1n));
}
