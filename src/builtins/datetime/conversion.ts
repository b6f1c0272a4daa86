import type { Native } from '../../catalog/native.js';
import { js } from '../../codegen/code.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { invalidParameter } from '../../types/data-errors.js';
import {
  DAY,
  dayOf,
  isInfinite,
  modulo,
  SECOND,
  SECONDS_PER_DAY,
  timeOfDay,
} from '../../types/datetime/calendar.js';
import { checkDate } from '../../types/datetime/date.js';
import { divideMicros, type Interval } from '../../types/datetime/interval/interval.js';
import { INTERVAL } from '../../types/datetime/interval/type.js';
import { fromLocal, toLocal, utcOffsetAt } from '../../types/datetime/local-time.js';
import { utcMicros, type ZonedTime } from '../../types/datetime/time.js';
import {
  dateToTimestamp,
  instantOf,
  isValidTimestamp,
  localTimestamp,
} from '../../types/datetime/timestamp.js';
import { resolveZone, sessionZone } from '../../types/datetime/zones/lookup.js';
import { fixedZone, offsetAtLocal, type Zone } from '../../types/datetime/zones/zone.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import {
  cast,
  contextual,
  fn,
  generic,
  inlined,
  type Declarations,
  type Family,
} from '../declare.js';
import { atTime } from './arithmetic.js';
import { inGivenZone, inSessionZone } from './zoned.js';

/** The microseconds in fewer days than this are a safe integer. */
const SAFE_DAYS = 100_000;

function dateOf(timestamp: Int8): number {
  return isInfinite(timestamp) ? timestamp : dayOf(timestamp);
}

export function dateAt(instant: Int8, zone: Zone): number {
  return isInfinite(instant) ? instant : checkDate(dayOf(toLocal(instant, zone)));
}

export function zonedTimeAt(instant: Int8, zone: Zone): ZonedTime | null {
  return isInfinite(instant)
    ? null
    : { micros: timeOfDay(toLocal(instant, zone)), offset: utcOffsetAt(instant, zone) };
}

export function startOfDay(date: number, zone: Zone): Int8 {
  const instant = isInfinite(date) ? date : fromLocal(dateToTimestamp(date), zone);
  if (!isValidTimestamp(instant))
    throw sqlError('datetime_field_overflow', 'date out of range for timestamp');
  return instant;
}

function timeToday(cx: Context, micros: number): ZonedTime {
  const zone = sessionZone(cx);
  return {
    micros,
    offset: offsetAtLocal(
      zone,
      dateAt(cx.transactionTime, zone) * SECONDS_PER_DAY + Math.floor(micros / SECOND),
    ),
  };
}

function intervalToTime({ micros }: Interval): number {
  if (isInfinite(micros))
    throw sqlError('datetime_field_overflow', 'cannot convert infinite interval to time');
  return timeOfDay(micros);
}

function intervalZone(offset: Interval, cx: Context): Zone {
  const invalid = (requirement: string): SqlError =>
    invalidParameter(`interval time zone "${INTERVAL.format(offset, cx)}" must ${requirement}`);
  if (isInfinite(offset.micros)) throw invalid('be finite');
  if (offset.months !== 0 || offset.days !== 0) throw invalid('not include months or days');
  return fixedZone(divideMicros(offset.micros, SECOND)[0] | 0);
}

/** AT TIME ZONE with a name or an interval, and AT LOCAL. */
function atTimeZone<T extends Int8 | ZonedTime>(
  from: string,
  to: string,
  convert: (value: T, zone: Zone, cx: Context) => unknown,
): Declarations {
  const via = <Given>(zoneOf: (given: Given, cx: Context) => Zone): Native =>
    contextual((cx, given: Given, value: T) =>
      isInfinite(value as Int8) ? value : convert(value, zoneOf(given, cx), cx),
    );
  return [
    fn(`timezone(text, ${from}) ${to} ${from === 'timetz' ? 'stable' : ''}`, via(resolveZone)),
    fn(`timezone(interval, ${from}) ${to}`, via(intervalZone)),
    fn(
      `timezone(${from}) ${to} stable`,
      contextual((cx, value: T) => convert(value, sessionZone(cx), cx)),
    ),
  ];
}

export const datetimeConversion: Family = () => [
  cast(
    'date',
    'timestamp',
    'implicit',
    inlined(
      dateToTimestamp,
      ([days]) =>
        js`Math.abs(${days}) < ${SAFE_DAYS} ? ${days} * ${DAY} : ${dateToTimestamp}(${days})`,
    ),
  ),
  cast('date', 'timestamptz', 'implicit', inSessionZone(startOfDay), 'stable'),
  cast(
    'timestamp',
    'date',
    'assignment',
    inlined(
      dateOf,
      ([timestamp]) =>
        js`typeof ${timestamp} === 'number' && Math.abs(${timestamp}) < Infinity ? Math.floor(${timestamp} / ${DAY}) | 0 : ${dateOf}(${timestamp})`,
    ),
  ),
  cast('timestamp', 'time', 'assignment', (timestamp: Int8) =>
    isInfinite(timestamp) ? null : timeOfDay(timestamp),
  ),
  cast('timestamp', 'timestamptz', 'implicit', inSessionZone(instantOf), 'stable'),
  cast('timestamptz', 'date', 'assignment', inSessionZone(dateAt), 'stable'),
  cast(
    'timestamptz',
    'time',
    'assignment',
    inSessionZone((instant: Int8, zone) => zonedTimeAt(instant, zone)?.micros ?? null),
    'stable',
  ),
  cast('timestamptz', 'timetz', 'assignment', inSessionZone(zonedTimeAt), 'stable'),
  cast('timestamptz', 'timestamp', 'assignment', inSessionZone(localTimestamp), 'stable'),
  cast('time', 'timetz', 'implicit', contextual(timeToday), 'stable'),
  cast('time', 'interval', 'implicit', (micros: number): Interval => ({
    months: 0,
    days: 0,
    micros,
  })),
  cast('timetz', 'time', 'assignment', ({ micros }: ZonedTime) => micros),
  cast('interval', 'time', 'assignment', intervalToTime),
  ['time', 'timetz', 'timestamp', 'timestamptz', 'interval'].map((type) =>
    fn(
      `${type}(${type}, int4) ${type}`,
      generic(
        ({ resultType }) =>
          (value: never, typmod: number) =>
            resultType.modifiers!.apply(value, typmod, true),
      ),
    ),
  ),
  fn(
    'timestamptz(date, time) timestamptz stable',
    inGivenZone((date: number, time: number, zone) => instantOf(atTime(date, time), zone)),
  ),
  atTimeZone('timestamp', 'timestamptz', instantOf),
  atTimeZone('timestamptz', 'timestamp', localTimestamp),
  atTimeZone('timetz', 'timetz', (time: ZonedTime, zone, cx): ZonedTime => {
    const offset = utcOffsetAt(cx.transactionTime, zone);
    return { micros: modulo(utcMicros(time) + offset * SECOND, DAY), offset };
  }),
];
