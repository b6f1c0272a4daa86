import { SECOND } from '../../types/datetime/calendar.js';
import type { Interval } from '../../types/datetime/interval/interval.js';
import { wholeSeconds } from '../../types/datetime/local-time.js';
import {
  defaultAbbreviations,
  findAbbreviation,
  findZone,
} from '../../types/datetime/zones/lookup.js';
import { allZoneNames } from '../../types/datetime/zones/zone-names.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { systemView, type Family } from '../declare.js';

function utcOffset(zone: Zone, instant: number): Interval {
  return { months: 0, days: 0, micros: zone.offsetAt(instant) * SECOND };
}

export const zoneViews: Family = () => [
  systemView({
    schema: 'pg_catalog',
    name: 'pg_timezone_names',
    columns: 'name text, abbrev text, utc_offset interval, is_dst bool',
    rows(cx) {
      const now = wholeSeconds(cx.transactionTime);
      return allZoneNames().flatMap((name) => {
        const zone = findZone(name);
        if (!zone) return [];
        const isDaylight = zone.isDaylightAt?.(now) ?? false;
        return [[name, zone.abbreviationAt(now), utcOffset(zone, now), isDaylight]];
      });
    },
  }),
  systemView({
    schema: 'pg_catalog',
    name: 'pg_timezone_abbrevs',
    columns: 'abbrev text, utc_offset interval, is_dst bool',
    rows(cx) {
      const now = wholeSeconds(cx.transactionTime);
      return defaultAbbreviations()
        .sort()
        .map((name) => {
          const { zone, isDaylight } = findAbbreviation(name, cx)!;
          return [name, utcOffset(zone, now), zone.isDaylightAt?.(now) ?? isDaylight];
        });
    },
  }),
];
