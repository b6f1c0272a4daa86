import { sqlError } from '../../errors/sql-error.js';
import type { Environment } from '../environment.js';
import { addWhole } from '../integer.js';
import { TYPE } from '../oids.js';
import { compareNatively, identityKey } from '../ordering.js';
import type { Type } from '../type.js';
import type { Int8 } from '../value.js';
import {
  addMonths,
  DAY,
  dayOf,
  isInfinite,
  negated,
  quotient,
  roundMicros,
  scaled,
  SECOND,
  timeOfDay,
  UNIX_EPOCH_DAY,
} from './calendar.js';
import { FIRST_DATE } from './date.js';
import { outOfRange } from './errors.js';
import { readIso } from './input/iso.js';
import { readDateTime } from './input/reader.js';
import {
  checkedInterval,
  infiniteInterval,
  justifyHours,
  type Interval,
} from './interval/interval.js';
import { fromLocal, toLocal } from './local-time.js';
import { formatTimestamp } from './output.js';
import { precisionModifiers } from './precision.js';
import { dateStyle } from './settings.js';
import { sessionZone } from './zones/lookup.js';
import type { Zone } from './zones/zone.js';

export const UNIX_EPOCH = UNIX_EPOCH_DAY * DAY;

/** 294277-01-01, the first day that is too late. */
export const END_DAY = 106_751_983;
const FIRST_TIMESTAMP = BigInt(FIRST_DATE) * BigInt(DAY);
const END_TIMESTAMP = BigInt(END_DAY) * BigInt(DAY);

/** Whatever is small enough to be a number is in range. */
export function isValidTimestamp(timestamp: Int8): boolean {
  return (
    typeof timestamp === 'number' || (timestamp >= FIRST_TIMESTAMP && timestamp < END_TIMESTAMP)
  );
}

export function checkTimestamp(timestamp: Int8, input?: string): Int8 {
  if (isValidTimestamp(timestamp)) return timestamp;
  throw outOfRange('timestamp', input);
}

export function timestampFromEpochMilliseconds(milliseconds: number): Int8 {
  const whole = Math.floor(milliseconds);
  return scaled(whole, 1000, UNIX_EPOCH + Math.round((milliseconds - whole) * 1000));
}

/** From `timestamptz` to `timestamp`. */
export function localTimestamp(instant: Int8, zone: Zone): Int8 {
  return isInfinite(instant) ? instant : checkTimestamp(toLocal(instant, zone));
}

/** From `timestamp` to `timestamptz`. */
export function instantOf(local: Int8, zone: Zone): Int8 {
  return isInfinite(local) ? local : checkTimestamp(fromLocal(local, zone));
}

export function dateToTimestamp(days: number): Int8 {
  if (isInfinite(days)) return days;
  if (days >= END_DAY) throw sqlError('datetime_field_overflow', 'date out of range for timestamp');
  return scaled(days, DAY);
}

/** Months and days move the wall clock of `zone`, if there is one; the rest is elapsed time. */
export function addInterval(timestamp: Int8, interval: Interval, zone?: Zone): Int8 {
  const { months, days, micros } = interval;
  const offset = zone === undefined ? 0 : zone.fixedOffset;
  // Within a century or so of 2000, doubles are exact and no step can go out of range.
  const isNear = typeof timestamp === 'number' && Math.abs(timestamp) < 2 ** 52;
  const isShort =
    typeof micros === 'number' &&
    Math.abs(micros) < 2 ** 50 &&
    Math.abs(months) + Math.abs(days) / 30 < 1200;
  if (!isNear || !isShort || offset === undefined)
    return addIntervalInSteps(timestamp, interval, zone);
  if (months === 0) return timestamp + days * DAY + micros;
  const day = Math.floor((timestamp + offset * SECOND) / DAY) | 0;
  return timestamp + (addMonths(day, months) - day + days) * DAY + micros;
}

/** The general case of `addInterval`: for any values, with each step checked for overflow. */
export function addIntervalInSteps(
  timestamp: Int8,
  { months, days, micros }: Interval,
  zone?: Zone,
): Int8 {
  if (isInfinite(micros)) {
    if (timestamp === -micros) throw outOfRange('timestamp');
    return micros;
  }
  if (isInfinite(timestamp)) return timestamp;
  if (months !== 0) timestamp = moveDate(timestamp, addMonths, months, zone);
  if (days !== 0) timestamp = moveDate(timestamp, addDays, days, zone);
  return checkTimestamp(addWhole(timestamp, micros));
}

function addDays(day: number, count: number): number {
  return day + count;
}

function moveDate(
  timestamp: Int8,
  move: typeof addDays,
  count: number,
  zone: Zone | undefined,
): Int8 {
  const local = zone ? toLocal(timestamp, zone) : timestamp;
  const moved = scaled(move(dayOf(local), count), DAY, timeOfDay(local));
  return checkTimestamp(zone ? fromLocal(moved, zone) : moved);
}

/** The difference of two timestamps if either is infinite, and otherwise `undefined`. */
export function infiniteDifference(a: Int8, b: Int8): Interval | undefined {
  if (!isInfinite(a) && !isInfinite(b)) return undefined;
  if (a === b) throw outOfRange('interval');
  return infiniteInterval(a > b ? 1 : -1);
}

export function subtractTimestamps(a: Int8, b: Int8): Interval {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) < 2 ** 53) {
    const days = quotient(a - b, DAY) | 0;
    return { months: 0, days, micros: a - b - days * DAY };
  }
  return infiniteDifference(a, b) ?? justifyHours(checkedInterval(0, 0, addWhole(a, negated(b))));
}

function parseTimestamp(
  text: string,
  typeName: string,
  env: Environment,
  defaultZone?: Zone,
): Int8 {
  const reading = readIso(text) ?? readDateTime(text, typeName, env);
  if (reading === 'epoch') return UNIX_EPOCH;
  if (typeof reading === 'string') return reading === 'infinity' ? Infinity : -Infinity;
  const local = scaled(reading.days, DAY, reading.micros);
  return checkTimestamp(defaultZone ? fromLocal(local, reading.zone ?? defaultZone) : local, text);
}

const COMMON = {
  kind: 'base',
  category: 'D',
  length: 8,
  compare: compareNatively,
  key: identityKey,
  primitive: true,
} as const;

/** Microseconds since 2000-01-01, or an infinity. */
export const TIMESTAMP: Type<Int8> = {
  ...COMMON,
  oid: TYPE.timestamp,
  name: 'timestamp',
  array: 1115,
  parse: (text, env) => parseTimestamp(text, 'timestamp', env),
  format: (timestamp, env) => formatTimestamp(timestamp, dateStyle(env)),
  modifiers: precisionModifiers('TIMESTAMP%', roundMicros),
};

/** Microseconds since 2000-01-01 00:00 UTC, or an infinity. */
export const TIMESTAMPTZ: Type<Int8> = {
  ...COMMON,
  oid: TYPE.timestamptz,
  name: 'timestamptz',
  array: 1185,
  preferred: true,
  parse: (text, env) => parseTimestamp(text, 'timestamp with time zone', env, sessionZone(env)),
  format: (instant, env) => formatTimestamp(instant, dateStyle(env), sessionZone(env)),
  modifiers: precisionModifiers('TIMESTAMP% WITH TIME ZONE', roundMicros),
};
