/**
 * Finds a time zone by what a user wrote: an IANA name (iana.ts), a POSIX specification (posix.ts)
 * or an abbreviation (abbreviations.ts). Each gives a `Zone` (zone.ts).
 */
import type { Environment } from '../../environment.js';
import { unknownZone } from '../errors.js';
import {
  DAYLIGHT_ABBREVIATIONS,
  MOVING_ABBREVIATIONS,
  STANDARD_ABBREVIATIONS,
} from './abbreviations.js';
import { ianaZone } from './iana.js';
import { posixZone } from './posix.js';
import { fixedZone, type Abbreviation, type Zone } from './zone.js';

const UTC = fixedZone(0, 'UTC');
const MAX_CACHED_ZONES = 2000;

const zones = new Map<string, Zone | undefined>();
let abbreviations: Map<string, () => Abbreviation> | undefined;

/** Finds a zone by its IANA name or POSIX specification, but not by an abbreviation. */
export function findZone(name: string): Zone | undefined {
  if (name === 'UTC') return UTC;
  let zone = zones.get(name);
  if (!zone && !zones.has(name)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zone = ianaZone(name) ?? posixZone(name);
    zones.set(name, zone);
  }
  return zone;
}

export function sessionZone(env: Environment): Zone {
  return findZone(env.setting('timezone')) ?? UTC;
}

/** The session's own zone has the first say in what an abbreviation means. */
export function findAbbreviation(name: string, env: Environment): Abbreviation | undefined {
  const upper = name.toUpperCase();
  return sessionZone(env).meaningOf?.(upper) ?? abbreviationTable().get(upper)?.();
}

export function defaultAbbreviations(): string[] {
  return [...abbreviationTable().keys()];
}

function abbreviationTable(): Map<string, () => Abbreviation> {
  return (abbreviations ??= loadAbbreviations());
}

/** What AT TIME ZONE and its kin take: an abbreviation, or else a zone. */
export function resolveZone(name: string, env: Environment): Zone {
  const zone = findAbbreviation(name, env)?.zone ?? findZone(name);
  if (!zone) throw unknownZone(name);
  return zone;
}

/** For calendar arithmetic, an abbreviation whose offset has changed stands for its whole zone. */
export function resolveWholeZone(name: string, env: Environment): Zone {
  const zone = resolveZone(name, env);
  return zone.within ?? zone;
}

function loadAbbreviations(): Map<string, () => Abbreviation> {
  const table = new Map<string, () => Abbreviation>();
  const load = (
    list: string,
    zoneOf: (meaning: string, name: string) => Zone,
    isDaylight: boolean,
  ): void => {
    for (const entry of list.split(',')) {
      const [meaning, ...names] = entry.trim().split(' ');
      for (const name of names) {
        let abbreviation: Abbreviation | undefined;
        table.set(name, () => (abbreviation ??= { zone: zoneOf(meaning, name), isDaylight }));
      }
    }
  };
  const fixed = (minutes: string): Zone => fixedZone(Number(minutes) * 60);
  load(STANDARD_ABBREVIATIONS, fixed, false);
  load(DAYLIGHT_ABBREVIATIONS, fixed, true);
  load(MOVING_ABBREVIATIONS, movingZone, false);
  return table;
}

/** An abbreviation that its zone has never used stands for the zone as a whole. */
function movingZone(zoneName: string, abbreviation: string): Zone {
  const zone = findZone(zoneName)!;
  return zone.meaningOf?.(abbreviation)?.zone ?? zone;
}
