import { sqlError } from '../../errors/sql-error.js';
import {
  civilFromDays,
  DAY,
  dayOf,
  daysFromCivil,
  HOUR,
  isInfinite,
  MINUTE,
  modulo,
  mondayOf,
  negated,
  scaled,
  SECOND,
  timeOfDay,
} from '../../types/datetime/calendar.js';
import { outOfRange } from '../../types/datetime/errors.js';
import {
  checkedInterval,
  divideMicros,
  spanOf,
  type Interval,
} from '../../types/datetime/interval/interval.js';
import { fromLocal, toLocal } from '../../types/datetime/local-time.js';
import { checkTimestamp } from '../../types/datetime/timestamp.js';
import { findUnit, type Unit } from '../../types/datetime/units.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { addWhole, fitsInt8, remainderWhole } from '../../types/integer.js';
import { cacheRecent } from '../../types/recent-cache.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Family } from '../declare.js';
import { unitError } from './unit-errors.js';
import { inGivenZone } from './zoned.js';

const MICROS: Partial<Record<Unit, number>> = {
  microsecond: 1,
  millisecond: 1000,
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
};
const MONTHS: Partial<Record<Unit, number>> = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12000,
};

/** A unit, with its length in microseconds or in months. Days and weeks have 0 for both. */
interface Grain {
  readonly unit: Unit | undefined;
  readonly isUsable: boolean;
  readonly micros: number;
  readonly months: number;
}

const grainNamed = cacheRecent(16, (name): Grain => {
  const unit = findUnit(name.toLowerCase());
  if (!unit || unit.startsWith('timezone')) return { unit, isUsable: false, micros: 0, months: 0 };
  return { unit, isUsable: true, micros: MICROS[unit] ?? 0, months: MONTHS[unit] ?? 0 };
});

function firstDay(days: number, { unit, months: span }: Grain): number {
  if (!span) return unit === 'week' ? mondayOf(days) : days;
  const { year, month, day } = civilFromDays(days);
  if (span === 1) return days - day + 1;
  if (span <= 12) return daysFromCivil(year, month - ((month - 1) % span), 1);
  // Centuries and millennia begin with the year 1, but decades with the year 0.
  const origin = span > 120 ? 12 : 0;
  const months = origin + Math.floor((year * 12 + month - 1 - origin) / span) * span;
  return daysFromCivil(Math.floor(months / 12), modulo(months, 12) + 1, 1);
}

/** Units under a day keep the zone's offset, even in an hour that occurs twice. */
function truncate(name: string, timestamp: Int8, zone?: Zone): Int8 {
  const grain = grainNamed(name);
  if (!grain.isUsable)
    throw unitError(name, zone ? 'timestamptz' : 'timestamp', grain.unit !== undefined);
  if (isInfinite(timestamp)) return timestamp;
  const local = zone ? toLocal(timestamp, zone) : timestamp;
  if (grain.micros)
    return checkTimestamp(addWhole(timestamp, 0 - modulo(timeOfDay(local), grain.micros)));
  const start = scaled(firstDay(dayOf(local), grain), DAY);
  return checkTimestamp(zone ? fromLocal(start, zone) : start);
}

function truncateInterval(name: string, interval: Interval): Interval {
  const unit = findUnit(name.toLowerCase());
  if (!unit || unit === 'week' || unit.startsWith('timezone')) {
    const detail = unit === 'week' ? 'Months usually have fractional weeks.' : undefined;
    throw unitError(name, 'interval', unit !== undefined, detail);
  }
  const { months, days, micros } = interval;
  if (isInfinite(micros)) return interval;
  if (MONTHS[unit]) return checkedInterval(months - (months % MONTHS[unit]), 0, 0);
  return checkedInterval(
    months,
    days,
    MICROS[unit] ? addWhole(micros, 0 - divideMicros(micros, MICROS[unit])[1]) : 0,
  );
}

function bin(stride: Interval, timestamp: Int8, origin: Int8): Int8 {
  if (isInfinite(timestamp)) return timestamp;
  if (isInfinite(origin)) throw outOfRange('origin');
  if (isInfinite(stride.micros))
    throw sqlError(
      'datetime_field_overflow',
      'timestamps cannot be binned into infinite intervals',
    );
  if (stride.months !== 0) {
    throw sqlError(
      'feature_not_supported',
      'timestamps cannot be binned into intervals containing months or years',
    );
  }
  const width = spanOf(stride);
  if (!fitsInt8(width)) throw outOfRange('interval');
  if (width <= 0) throw sqlError('datetime_field_overflow', 'stride must be greater than zero');
  const distance = addWhole(timestamp, negated(origin));
  if (!fitsInt8(distance)) throw outOfRange('interval');
  const excess = remainderWhole(distance, width);
  return checkTimestamp(
    addWhole(timestamp, negated(excess < 0 ? addWhole(excess, width) : excess)),
  );
}

export const datetimeTruncation: Family = () => [
  fn('date_trunc(text, timestamp) timestamp', truncate),
  fn('date_trunc(text, timestamptz) timestamptz stable', inGivenZone(truncate)),
  fn('date_trunc(text, timestamptz, text) timestamptz', inGivenZone(truncate)),
  fn('date_trunc(text, interval) interval', truncateInterval),
  fn('date_bin(interval, timestamp, timestamp) timestamp', bin),
  fn('date_bin(interval, timestamptz, timestamptz) timestamptz', bin),
];
