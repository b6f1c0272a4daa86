import { sqlError } from '../../../errors/sql-error.js';
import {
  civilFromDays,
  clockOf,
  DAY_NAMES,
  dayOf,
  dayOfYear,
  daysFromCivil,
  isInfinite,
  isoWeek,
  isoYear,
  isoYearStart,
  JULIAN_DAY_OF_EPOCH,
  MONTH_NAMES,
  quotient,
  timeOfDay,
  weekday,
} from '../../../types/datetime/calendar.js';
import {
  DAYS_PER_MONTH,
  partsOf,
  type Interval,
  type IntervalParts,
} from '../../../types/datetime/interval/interval.js';
import { toLocal, utcOffsetAt, wholeSeconds } from '../../../types/datetime/local-time.js';
import { twoDigits, type Zone } from '../../../types/datetime/zones/zone.js';
import type { Int8 } from '../../../types/value.js';
import { toRoman } from '../../numbers/format-pattern.js';
import { parseTemplate, type Pattern } from './template.js';

/** A timestamp or an interval, taken apart. */
interface Subject extends IntervalParts {
  /** Days since 2000-01-01. For an interval, its years, months and days are read as a date. */
  readonly days: number;
  /** Set for an interval only. */
  readonly interval?: Interval;
  readonly zone?: Zone;
  readonly instant: Int8;
}

const NAME_WIDTH = 9;

export function timestampToChar(instant: Int8, format: string, zone?: Zone): string | null {
  if (isInfinite(instant)) return null;
  const local = zone ? toLocal(instant, zone) : instant;
  const days = dayOf(local);
  const { year, month, day } = civilFromDays(days);
  const { hour, minute, second, microsecond } = clockOf(timeOfDay(local));
  return render(
    { year, month, day, hour, minute, second, microsecond, days, zone, instant },
    format,
  );
}

export function intervalToChar(interval: Interval, format: string): string | null {
  if (isInfinite(interval.micros)) return null;
  const parts = partsOf(interval);
  const [year, month] =
    parts.month > 0 ? [parts.year, parts.month] : [parts.year - 1, parts.month + 12];
  return render(
    { ...parts, days: daysFromCivil(year, month, parts.day), interval, instant: 0 },
    format,
  );
}

function render(subject: Subject, format: string): string | null {
  if (format === '') return null;
  let text = '';
  for (const item of parseTemplate(format)) {
    if (item.kind !== 'pattern') text += item.character;
    else {
      const digits = numeral(subject, item);
      text += digits === undefined ? word(subject, item) : digits + ordinalSuffix(digits, item);
    }
  }
  return text;
}

function ordinalSuffix(digits: string, { ordinal }: Pattern): string {
  if (!ordinal || digits === '') return '';
  const suffix = (digits.at(-2) !== '1' && ['', 'st', 'nd', 'rd'][Number(digits.at(-1))]) || 'th';
  return ordinal === 'TH' ? suffix.toUpperCase() : suffix;
}

function zeroPadded(value: number, width: number): string {
  if (width === 2 && value >= 0) return value < 10 ? `0${value}` : `${value}`;
  return value < 0 ? `-${`${-value}`.padStart(width - 1, '0')}` : `${value}`.padStart(width, '0');
}

function requireDate({ interval }: Subject): void {
  if (!interval) return;
  throw sqlError('invalid_datetime_format', 'invalid format specification for an interval value', {
    hint: 'Intervals are not tied to specific calendar dates.',
  });
}

function fixed(value: number, width: number, { prefix }: Pattern): string {
  return prefix === 'FM' ? `${value}` : zeroPadded(value, width);
}

/** There is room for a sign if the `whole` that the value is part of is negative. */
function signed(value: number, width: number, pattern: Pattern, whole = value): string {
  return fixed(value, whole < 0 ? width + 1 : width, pattern);
}

function ofEra(year: number, { interval }: Subject): number {
  return interval || year > 0 ? year : 1 - year;
}

/** As many of a year's last digits as the keyword has letters, or with four, all of them. */
function yearDigits(year: number, subject: Subject, pattern: Pattern): string {
  const count = pattern.keyword.length;
  const value = ofEra(year, subject);
  if (count === 1) return `${value % 10}`;
  return signed(
    count === 4 ? value : value % 10 ** count,
    count,
    pattern,
    ofEra(subject.year, subject),
  );
}

function yearDay({ interval, day, days }: Subject): number {
  return interval ? interval.months * DAYS_PER_MONTH + day : dayOfYear(days);
}

function century({ year, interval }: Subject): number {
  if (interval) return quotient(year, 100);
  return year > 0 ? Math.ceil(year / 100) : quotient(year, 100) - 1;
}

/**
 * The month, from 1 to 12, that RM shows. An interval's may be negative, or zero in whole years.
 */
function romanMonth({ year, month }: Subject): number {
  if (month !== 0) return month > 0 ? month : month + 13;
  return year > 0 ? 12 : 1;
}

function fraction({ microsecond }: Subject, places: number): string {
  return zeroPadded(quotient(microsecond, 10 ** (6 - places)), places);
}

/** The digits of a numeric pattern, or undefined if the pattern stands for a word. */
function numeral(subject: Subject, pattern: Pattern): string | undefined {
  const { year, month, day, hour, minute, second, days } = subject;
  const { keyword } = pattern;
  switch (keyword) {
    case 'HH':
    case 'HH12':
      return signed(hour % 12 || 12, 2, pattern, hour);
    case 'HH24':
      return signed(hour, 2, pattern);
    case 'MI':
      return signed(minute, 2, pattern);
    case 'SS':
      return signed(second, 2, pattern);
    case 'SSSS':
    case 'SSSSS':
      return `${hour * 3600 + minute * 60 + second}`;
    case 'MM':
      return signed(month, 2, pattern);
    case 'DD':
      return fixed(day, 2, pattern);
    case 'DDD':
      // The days of a very long interval wrap around at 32 bits.
      return fixed(yearDay(subject) | 0, 3, pattern);
    case 'IDDD':
      return fixed(days - isoYearStart(isoYear(days)) + 1, 3, pattern);
    case 'D':
    case 'ID':
      requireDate(subject);
      return `${keyword === 'D' ? weekday(days) + 1 : weekday(days) || 7}`;
    case 'W':
      return `${quotient(day - 1, 7) + 1}`;
    case 'WW':
      return fixed(quotient(yearDay(subject) - 1, 7) + 1, 2, pattern);
    case 'IW':
      return fixed(isoWeek(days), 2, pattern);
    case 'Q':
      return month === 0 ? '' : `${quotient(month - 1, 3) + 1}`;
    case 'CC':
      return signed(century(subject), 2, pattern);
    case 'J':
      return `${days + JULIAN_DAY_OF_EPOCH}`;
    case 'Y,YYY':
      return `${quotient(ofEra(year, subject), 1000)},${zeroPadded(ofEra(year, subject) % 1000, 3)}`;
    case 'YYYY':
    case 'YYY':
    case 'YY':
    case 'Y':
      return yearDigits(year, subject, pattern);
    case 'IYYY':
    case 'IYY':
    case 'IY':
    case 'I':
      return yearDigits(isoYear(days), subject, pattern);
    case 'MS':
      return fraction(subject, 3);
    case 'US':
      return fraction(subject, 6);
    default:
      return keyword.startsWith('FF') ? fraction(subject, Number(keyword[2])) : undefined;
  }
}

function inCaseOf(spelling: string, text: string): string {
  if (spelling[0] >= 'a') return text.toLowerCase();
  return spelling[1] >= 'a' ? text : text.toUpperCase();
}

function word(subject: Subject, { keyword, spelling, prefix }: Pattern): string {
  const { year, month, hour, days, zone, instant } = subject;
  const cased = (text: string): string => inCaseOf(spelling, text);
  const dotted = (text: string): string =>
    cased(keyword.includes('.') ? `${text[0]}.${text[1]}.` : text);
  if (keyword === 'FX') return '';
  if (/^[AP]\.?M/.test(keyword)) return dotted(hour % 24 >= 12 ? 'PM' : 'AM');
  if (keyword === 'RM') {
    if (month === 0 && year === 0) return '';
    return cased(toRoman(romanMonth(subject))).padEnd(prefix === 'FM' ? 0 : 4);
  }
  requireDate(subject);
  const offset = zone ? utcOffsetAt(instant, zone) : 0;
  const sign = offset < 0 ? '-' : '+';
  const hours = quotient(Math.abs(offset), 3600);
  const minutes = quotient(Math.abs(offset) % 3600, 60);
  switch (keyword) {
    case 'MONTH':
      return cased(MONTH_NAMES[month - 1]).padEnd(prefix ? 0 : NAME_WIDTH);
    case 'DAY':
      return cased(DAY_NAMES[weekday(days)]).padEnd(prefix ? 0 : NAME_WIDTH);
    case 'MON':
      return cased(MONTH_NAMES[month - 1]).slice(0, 3);
    case 'DY':
      return cased(DAY_NAMES[weekday(days)]).slice(0, 3);
    case 'TZ': {
      const abbreviation = zone?.abbreviationAt(wholeSeconds(instant)) ?? '';
      return spelling === 'tz' ? abbreviation.toLowerCase() : abbreviation;
    }
    case 'TZH':
      return sign + twoDigits(hours);
    case 'TZM':
      return twoDigits(minutes);
    case 'OF':
      return (
        sign +
        (prefix === 'FM' ? hours : twoDigits(hours)) +
        (offset % 3600 === 0 ? '' : `:${twoDigits(minutes)}`)
      );
    default:
      return dotted(year > 0 ? 'AD' : 'BC');
  }
}
