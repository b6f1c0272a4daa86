import type { Native } from '../../catalog/native.js';
import { js } from '../../codegen/code.js';
import {
  civilFromDays,
  DAY,
  dayOf,
  dayOfYear,
  HOUR,
  isInfinite,
  isoWeek,
  isoYear,
  JULIAN_DAY_OF_EPOCH,
  MINUTE,
  quotient,
  remainder,
  scaled,
  SECOND,
  SECONDS_PER_DAY,
  timeOfDay,
  UNIX_EPOCH_DAY,
  weekday,
} from '../../types/datetime/calendar.js';
import { findKeyword } from '../../types/datetime/input/tokens.js';
import { divideMicros, partsOf, type Interval } from '../../types/datetime/interval/interval.js';
import { toLocal, utcOffsetAt } from '../../types/datetime/local-time.js';
import { utcMicros, type ZonedTime } from '../../types/datetime/time.js';
import { dateToTimestamp, UNIX_EPOCH } from '../../types/datetime/timestamp.js';
import { findUnit, type Unit } from '../../types/datetime/units.js';
import { sessionZone } from '../../types/datetime/zones/lookup.js';
import { addWhole } from '../../types/integer.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { cacheRecent } from '../../types/recent-cache.js';
import type { Int8, Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, inlined, type Family } from '../declare.js';
import { unitError, type TemporalType } from './unit-errors.js';

type Field = Unit | 'dow' | 'doy' | 'isodow' | 'isoyear' | 'julian' | 'epoch';

/** A whole number, or a fraction both as `extract` and as `date_part` give it. */
type Reading = number | readonly [exact: Numeric, approximate: number];
type Extractor<T> = (value: T, cx: Context) => Reading | null;
type Fields<T> = Partial<Record<Field, (value: T) => Reading>>;

const OTHER_FIELDS = new Map<string, Field>([
  ...(['dow', 'doy', 'isodow', 'isoyear', 'julian', 'epoch'] as const).map(
    (field) => [field, field] as const,
  ),
  ['j', 'julian'],
  ['jd', 'julian'],
  ['mm', 'minute'],
]);

/** The fields that are infinite in an infinite value. The others are cyclic, and are null there. */
const UNBOUNDED: readonly Field[] = [
  'year',
  'decade',
  'century',
  'millennium',
  'isoyear',
  'julian',
  'epoch',
];

function atInfinity(field: Field, infinity: number): number | null {
  return UNBOUNDED.includes(field) ? infinity : null;
}

/** Which year, century or millennium (`span` years) a year is in, counting from 1 in both eras. */
function ordinalSpan(year: number, span: number): number {
  return year > 0 ? Math.ceil(year / span) : -Math.ceil((1 - year) / span);
}

function seconds(micros: Int8): Reading {
  return [Numeric.of(micros, 6), Number(micros) / SECOND];
}

const DATE_FIELDS: Fields<number> = {
  day: (days) => civilFromDays(days).day,
  month: (days) => civilFromDays(days).month,
  quarter: (days) => Math.ceil(civilFromDays(days).month / 3),
  year: (days) => ordinalSpan(civilFromDays(days).year, 1),
  decade: (days) => Math.floor(civilFromDays(days).year / 10),
  century: (days) => ordinalSpan(civilFromDays(days).year, 100),
  millennium: (days) => ordinalSpan(civilFromDays(days).year, 1000),
  week: isoWeek,
  isoyear: (days) => ordinalSpan(isoYear(days), 1),
  dow: weekday,
  isodow: (days) => weekday(days) || 7,
  doy: dayOfYear,
  julian: (days) => days + JULIAN_DAY_OF_EPOCH,
  epoch: (days) => (days - UNIX_EPOCH_DAY) * SECONDS_PER_DAY,
};

/** These also serve for the part of an interval that is under an hour, which may be negative. */
const TIME_FIELDS: Fields<number> = {
  microsecond: (micros) => (micros % MINUTE) + 0,
  millisecond: (micros) => [
    Numeric.of(micros % MINUTE, 3),
    quotient(micros % MINUTE, SECOND) * 1000 + (micros % SECOND) / 1000,
  ],
  second: (micros) => [
    Numeric.of(micros % MINUTE, 6),
    quotient(micros % MINUTE, SECOND) + (micros % SECOND) / SECOND,
  ],
  minute: (micros) => quotient(remainder(micros, HOUR), MINUTE),
  hour: (micros) => quotient(micros, HOUR),
  epoch: seconds,
};

const ZONE_FIELDS: Fields<number> = {
  timezone: (offset) => offset,
  timezone_hour: (offset) => quotient(offset, 3600),
  timezone_minute: (offset) => quotient(offset % 3600, 60),
};

const INTERVAL_FIELDS: Fields<Interval> = {
  hour: (interval) => partsOf(interval).hour,
  day: ({ days }) => days,
  week: ({ days }) => quotient(days, 7),
  month: ({ months }) => (months % 12) + 0,
  quarter: ({ months }) => quotient(months % 12, 3) + (months < 0 ? -1 : 1),
  year: ({ months }) => quotient(months, 12),
  decade: ({ months }) => quotient(months, 120),
  century: ({ months }) => quotient(months, 1200),
  millennium: ({ months }) => quotient(months, 12000),
  epoch({ months, days, micros }) {
    const ofYears = quotient(months, 12) * 365.25 * SECONDS_PER_DAY;
    const ofMonths = (months % 12) * 30 * SECONDS_PER_DAY;
    const ofDays = days * SECONDS_PER_DAY;
    return [
      Numeric.of(scaled(ofYears + ofMonths + ofDays, SECOND, micros), 6),
      Number(micros) / SECOND + ofYears + ofMonths + ofDays,
    ];
  },
};

function fromLocalTimestamp(field: Field): ((local: Int8) => Reading) | undefined {
  if (field === 'julian') {
    return (local) => {
      const day = dayOf(local) + JULIAN_DAY_OF_EPOCH;
      const micros = timeOfDay(local);
      return [
        Numeric.of(day).add(Numeric.of(micros).divide(Numeric.of(DAY))),
        day + micros / SECOND / SECONDS_PER_DAY,
      ];
    };
  }
  if (field === 'epoch') return (local) => seconds(addWhole(local, -UNIX_EPOCH));
  const ofDate = DATE_FIELDS[field];
  const ofTime = TIME_FIELDS[field];
  return ofDate ? (local) => ofDate(dayOf(local)) : ofTime && ((local) => ofTime(timeOfDay(local)));
}

function orInfinite<T extends Int8>(
  field: Field,
  extract: Extractor<T> | undefined,
): Extractor<T> | undefined {
  return (
    extract && ((value, cx) => (isInfinite(value) ? atInfinity(field, value) : extract(value, cx)))
  );
}

const EXTRACTORS: Record<TemporalType, (field: Field) => Extractor<never> | undefined> = {
  date: (field) => orInfinite(field, DATE_FIELDS[field]),
  time: (field) => TIME_FIELDS[field],
  timetz(field) {
    const ofTime = TIME_FIELDS[field];
    const ofZone = ZONE_FIELDS[field];
    if (ofZone) return ({ offset }: ZonedTime) => ofZone(offset);
    if (field !== 'epoch') return ofTime && (({ micros }: ZonedTime) => ofTime(micros));
    return (time: ZonedTime) => [
      Numeric.of(utcMicros(time), 6),
      time.micros / SECOND - time.offset,
    ];
  },
  timestamp: (field) => orInfinite(field, fromLocalTimestamp(field)),
  timestamptz(field) {
    const ofLocal = fromLocalTimestamp(field);
    const ofZone = ZONE_FIELDS[field];
    if (ofZone)
      return orInfinite<Int8>(field, (instant, cx) =>
        ofZone(utcOffsetAt(instant, sessionZone(cx))),
      );
    if (!ofLocal || field === 'epoch') return orInfinite(field, ofLocal);
    return orInfinite<Int8>(field, (instant, cx) => ofLocal(toLocal(instant, sessionZone(cx))));
  },
  interval(field) {
    const ofTime = TIME_FIELDS[field];
    const read =
      INTERVAL_FIELDS[field] ??
      (ofTime && (({ micros }: Interval) => ofTime(divideMicros(micros, HOUR)[1])));
    if (!read) return undefined;
    return (interval: Interval) => {
      const { micros } = interval;
      if (isInfinite(micros))
        return field === 'hour' || field === 'day' ? micros : atInfinity(field, micros);
      return read(interval);
    };
  },
};

function fieldNamed(name: string): Field | undefined {
  const word = name.toLowerCase();
  return findUnit(word) ?? OTHER_FIELDS.get(word);
}

function extractorFor(type: TemporalType, name: string): Extractor<never> {
  const field = fieldNamed(name);
  const extractor = field && EXTRACTORS[type](field);
  if (extractor) return extractor;
  const namesAMoment = ['now', 'relative', 'special', 'allballs'].includes(
    findKeyword(name.toLowerCase())?.kind ?? '',
  );
  const isKnown =
    field !== undefined || (namesAMoment && (type === 'date' || type.startsWith('timestamp')));
  const isNullAtInfinity = type === 'timestamp' && field !== undefined && field in ZONE_FIELDS;
  return (value: Int8) => {
    if (isNullAtInfinity && isInfinite(value)) return null;
    throw unitError(name, type, isKnown);
  };
}

/** `extract` of a known field from a date, which is a whole number and needs no time zone. */
function extractingFromDate(field: Field, read: (days: number) => Reading): Native {
  const run = (_name: string, days: number): Numeric | null => {
    const reading = isInfinite(days) ? atInfinity(field, days) : read(days);
    return reading === null ? null : exact(reading);
  };
  return inlined(
    run,
    ([name, days]) =>
      js`Math.abs(${days}) < Infinity ? ${Numeric.of}(${read}(${days})) : ${run}(${name}, ${days})`,
  );
}

function extracting(
  type: TemporalType,
  present: (reading: Reading) => Value,
  prepare?: (value: never) => unknown,
): Native {
  return generic(({ constantAt }) => {
    const constantName = constantAt(0);
    const find = cacheRecent(32, (name) => extractorFor(type, name));
    const fixed = typeof constantName === 'string' ? find(constantName) : undefined;
    const field =
      type === 'date' && typeof constantName === 'string' ? fieldNamed(constantName) : undefined;
    const ofDate = field && DATE_FIELDS[field];
    if (ofDate) return extractingFromDate(field, ofDate);
    return contextual((cx, name: string, value: never) => {
      const reading = (fixed ?? find(name))((prepare ? prepare(value) : value) as never, cx);
      return reading === null ? null : present(reading);
    });
  });
}

const exact = (reading: Reading): Numeric =>
  typeof reading === 'number' ? Numeric.of(reading) : reading[0];
const approximate = (reading: Reading): number =>
  typeof reading === 'number' ? reading : reading[1];

export const datetimeExtraction: Family = () =>
  (Object.keys(EXTRACTORS) as TemporalType[]).map((type) => {
    const traits = type === 'timestamptz' ? 'stable' : '';
    return [
      fn(`extract(text, ${type}) numeric ${traits}`, extracting(type, exact)),
      fn(
        `date_part(text, ${type}) float8 ${traits}`,
        type === 'date'
          ? extracting('timestamp', approximate, dateToTimestamp)
          : extracting(type, approximate),
      ),
    ];
  });
