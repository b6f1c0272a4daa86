import {
  civilFromDays,
  DAY,
  daysFromCivil,
  daysInMonth,
  HOUR,
  isoYearStart,
  JULIAN_DAY_OF_EPOCH,
  MINUTE,
  quotient,
  roundMicros,
  scaled,
  SECOND,
  type CivilDate,
} from '../../../types/datetime/calendar.js';
import { checkDate } from '../../../types/datetime/date.js';
import { InputErrors } from '../../../types/datetime/errors.js';
import { MAX_ZONE_HOURS } from '../../../types/datetime/input/numbers.js';
import { fitsInt4 } from '../../../types/datetime/interval/interval.js';
import { instantOf } from '../../../types/datetime/timestamp.js';
import { sessionZone } from '../../../types/datetime/zones/lookup.js';
import { fixedZone, type Zone } from '../../../types/datetime/zones/zone.js';
import type { Environment } from '../../../types/environment.js';
import type { Int8 } from '../../../types/value.js';
import { formatError, scanWithTemplate, type Findings } from './scanner.js';

export function toDate(env: Environment, text: string, format: string): number {
  return checkDate(read(env, text, format).days, text);
}

export function toTimestamp(env: Environment, text: string, format: string): Int8 {
  const { days, micros, zone, precision } = read(env, text, format);
  return roundMicros(instantOf(scaled(days, DAY, micros), zone ?? sessionZone(env)), precision);
}

function read(
  env: Environment,
  text: string,
  format: string,
): { days: number; micros: number; zone?: Zone; precision: number } {
  const found = scanWithTemplate(text, format, env);
  const errors = new InputErrors(text, 'timestamp');
  const micros = timeIn(found, errors);
  return {
    days: dateIn(found, errors),
    micros,
    zone: zoneIn(found, errors),
    precision: found.precision,
  };
}

function isWithin(value: number, limit: number): boolean {
  return value >= 0 && value < limit;
}

function timeIn(found: Findings, errors: InputErrors): number {
  let hour = found.hour || quotient(found.secondOfDay, 3600);
  const minute = found.minute || quotient(found.secondOfDay % 3600, 60);
  const second = found.second || found.secondOfDay % 60;
  const fraction = found.millisecond * 1000 + found.microsecond;
  if (found.isTwelveHour) {
    if (hour < 1 || hour > 12) {
      const hint = 'Use the 24-hour clock, or give an hour between 1 and 12.';
      throw formatError(`hour "${hour}" is invalid for the 12-hour clock`, undefined, hint);
    }
    hour = (hour % 12) + found.pm * 12;
  }
  if (
    !isWithin(hour, 24) ||
    !isWithin(minute, 60) ||
    !isWithin(second, 60) ||
    !isWithin(fraction, SECOND)
  )
    throw errors.field();
  return hour * HOUR + minute * MINUTE + second * SECOND + fraction;
}

function zoneIn(
  { zone, zoneSign, zoneHour, zoneMinute }: Findings,
  errors: InputErrors,
): Zone | undefined {
  if (zoneSign === 0) return zone;
  if (!isWithin(zoneHour, MAX_ZONE_HOURS + 1) || !isWithin(zoneMinute, 60))
    throw errors.displacement();
  return fixedZone(zoneSign * (zoneHour * 3600 + zoneMinute * 60));
}

/** Year 0 is 1 BC, which is also what a text without a year gets. */
function yearIn({ year, century, yearDigits, bc }: Findings): number {
  if (year !== 0 && (century === 0 || yearDigits > 2)) {
    const signed = bc ? -year : year;
    return signed < 0 ? signed + 1 : signed;
  }
  if (century === 0) return 0;
  const signed = bc ? -century : century;
  if (year === 0) return (signed > 0 ? signed - 1 : signed) * 100 + 1;
  const within = year % 100 || 100;
  return signed > 0 ? (signed - 1) * 100 + within : (signed + 1) * 100 - within + 1;
}

function dateIn(found: Findings, errors: InputErrors): number {
  const isIso = found.convention === 'iso';
  let date: CivilDate = { year: yearIn(found), month: 1, day: 1 };
  if (!fitsInt4(date.year)) throw errors.field();
  if (found.julianDay) date = civilFromDays(found.julianDay - JULIAN_DAY_OF_EPOCH);
  if (found.week && isIso) {
    date = civilFromDays(
      isoYearStart(date.year) +
        (found.week - 1) * 7 +
        (found.weekday ? (found.weekday + 5) % 7 : 0),
    );
  }
  const dayOfYear = found.week && !isIso ? found.week * 7 - 6 : found.dayOfYear;
  date = {
    year: date.year,
    month: found.month || date.month,
    day: (found.weekOfMonth ? found.weekOfMonth * 7 - 6 : found.day) || date.day,
  };
  if (dayOfYear && (date.month <= 1 || date.day <= 1)) {
    if (date.year === 0 && !found.bc)
      throw formatError('cannot calculate day of year without year information');
    if (isIso) return isoYearStart(date.year) + dayOfYear - 1;
    const counted = civilFromDays(daysFromCivil(date.year, 1, dayOfYear));
    if (counted.year !== date.year) throw errors.field();
    date = {
      year: date.year,
      month: date.month > 1 ? date.month : counted.month,
      day: date.day > 1 ? date.day : counted.day,
    };
  }
  const { year, month, day } = date;
  const hasYear = found.year || found.century || found.julianDay;
  if (month < 1 || month > 12 || day < 1 || day > (hasYear ? daysInMonth(year, month) : 31))
    throw errors.field();
  return daysFromCivil(year, month, day);
}
