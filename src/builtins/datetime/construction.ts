import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { invalidParameter } from '../../types/data-errors.js';
import {
  DAY,
  daysFromCivil,
  daysInMonth,
  HOUR,
  isInfinite,
  MINUTE,
  scaled,
  SECOND,
  SECONDS_PER_DAY,
  UNIX_EPOCH_SECOND,
} from '../../types/datetime/calendar.js';
import { FIRST_DATE, LAST_DATE } from '../../types/datetime/date.js';
import { outOfRange, unknownZone } from '../../types/datetime/errors.js';
import { readOffset } from '../../types/datetime/input/numbers.js';
import {
  checkedInterval,
  fitsInt4,
  microsFromFloat,
  spanOf,
  type Interval,
} from '../../types/datetime/interval/interval.js';
import {
  addInterval,
  END_DAY,
  instantOf,
  isValidTimestamp,
} from '../../types/datetime/timestamp.js';
import { resolveWholeZone, resolveZone, sessionZone } from '../../types/datetime/zones/lookup.js';
import { fixedZone, type Zone } from '../../types/datetime/zones/zone.js';
import { checkedProduct, roundHalfEven } from '../../types/float/arithmetic.js';
import { formatFloat8 } from '../../types/float/text.js';
import { addWhole, fitsInt8, toInt8 } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

/** With `formatFloat8`, gives six significant digits. */
const SHORT_FLOAT = -9;

function padded(value: number | string): string {
  return `${value}`.padStart(2, '0');
}

function describeTime(hour: number, minute: number, second: number): string {
  return `${hour}:${padded(minute)}:${padded(formatFloat8(second, SHORT_FLOAT))}`;
}

function overflow(what: string, shown: string): SqlError {
  return sqlError('datetime_field_overflow', `${what} out of range: ${shown}`);
}

/** A negative year is BC. */
function makeDate(givenYear: number, month: number, day: number, shownYear?: number): number {
  const year = givenYear < 0 && fitsInt4(-givenYear) ? givenYear + 1 : givenYear;
  const isValid =
    givenYear !== 0 &&
    fitsInt4(-givenYear) &&
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    day <= daysInMonth(year, month);
  const days = daysFromCivil(year, month, day);
  if (isValid && days >= FIRST_DATE && days <= LAST_DATE) return days;
  throw overflow(
    isValid ? 'date' : 'date field value',
    `${shownYear ?? year}-${padded(month)}-${padded(day)}`,
  );
}

function makeTime(hour: number, minute: number, second: number): number {
  const fraction = roundHalfEven(second * SECOND);
  const micros = hour * HOUR + minute * MINUTE + fraction;
  if (
    hour >= 0 &&
    minute >= 0 &&
    minute < 60 &&
    fraction >= 0 &&
    fraction <= MINUTE &&
    micros <= DAY
  )
    return micros;
  throw overflow('time field value', describeTime(hour, minute, second));
}

type TimestampFields = [
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
];

function makeTimestamp(...[year, month, day, ...time]: TimestampFields): Int8 {
  const timestamp = scaled(makeDate(year, month, day, year), DAY, makeTime(...time));
  if (isValidTimestamp(timestamp)) return timestamp;
  throw overflow('timestamp', `${year}-${padded(month)}-${padded(day)} ${describeTime(...time)}`);
}

/** Unlike everywhere else that takes a zone's name, a bare offset counts eastward here. */
function offsetOrZone(name: string, cx: Context): Zone {
  if (/^\d/.test(name)) {
    const hint = 'Numeric time zones must have "-" or "+" as first character.';
    throw invalidParameter(`invalid input syntax for type numeric time zone: "${name}"`, { hint });
  }
  if (!/^[+-][\d:]*$/.test(name)) return resolveZone(name, cx);
  const displacement = (): SqlError => invalidParameter(`numeric time zone "${name}" out of range`);
  return fixedZone(readOffset(name, { displacement, syntax: () => unknownZone(name) }));
}

function makeInterval(
  years: number,
  months: number,
  weeks: number,
  days: number,
  hours: number,
  minutes: number,
  seconds: number,
): Interval {
  if (!Number.isFinite(seconds) || !fitsInt4(years * 12) || !fitsInt4(weeks * 7))
    throw outOfRange('interval');
  const micros = microsFromFloat(checkedProduct(seconds * SECOND, seconds, SECOND));
  if (!fitsInt8(micros)) throw outOfRange('interval');
  return checkedInterval(
    years * 12 + months,
    weeks * 7 + days,
    addWhole(scaled(hours * 60 + minutes, MINUTE), micros),
  );
}

function fromUnixTime(seconds: number): Int8 {
  if (Number.isNaN(seconds)) throw sqlError('datetime_field_overflow', 'timestamp cannot be NaN');
  if (isInfinite(seconds)) return seconds;
  const since2000 = seconds + UNIX_EPOCH_SECOND;
  if (since2000 < FIRST_DATE * SECONDS_PER_DAY || since2000 >= END_DAY * SECONDS_PER_DAY) {
    throw outOfRange('timestamp', formatFloat8(seconds, SHORT_FLOAT));
  }
  return toInt8(roundHalfEven(since2000 * SECOND));
}

function* series(
  cx: Context,
  start: Int8,
  stop: Int8,
  step: Interval,
  zone?: Zone,
): Iterable<Int8> {
  const span = spanOf(step);
  if (span === 0) throw invalidParameter('step size cannot equal zero');
  if (isInfinite(span)) throw invalidParameter('step size cannot be infinite');
  for (
    let current = start;
    span > 0 ? current <= stop : current >= stop;
    current = addInterval(current, step, zone)
  ) {
    cx.tick();
    yield current;
  }
}

const zonedSeries = contextual((cx, start: Int8, stop: Int8, step: Interval, zone?: string) =>
  series(cx, start, stop, step, zone === undefined ? sessionZone(cx) : resolveWholeZone(zone, cx)),
);

const FIELDS = 'year int4, month int4, mday int4, hour int4, min int4, sec float8';

export const datetimeConstruction: Family = () => [
  fn('make_date(year int4, month int4, day int4) date', makeDate),
  fn('make_time(hour int4, min int4, sec float8) time', makeTime),
  fn(`make_timestamp(${FIELDS}) timestamp`, makeTimestamp),
  fn(
    `make_timestamptz(${FIELDS}) timestamptz stable`,
    contextual((cx, ...fields: TimestampFields) =>
      instantOf(makeTimestamp(...fields), sessionZone(cx)),
    ),
  ),
  fn(
    `make_timestamptz(${FIELDS}, timezone text) timestamptz stable`,
    contextual(
      (cx, ...[year, month, day, hour, minute, second, zone]: [...TimestampFields, string]) =>
        instantOf(makeTimestamp(year, month, day, hour, minute, second), offsetOrZone(zone, cx)),
    ),
  ),
  fn(
    'make_interval(years int4 = 0, months int4 = 0, weeks int4 = 0, days int4 = 0, hours int4 = 0, mins int4 = 0, secs float8 = 0) interval',
    makeInterval,
  ),
  fn('to_timestamp(float8) timestamptz', fromUnixTime),
  fn('generate_series(timestamp, timestamp, interval) setof timestamp', contextual(series)),
  fn('generate_series(timestamptz, timestamptz, interval) setof timestamptz stable', zonedSeries),
  fn('generate_series(timestamptz, timestamptz, interval, text) setof timestamptz', zonedSeries),
];
