import {
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  isLeapYear,
  modulo,
  SECONDS_PER_DAY,
  weekday,
} from '../calendar.js';
import { fixedZone, offsetFromParts, type Abbreviation, type Zone } from './zone.js';

const SPECIFICATION =
  /^(<[^>]*>|[^\d,+<-][^\d,+-]*|)([+-]?\d[\d:]*)(?:(<[^>]+>|[^\d,:+<-][^\d,+-]*)([+-]?\d[\d:]*)?(?:,([^,]+),([^,]+))?)?$/;

/** The wall-clock second of a year at which the clocks change. */
type Rule = (year: number) => number;

/** A zone such as `UTC+3` or `CET-1CEST,M3.5.0,M10.5.0/3`, whose offsets count westward. */
export function posixZone(specification: string): Zone | undefined {
  const match = SPECIFICATION.exec(specification.toUpperCase());
  if (!match) return undefined;
  const [
    ,
    standardName,
    standardText,
    daylightName,
    daylightText,
    startText = 'M3.2.0',
    endText = 'M11.1.0',
  ] = match;
  const standard = 0 - duration(standardText);
  const daylight = daylightText === undefined ? standard + 3600 : 0 - duration(daylightText);
  const start = rule(startText);
  const end = rule(endText);
  if (Number.isNaN(standard + daylight) || !start || !end) return undefined;
  const winter = { zone: fixedZone(standard, unbracketed(standardName)), isDaylight: false };
  const summer = daylightName
    ? { zone: fixedZone(daylight, unbracketed(daylightName)), isDaylight: true }
    : winter;
  const seasonAt = (instant: number): Abbreviation => {
    const { year } = civilFromDays(Math.floor((instant + standard) / SECONDS_PER_DAY));
    const from = start(year) - standard;
    const to = end(year) - daylight;
    const isSummer = from < to ? instant >= from && instant < to : instant >= from || instant < to;
    return isSummer ? summer : winter;
  };
  return {
    fixedOffset: summer === winter ? standard : undefined,
    offsetAt: (instant) => seasonAt(instant).zone.offsetAt(instant),
    abbreviationAt: (instant) => seasonAt(instant).zone.abbreviationAt(instant),
    meaningOf: (name) => [winter, summer].find(({ zone }) => zone.abbreviationAt(0) === name),
  };
}

function unbracketed(name: string): string {
  return name.startsWith('<') ? name.slice(1, -1) : name;
}

/** Reads `h:m:s` as seconds. Returns NaN if the text is malformed. */
function duration(text: string): number {
  const match = /^([+-]?)(\d+)(?::(\d+)(?::(\d+))?)?$/.exec(text);
  if (!match || Number(match[2]) > 167 || Number(match[3]) > 59 || Number(match[4]) > 60)
    return NaN;
  return offsetFromParts(match[1], match[2], match[3], match[4]);
}

function rule(text: string): Rule | undefined {
  const match = /^(?:M(1[0-2]|0?[1-9])\.([1-5])\.([0-6])|(J?)(\d+))(?:\/(.+))?$/.exec(text);
  const time = duration(match?.[6] ?? '2');
  if (!match || Number.isNaN(time) || Number(match[5]) > 365) return undefined;
  const [month, week, wantedDay, , ordinal] = match.slice(1).map(Number);
  const dayIn = (year: number): number => {
    if (match[4] === '') return daysFromCivil(year, 1, ordinal + 1);
    if (match[4] === 'J')
      return daysFromCivil(year, 1, ordinal + (ordinal >= 60 && isLeapYear(year) ? 1 : 0));
    const first = daysFromCivil(year, month, 1);
    const later = modulo(wantedDay - weekday(first), 7) + (week - 1) * 7;
    return first + (later < daysInMonth(year, month) ? later : later - 7);
  };
  return (year) => dayIn(year) * SECONDS_PER_DAY + time;
}
