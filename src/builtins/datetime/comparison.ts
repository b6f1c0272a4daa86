import { DAY, dayOf, isInfinite, scaled, SECOND } from '../../types/datetime/calendar.js';
import {
  addIntervals,
  compareIntervals,
  spanOf,
  subtractIntervals,
  type Interval,
} from '../../types/datetime/interval/interval.js';
import { fromLocal, utcOffsetAt } from '../../types/datetime/local-time.js';
import { compareZonedTimes, type ZonedTime } from '../../types/datetime/time.js';
import { addInterval, dateToTimestamp } from '../../types/datetime/timestamp.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import type { Environment } from '../../types/environment.js';
import type { Span } from '../../types/indexing.js';
import { addWhole } from '../../types/integer.js';
import { compareNatively } from '../../types/ordering.js';
import type { Comparator } from '../../types/type.js';
import type { Int8 } from '../../types/value.js';
import { bySpansAround, comparisons, mixedComparisons } from '../comparisons.js';
import type { Context } from '../context.js';
import { contextual, fn, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { invalidFrameOffset } from '../numbers/in-range.js';
import { moveTime, subtractInterval } from './arithmetic.js';

const POINT_TYPES = ['date', 'timestamp', 'timestamptz'] as const;
type PointType = (typeof POINT_TYPES)[number];

/**
 * The value as a timestamp, in UTC if there is a zone. Its range is not checked, since comparing
 * must not fail.
 */
function comparable(type: PointType, value: Int8, zone: Zone | undefined): Int8 {
  if (type === 'timestamptz' || isInfinite(value)) return value;
  const local = type === 'date' ? scaled(Number(value), DAY) : value;
  return zone ? fromLocal(local, zone) : local;
}

/**
 * The values of a type that may be equal to a result of `comparable`. Near a change of offset, local
 * times are not in the order of their instants, so the offsets on both sides of it are allowed for.
 */
function valuesAround(type: PointType, point: Int8, zone: Zone | undefined): Span {
  if (type === 'timestamptz' || isInfinite(point)) return { low: point, high: point };
  const offsets = [-DAY, 0, DAY].map((shift) =>
    zone ? utcOffsetAt(addWhole(point, shift), zone) : 0,
  );
  const low = addWhole(point, Math.min(...offsets) * SECOND);
  const high = addWhole(point, Math.max(...offsets) * SECOND);
  return type === 'date' ? { low: dayOf(low), high: dayOf(high) } : { low, high };
}

function acrossTypes(left: PointType, right: PointType): Declarations {
  const isZoned = left === 'timestamptz' || right === 'timestamptz';
  const compare = (cx: Context, a: Int8, b: Int8): number => {
    const zone = isZoned ? sessionZone(cx) : undefined;
    return compareNatively(comparable(left, a, zone), comparable(right, b, zone));
  };
  const around = (operand: number, other: Int8, env: Environment): Span => {
    const [indexed, given] = operand === 0 ? [left, right] : [right, left];
    const zone = isZoned ? sessionZone(env) : undefined;
    return valuesAround(indexed, comparable(given, other, zone), zone);
  };
  const traits = isZoned ? 'stable' : '';
  return [
    mixedComparisons(
      (suffix) => `${left}_${suffix}_${right}`,
      `${left}, ${right}`,
      compare,
      traits,
      (symbol) => bySpansAround(symbol, around),
    ),
    fn(`${left}_cmp_${right}(${left}, ${right}) int4 ${traits}`, contextual(compare)),
  ];
}

/** A period's ends may come in either order. If one is null, the other is taken for the start. */
function overlap<T>(
  compare: Comparator<T>,
  first: readonly (T | null)[],
  second: readonly (T | null)[],
): boolean | null {
  const [a, b] = [first, second].map((ends) => ends.filter((end) => end !== null).sort(compare));
  if (a.length === 0 || b.length === 0) return null;
  const order = compare(a[0], b[0]);
  const [earlier, later] = order < 0 ? [a, b] : [b, a];
  if (order !== 0 && earlier.length === 2 && compare(later[0], earlier[1]) < 0) return true;
  return a.length === 2 && b.length === 2 ? order === 0 : null;
}

/** A period is given by its end or, if the type has `add`, by its length. */
function overlaps<T>(
  type: string,
  compare: Comparator<T>,
  add?: (cx: Context, start: T, length: Interval) => T,
): Declarations {
  const endTypes = add ? [type, 'interval'] : [type];
  const period = (cx: Context, endType: string, start: T | null, end: T | null): (T | null)[] => {
    if (!add || endType === type) return [start, end];
    return [start, start === null || end === null ? null : add(cx, start, end as Interval)];
  };
  return endTypes.map((first) =>
    endTypes.map((second) => {
      const isStable = type === 'timestamptz' && (first !== type || second !== type);
      return fn(
        `overlaps(${type}, ${first}, ${type}, ${second}) bool nonstrict ${isStable ? 'stable' : ''}`,
        contextual((cx, a: T, aEnd: T, b: T, bEnd: T) =>
          overlap(compare, period(cx, first, a, aEnd), period(cx, second, b, bEnd)),
        ),
      );
    }),
  );
}

/**
 * Compares a value with `base` moved by an offset. Zero where an infinite offset meets the
 * opposite infinity, which puts every value in the frame.
 */
type FrameOrder<T> = (
  cx: Context,
  value: T,
  base: T,
  offset: Interval,
  preceding: boolean,
) => number;

function inRange<T>(type: string, order: FrameOrder<T>): Declarations {
  const isTime = type === 'time' || type === 'timetz';
  const body = contextual(
    (cx, value: T, base: T, offset: Interval, preceding: boolean, less: boolean) => {
      if ((isTime ? offset.micros : spanOf(offset)) < 0) throw invalidFrameOffset();
      return order(cx, value, base, offset, preceding) * (less ? 1 : -1) <= 0;
    },
  );
  return [
    fn(
      `in_range(${type}, ${type}, interval, bool, bool) bool ${type === 'timestamptz' ? 'stable' : ''}`,
      body,
    ),
  ];
}

function cancelsOut(base: Int8, offset: Interval, preceding: boolean): boolean {
  return isInfinite(offset.micros) && base === (preceding ? Infinity : -Infinity);
}

function timestampFrameOrder(
  value: Int8,
  base: Int8,
  offset: Interval,
  preceding: boolean,
  zone?: Zone,
): number {
  if (cancelsOut(base, offset, preceding)) return 0;
  return compareNatively(value, (preceding ? subtractInterval : addInterval)(base, offset, zone));
}

function unwrapped(micros: number, offset: Interval, preceding: boolean): number {
  return micros + Number(offset.micros) * (preceding ? -1 : 1);
}

const frames: Family = () => [
  inRange<Int8>('timestamp', (_, ...args) => timestampFrameOrder(...args)),
  inRange<Int8>('timestamptz', (cx, ...args) => timestampFrameOrder(...args, sessionZone(cx))),
  inRange<number>('date', (_, value, base, ...rest) =>
    timestampFrameOrder(dateToTimestamp(value), dateToTimestamp(base), ...rest),
  ),
  inRange<number>('time', (_, value, ...rest) => value - unwrapped(...rest)),
  inRange<ZonedTime>('timetz', (_, value, base, ...rest) =>
    compareZonedTimes(value, { ...base, micros: unwrapped(base.micros, ...rest) }),
  ),
  inRange<Interval>('interval', (_, value, base, offset, preceding) =>
    cancelsOut(base.micros, offset, preceding)
      ? 0
      : compareIntervals(value, (preceding ? subtractIntervals : addIntervals)(base, offset)),
  ),
];

export const datetimeComparison: Family = () => [
  [...POINT_TYPES, 'time', 'timetz', 'interval'].map((type) => [
    comparisons(`${type}_`, type, type, { nativeOrder: type !== 'timetz' && type !== 'interval' }),
    threeWayComparison(`${type}_cmp`, type),
    extremes(type, `${type}_`),
  ]),
  POINT_TYPES.map((left) => [
    POINT_TYPES.filter((right) => right !== left).map((right) => acrossTypes(left, right)),
    fn(`isfinite(${left}) bool`, (value: Int8) => !isInfinite(value)),
  ]),
  fn('isfinite(interval) bool', ({ micros }: Interval) => !isInfinite(micros)),
  overlaps<Int8>('timestamp', compareNatively, (_, start, length) => addInterval(start, length)),
  overlaps<Int8>('timestamptz', compareNatively, (cx, start, length) =>
    addInterval(start, length, sessionZone(cx)),
  ),
  overlaps<number>('time', compareNatively, (_, start, length) => moveTime(start, length)),
  overlaps('timetz', compareZonedTimes),
  frames(),
];
