import { addWhole } from '../integer.js';
import type { Int8 } from '../value.js';
import {
  civilFromDays,
  clockOf,
  DAY_NAMES,
  dayOf,
  isInfinite,
  MONTH_NAMES,
  SECOND,
  timeOfDay,
  weekday,
  type CivilDate,
} from './calendar.js';
import { utcOffsetAt, wholeSeconds } from './local-time.js';
import type { DateStyle } from './settings.js';
import { formatOffset, twoDigits, type Zone } from './zones/zone.js';

export function formatInfinity(value: number): string {
  return value > 0 ? 'infinity' : '-infinity';
}

/** The point and digits of a fraction of a second, or the empty string for none. */
export function formatFraction(micros: number): string {
  return micros === 0 ? '' : `.${`${micros}`.padStart(6, '0').replace(/0+$/, '')}`;
}

export function formatTime(micros: number): string {
  const { hour, minute, second, microsecond } = clockOf(micros);
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${formatFraction(microsecond)}`;
}

function yearOfEra(year: number): string {
  return year >= 1000 ? `${year}` : `${year > 0 ? year : 1 - year}`.padStart(4, '0');
}

function era({ year }: CivilDate): string {
  return year > 0 ? '' : ' BC';
}

function numericDate(date: CivilDate, { output, order }: DateStyle): string {
  const year = yearOfEra(date.year);
  const month = twoDigits(date.month);
  const day = twoDigits(date.day);
  if (output === 'ISO') return `${year}-${month}-${day}`;
  if (output === 'German') return `${day}.${month}.${year}`;
  return (order === 'DMY' ? [day, month, year] : [month, day, year]).join(
    output === 'SQL' ? '/' : '-',
  );
}

export function formatDate(days: number, style: DateStyle): string {
  if (isInfinite(days)) return formatInfinity(days);
  const date = civilFromDays(days);
  return numericDate(date, style) + era(date);
}

/** Prints a `timestamptz` in `zone`, or a `timestamp` if none. `forJson` gives strict ISO 8601. */
export function formatTimestamp(
  timestamp: Int8,
  style: DateStyle,
  zone?: Zone,
  forJson = false,
): string {
  if (isInfinite(timestamp)) return formatInfinity(timestamp);
  const offset = zone ? utcOffsetAt(timestamp, zone) : 0;
  const local = addWhole(timestamp, offset * SECOND);
  const days = dayOf(local);
  const date = civilFromDays(days);
  const time = formatTime(timeOfDay(local));
  if (style.output === 'ISO') {
    return `${numericDate(date, style)}${forJson ? 'T' : ' '}${time}${zone ? formatOffset(offset, forJson) : ''}${era(date)}`;
  }
  const suffix =
    (zone ? ` ${zone.abbreviationAt(wholeSeconds(timestamp)).slice(0, 10)}` : '') + era(date);
  if (style.output !== 'Postgres') return `${numericDate(date, style)} ${time}${suffix}`;
  const month = MONTH_NAMES[date.month - 1].slice(0, 3);
  const day = twoDigits(date.day);
  const monthAndDay = style.order === 'DMY' ? `${day} ${month}` : `${month} ${day}`;
  return `${DAY_NAMES[weekday(days)].slice(0, 3)} ${monthAndDay} ${time} ${yearOfEra(date.year)}${suffix}`;
}
