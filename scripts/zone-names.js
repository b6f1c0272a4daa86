// Rewrites the table of time zone names and abbreviations from the IANA database (public domain) as
// PostgreSQL compiles it:
//     node scripts/zone-names.js SHAREDIR/timezone
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const directory = process.argv[2];
const TARGET = new URL('../src/types/datetime/zones/zone-names.json', import.meta.url);
const UNIX_SECONDS_AT_2000 = 946_684_800;
const HEADER_BYTES = 44;

/** The sizes of the arrays that follow a TZif header (RFC 8536). */
function countsAt(file, start) {
  const [universal, standard, leaps, times, types, characters] = [0, 1, 2, 3, 4, 5].map((i) =>
    file.readUInt32BE(start + 20 + 4 * i),
  );
  return { flags: universal + standard, leaps, times, types, characters };
}

/** Each period of a zone, from the 64-bit half of its file. The first has no start. */
function periodsOf(file) {
  const old = countsAt(file, 0);
  const header =
    HEADER_BYTES + old.times * 5 + old.types * 6 + old.characters + old.leaps * 8 + old.flags;
  const { times, types } = countsAt(file, header);
  const start = header + HEADER_BYTES;
  const period = (type, since) => {
    const at = start + times * 9 + type * 6;
    const nameAt = start + times * 9 + types * 6 + file[at + 5];
    const name = file.toString('ascii', nameAt, file.indexOf(0, nameAt));
    return { since, offset: file.readInt32BE(at), name: file[at + 4] ? `${name}*` : name };
  };
  const transition = (_, i) =>
    period(
      file[start + times * 8 + i],
      Number(file.readBigInt64BE(start + i * 8)) - UNIX_SECONDS_AT_2000,
    );
  const periods = [period(0), ...Array.from({ length: times }, transition)];
  return [...periods, ...recurringPeriods(file, periods.at(-1).since)];
}

/** The two seasons of the rule that ends the file, if it has daylight time an hour ahead. */
function recurringPeriods(file, since) {
  const rule = /\n([A-Z]+)(-?)(\d+)(?::(\d+))?([A-Z]+),.*\n$/.exec(file.toString('latin1'));
  if (!rule) return [];
  const [, standard, minus, hours, minutes = 0, daylight] = rule;
  const offset = (hours * 3600 + minutes * 60) * (minus ? 1 : -1) + 0;
  return [
    { since, offset, name: standard },
    { since, offset: offset + 3600, name: `${daylight}*` },
  ];
}

/** Only the periods that give an offset a name other than the one it last had. */
function namings(periods) {
  const latest = new Map();
  return periods
    .filter(({ offset, name }) => latest.get(offset) !== name && latest.set(offset, name))
    .map(({ name, offset, since }) => [name, offset, since].join(' ').trimEnd())
    .join();
}

const names = readdirSync(directory, { recursive: true }).filter((name) =>
  statSync(join(directory, name)).isFile(),
);
const zonesByNamings = new Map();
for (const name of names.sort()) {
  const key = namings(periodsOf(readFileSync(join(directory, name))));
  zonesByNamings.set(key, [...(zonesByNamings.get(key) ?? []), name]);
}
const table = Object.fromEntries(
  Array.from(zonesByNamings, ([key, zones]) => [zones.join(' '), key]),
);
writeFileSync(TARGET, `${JSON.stringify(table, null, 2)}\n`);
