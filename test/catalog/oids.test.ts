import { expect, test } from 'vitest';
import { OID_BANDS, type OidBand } from '../../src/builtins/oid-bands.js';
import { FIRST_USER_OID, type CatalogObject } from '../../src/catalog/objects.js';
import { availableExtensions } from '../../src/extensions/index.js';
import { open } from '../../src/library/index.js';
import { builtinObjects } from '../../src/session/built-in-objects.js';

interface Numbered {
  readonly oid: number;
  readonly label: string;
}

const REGISTERED = [
  'schema',
  'role',
  'collation',
  'type',
  'relation',
  'routine',
  'operator',
  'cast',
] as const;

const registry = builtinObjects();

function numbered(object: CatalogObject): Numbered {
  return { oid: object.oid, label: `${object.kind} ${'name' in object ? object.name : ''}` };
}

/** Leaves out the objects that have PostgreSQL's own OIDs, which are below every band. */
function ours(objects: readonly CatalogObject[]): Numbered[] {
  return objects.filter(({ oid }) => oid >= OID_BANDS.routine.first).map(numbered);
}

const rowTypes = registry
  .all('relation')
  .flatMap((view) => ('rowType' in view && view.rowType ? [view.rowType, view.rowType + 1] : []));

const MEMBERS: Record<keyof typeof OID_BANDS, Numbered[]> = {
  routine: ours(registry.all('routine')),
  operator: ours(registry.all('operator')),
  cast: ours(registry.all('cast')),
  relation: ours(registry.all('relation')),
  collation: ours(registry.all('collation')),
  rowType: rowTypes.map((oid) => ({ oid, label: 'row type' })),
  extensionType: availableExtensions()
    .flatMap(({ types = [] }) => types)
    .flatMap(({ oid, array, name }) => [
      { oid, label: `type ${name}` },
      ...(array ? [{ oid: array, label: `type _${name}` }] : []),
    ]),
};

test('the bands do not overlap', () => {
  const bands: OidBand[] = Object.values(OID_BANDS).sort((a, b) => a.first - b.first);
  expect(bands.filter(({ end }, i) => end > (bands[i + 1]?.first ?? FIRST_USER_OID))).toEqual([]);
});

test.each(Object.keys(MEMBERS) as (keyof typeof MEMBERS)[])('the band %s has room', (name) => {
  const { first, end } = OID_BANDS[name];
  expect(MEMBERS[name].length).toBeGreaterThan(0);
  expect(MEMBERS[name].filter(({ oid }) => oid < first || oid >= end)).toEqual([]);
});

test('no two built-in objects or extension types share an OID', async () => {
  const db = await open();
  const { rows: unregistered } = db.query<Numbered>(`
    select oid, 'operator class ' || opcname as label from pg_opclass
    union all select oid, 'language ' || lanname from pg_language
    union all select oid, 'extension ' || extname from pg_extension`);
  db.close();
  const all = [
    ...REGISTERED.flatMap((kind) => registry.all(kind).map(numbered)),
    ...MEMBERS.extensionType,
    ...unregistered,
  ].sort((a, b) => a.oid - b.oid);
  expect(all.filter(({ oid }, i) => oid === all[i - 1]?.oid || oid === all[i + 1]?.oid)).toEqual(
    [],
  );
});
