import {
  civilFromDays,
  DAY,
  dayOf,
  daysInMonth,
  timeOfDay,
} from '../../types/datetime/calendar.js';
import { negateInterval, type Interval } from '../../types/datetime/interval/interval.js';
import { toLocal } from '../../types/datetime/local-time.js';
import { dateToTimestamp, infiniteDifference } from '../../types/datetime/timestamp.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import type { Int8 } from '../../types/value.js';
import { contextual, fn, type Family } from '../declare.js';
import { dateAt, startOfDay } from './conversion.js';
import { inGivenZone } from './zoned.js';

/** Subtracts field by field. A borrowed month is as long as the month of the earlier date. */
function age(later: Int8, earlier: Int8, zone?: Zone): Interval {
  const infinite = infiniteDifference(later, earlier);
  if (infinite) return infinite;
  if (later < earlier) return negateInterval(age(earlier, later, zone));
  const [to, from] = zone ? [toLocal(later, zone), toLocal(earlier, zone)] : [later, earlier];
  const end = civilFromDays(dayOf(to));
  const start = civilFromDays(dayOf(from));
  let micros = timeOfDay(to) - timeOfDay(from);
  let days = end.day - start.day;
  let months = (end.year - start.year) * 12 + end.month - start.month;
  for (; micros < 0; days--) micros += DAY;
  for (; days < 0; months--) days += daysInMonth(start.year, start.month);
  return { months, days, micros };
}

export const ages: Family = () => [
  fn('age(timestamp, timestamp) interval', age),
  fn('age(timestamptz, timestamptz) interval', inGivenZone(age)),
  fn(
    'age(timestamp) interval stable',
    contextual((cx, birth: Int8) =>
      age(dateToTimestamp(dateAt(cx.transactionTime, sessionZone(cx))), birth),
    ),
  ),
  fn(
    'age(timestamptz) interval stable',
    contextual((cx, birth: Int8) => {
      const zone = sessionZone(cx);
      return age(startOfDay(dateAt(cx.transactionTime, zone), zone), birth, zone);
    }),
  ),
];
