import { SECONDS_PER_DAY } from '../calendar.js';

/** Offsets are seconds east of Greenwich, and instants are seconds since 2000-01-01 UTC. */
export interface Zone {
  /** Set if the offset never changes. */
  readonly fixedOffset?: number;
  /** For an abbreviation whose offset has changed over the years: the zone that it belongs to. */
  readonly within?: Zone;
  offsetAt(instant: number): number;
  abbreviationAt(instant: number): string;
  isDaylightAt?(instant: number): boolean;
  /** What an upper-case abbreviation means here, if the zone has ever used it. */
  meaningOf?(abbreviation: string): Abbreviation | undefined;
}

export interface Abbreviation {
  readonly zone: Zone;
  readonly isDaylight: boolean;
}

export function fixedZone(offset: number, abbreviation = ''): Zone {
  return { fixedOffset: offset, offsetAt: () => offset, abbreviationAt: () => abbreviation };
}

/**
 * The offset in force at a wall-clock time. A time that a transition skips takes the offset before
 * it, and one that it repeats the offset after it.
 */
export function offsetAtLocal(zone: Zone, localSecond: number): number {
  if (zone.fixedOffset !== undefined) return zone.fixedOffset;
  if (zone.within) return zone.offsetAt(localSecond - offsetAtLocal(zone.within, localSecond));
  const after = zone.offsetAt(localSecond + SECONDS_PER_DAY);
  return zone.offsetAt(localSecond - after) === after
    ? after
    : zone.offsetAt(localSecond - SECONDS_PER_DAY);
}

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/** As `+05`, `+05:30` or `-07:52:58`. */
export function formatOffset(offset: number, alwaysMinutes = false): string {
  const size = Math.abs(offset);
  let text = (offset < 0 ? '-' : '+') + twoDigits(Math.floor(size / 3600));
  if (alwaysMinutes || size % 3600 !== 0) text += `:${twoDigits(Math.floor(size / 60) % 60)}`;
  return size % 60 === 0 ? text : `${text}:${twoDigits(size % 60)}`;
}

export function offsetFromParts(sign: string, hours: string, minutes = '0', seconds = '0'): number {
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '-' ? 0 - size : size;
}
