import ZONE_NAMES from './zone-names.json';

/** From `since` on, a zone calls `offset` by `abbreviation`. */
export interface Naming {
  readonly abbreviation: string;
  readonly isDaylight: boolean;
  readonly offset: number;
  readonly since: number;
}

/**
 * `Intl` knows each zone's offsets, but neither its abbreviations nor how an alias is spelled.
 * Those are in a table that scripts/zone-names.js makes from the IANA database:
 * `abbreviation offset since`, in order, with `*` for daylight time.
 */
let index: Map<string, { readonly name: string; readonly namings: string }> | undefined;

function zoneIndex(): NonNullable<typeof index> {
  return (index ??= new Map(
    Object.entries(ZONE_NAMES).flatMap(([names, namings]) =>
      names.split(' ').map((name) => [name.toLowerCase(), { name, namings }] as const),
    ),
  ));
}

export function allZoneNames(): string[] {
  return Array.from(zoneIndex().values(), ({ name }) => name);
}

/** A zone's name in its proper case, or `undefined` if the IANA database lacks it. */
export function spellZoneName(name: string): string | undefined {
  return zoneIndex().get(name.toLowerCase())?.name;
}

/** Oldest first, or `undefined` if the IANA database lacks the zone. */
export function namingsOf(zoneName: string): Naming[] | undefined {
  const zone = zoneIndex().get(zoneName.toLowerCase());
  return zone?.namings.split(',').map((entry) => {
    const [name, offset, since = -Infinity] = entry.split(' ');
    return {
      abbreviation: name.replace('*', ''),
      isDaylight: name.endsWith('*'),
      offset: Number(offset),
      since: Number(since),
    };
  });
}
