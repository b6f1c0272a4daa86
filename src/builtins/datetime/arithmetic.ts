import { js } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import { DAY, isInfinite, modulo, timeOfDay } from '../../types/datetime/calendar.js';
import { checkDate, FIRST_DATE, LAST_DATE } from '../../types/datetime/date.js';
import {
  addIntervals,
  divideInterval,
  justifyDays,
  justifyHours,
  justifyInterval,
  multiplyInterval,
  negateInterval,
  subtractIntervals,
  ZERO_INTERVAL,
  type Interval,
} from '../../types/datetime/interval/interval.js';
import { utcMicros, type ZonedTime } from '../../types/datetime/time.js';
import {
  addInterval,
  checkTimestamp,
  dateToTimestamp,
  isValidTimestamp,
  subtractTimestamps,
} from '../../types/datetime/timestamp.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { addWhole } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { associative } from '../aggregates/folding.js';
import { continuousPercentiles } from '../aggregates/ordered-set.js';
import { aggregate, fn, inlined, operator, type Declarations, type Family } from '../declare.js';
import { inGivenZone } from './zoned.js';

function addDays(date: number, days: number): number {
  return isInfinite(date) ? date : checkDate(date + days);
}

function subtractDates(a: number, b: number): number {
  if (isInfinite(a) || isInfinite(b))
    throw sqlError('datetime_field_overflow', 'cannot subtract infinite dates');
  return a - b;
}

export function subtractInterval(timestamp: Int8, interval: Interval, zone?: Zone): Int8 {
  return addInterval(timestamp, negateInterval(interval), zone);
}

/** Only the interval's time counts, and the result wraps round midnight. */
export function moveTime(micros: number, interval: Interval, direction: 1 | -1 = 1): number {
  if (isInfinite(interval.micros)) {
    const message =
      direction > 0
        ? 'cannot add infinite interval to time'
        : 'cannot subtract infinite interval from time';
    throw sqlError('datetime_field_overflow', message);
  }
  return modulo(micros + direction * timeOfDay(interval.micros), DAY);
}

function moveZonedTime(
  { micros, offset }: ZonedTime,
  interval: Interval,
  direction: 1 | -1 = 1,
): ZonedTime {
  return { micros: moveTime(micros, interval, direction), offset };
}

export function atTime(date: number, micros: number): Int8 {
  return isInfinite(date) ? date : checkTimestamp(addWhole(dateToTimestamp(date), micros));
}

function atZonedTime(date: number, time: ZonedTime): Int8 {
  const instant = isInfinite(date) ? date : addWhole(dateToTimestamp(date), utcMicros(time));
  if (!isValidTimestamp(instant))
    throw sqlError('datetime_field_overflow', 'date out of range for timestamp');
  return instant;
}

/** An addition in both orders. `names` are those of the two functions. */
function commuting<A, B>(
  names: readonly [string, string],
  left: string,
  right: string,
  result: string,
  add: (a: A, b: B) => unknown,
): Declarations {
  return [
    operator('+', `${names[0]}(${left}, ${right}) ${result}`, add),
    operator('+', `${names[1]}(${right}, ${left}) ${result}`, (b: B, a: A) => add(a, b)),
  ];
}

const dates: Family = () => [
  operator(
    '+',
    'date_pli(date, int4) date',
    inlined(addDays, ([date, days], locals) => {
      const sum = locals.add();
      return js`((${sum} = ${date} + ${days}) >= ${FIRST_DATE} && ${sum} <= ${LAST_DATE} ? ${sum} : ${addDays}(${date}, ${days}))`;
    }),
  ),
  operator('+', 'integer_pl_date(int4, date) date', (days: number, date: number) =>
    addDays(date, days),
  ),
  operator('-', 'date_mii(date, int4) date', (date: number, days: number) => addDays(date, -days)),
  operator('-', 'date_mi(date, date) int4', subtractDates),
  commuting(
    ['date_pl_interval', 'interval_pl_date'],
    'date',
    'interval',
    'timestamp',
    (date: number, interval: Interval) => addInterval(dateToTimestamp(date), interval),
  ),
  operator('-', 'date_mi_interval(date, interval) timestamp', (date: number, interval: Interval) =>
    subtractInterval(dateToTimestamp(date), interval),
  ),
  commuting(['datetime_pl', 'timedate_pl'], 'date', 'time', 'timestamp', atTime),
  commuting(['datetimetz_pl', 'timetzdate_pl'], 'date', 'timetz', 'timestamptz', atZonedTime),
  fn('timestamp(date, time) timestamp', atTime),
  fn('timestamptz(date, timetz) timestamptz', atZonedTime),
];

const times: Family = () => [
  commuting(['time_pl_interval', 'interval_pl_time'], 'time', 'interval', 'time', moveTime),
  commuting(
    ['timetz_pl_interval', 'interval_pl_timetz'],
    'timetz',
    'interval',
    'timetz',
    moveZonedTime,
  ),
  operator('-', 'time_mi_interval(time, interval) time', (time: number, interval: Interval) =>
    moveTime(time, interval, -1),
  ),
  operator(
    '-',
    'timetz_mi_interval(timetz, interval) timetz',
    (time: ZonedTime, interval: Interval) => moveZonedTime(time, interval, -1),
  ),
  operator('-', 'time_mi_time(time, time) interval', (a: number, b: number): Interval => ({
    months: 0,
    days: 0,
    micros: a - b,
  })),
];

const timestamps: Family = () => [
  commuting(
    ['timestamp_pl_interval', 'interval_pl_timestamp'],
    'timestamp',
    'interval',
    'timestamp',
    addInterval,
  ),
  operator('-', 'timestamp_mi_interval(timestamp, interval) timestamp', subtractInterval),
  operator('-', 'timestamp_mi(timestamp, timestamp) interval', subtractTimestamps),
  operator(
    '+',
    'timestamptz_pl_interval(timestamptz, interval) timestamptz stable',
    inGivenZone(addInterval),
  ),
  operator(
    '+',
    'interval_pl_timestamptz(interval, timestamptz) timestamptz stable',
    inGivenZone((interval: Interval, instant: Int8, zone) => addInterval(instant, interval, zone)),
  ),
  operator(
    '-',
    'timestamptz_mi_interval(timestamptz, interval) timestamptz stable',
    inGivenZone(subtractInterval),
  ),
  operator('-', 'timestamptz_mi(timestamptz, timestamptz) interval', subtractTimestamps),
  fn('date_add(timestamptz, interval) timestamptz stable', inGivenZone(addInterval)),
  fn('date_add(timestamptz, interval, text) timestamptz', inGivenZone(addInterval)),
  fn('date_subtract(timestamptz, interval) timestamptz stable', inGivenZone(subtractInterval)),
  fn('date_subtract(timestamptz, interval, text) timestamptz', inGivenZone(subtractInterval)),
];

const intervals: Family = () => [
  operator('+', 'interval_pl(interval, interval) interval', addIntervals),
  operator('-', 'interval_mi(interval, interval) interval', subtractIntervals),
  operator('-', 'interval_um(interval) interval', negateInterval),
  operator('*', 'interval_mul(interval, float8) interval', multiplyInterval),
  operator('*', 'mul_d_interval(float8, interval) interval', (factor: number, interval: Interval) =>
    multiplyInterval(interval, factor),
  ),
  operator('/', 'interval_div(interval, float8) interval', divideInterval),
  fn('justify_hours(interval) interval', justifyHours),
  fn('justify_days(interval) interval', justifyDays),
  fn('justify_interval(interval) interval', justifyInterval),
  aggregate('sum(interval) interval', associative(addIntervals)),
  aggregate('avg(interval) interval', {
    start: () => ({ sum: ZERO_INTERVAL, count: 0 }),
    step: ({ sum, count }, interval: Interval) => ({
      sum: addIntervals(sum, interval),
      count: count + 1,
    }),
    merge: (a, b) => ({ sum: addIntervals(a.sum, b.sum), count: a.count + b.count }),
    finish: ({ sum, count }) => (count === 0 ? null : divideInterval(sum, count)),
  }),
  continuousPercentiles<Interval>('interval', (low, high, proportion) =>
    addIntervals(multiplyInterval(subtractIntervals(high, low), proportion), low),
  ),
];

export const datetimeArithmetic: Family = () => [dates(), times(), timestamps(), intervals()];
