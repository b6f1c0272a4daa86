import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { builtinObjects } from '../../src/session/built-in-objects.js';
import { SCHEMA } from '../../src/catalog/objects.js';
import type { SystemView } from '../../src/catalog/relations.js';
import { open, PostgresError, type Database } from '../../src/library/node.js';

const SEED = 11;
const SCHEMA_TEXT = readFileSync(new URL('schema.sql', import.meta.url), 'utf8');

const VIEWS = (builtinObjects().all('relation') as readonly SystemView[])
  .map(({ schema, name, keys = {} }) => ({
    view: `${schema === SCHEMA.catalog ? 'pg_catalog' : 'information_schema'}.${name}`,
    keys: Object.keys(keys),
  }))
  .filter(({ keys }) => keys.length > 0);

const CHANGES = [
  'alter table item rename to thing',
  'alter table shop.item add note text default $$none$$',
  'alter table item drop since',
  'alter table refund set schema shop',
  'alter schema shop rename to store',
  'alter type mood rename to temper',
  'alter table sale detach partition sale_old',
  'alter table item disable trigger all',
  'create index on sale (item)',
  'create temporary table item (id int primary key)',
  'drop view cheap',
  'drop function touch cascade',
  'grant all on all tables in schema shop to reader',
  'grant select on pg_authid to reader',
  'revoke reader from writer',
  'alter role reader rename to viewer',
  'set role writer',
  'reset role',
  'set search_path = shop',
  'set timezone = $$Asia/Tokyo$$',
];
const changes = fc.shuffledSubarray(CHANGES, { minLength: 2, maxLength: 8 });

let base: Database;
beforeAll(async () => {
  base = await open();
  base.exec(SCHEMA_TEXT);
});

/** The first column, or the SQLSTATE of a refusal. */
function answer(db: Database, sql: string, parameters: unknown[] = []): unknown[] {
  try {
    return db.query(sql, parameters).rows.map((row) => Object.values(row)[0]);
  } catch (error) {
    if (!(error instanceof PostgresError) || error.code === 'XX000') throw error;
    return [error.code];
  }
}

function planOf(sql: string): string {
  return answer(base, `explain ${sql}`).join('\n');
}

/** Nothing can search by a condition that is wrapped in IS TRUE. */
function expectSameAsScan(
  db: Database,
  from: string,
  condition: string,
  parameters: unknown[] = [],
): void {
  const select = `select v::text from ${from} v where`;
  const scanned = answer(db, `${select} (${condition}) is true`, parameters);
  expect(answer(db, `${select} ${condition}`, parameters), `${from}: ${condition}`).toEqual(
    scanned,
  );
}

test.each(VIEWS)('each key of $view finds every row that has its value', ({ view, keys }) => {
  for (const key of keys) {
    const rowsWhere = (condition: string): string =>
      `select array(select v::text from ${view} v where ${condition})::text from (values (0)) one`;
    expect(planOf(`select from ${view} where ${key} = '1'`)).toContain(`Key Search using ${key}`);
    const values = `(select distinct ${key} as value from ${view})`;
    const searched = `select (${rowsWhere(`v.${key} = k.value`)}) from ${values} k order by value`;
    const scanned = `select array_agg(v::text)::text from ${view} v group by ${key} order by ${key}`;
    expect(answer(base, searched), key).toEqual(answer(base, scanned));
  }
});

test('a search for any values gives the rows of a full scan in their order, after any changes', () => {
  const property = fc.property(changes, fc.infiniteStream(fc.nat()), (statements, numbers) => {
    const db = base.fork();
    for (const sql of statements) answer(db, sql);
    for (const { view, keys } of VIEWS) {
      const key = keys[numbers.next().value % keys.length];
      const type = answer(db, `select pg_typeof((null::${view}).${key})::text`)[0] as string;
      const as = /oid|reg/.test(type) ? 'oid' : 'text';
      const present = answer(db, `select ${key}::${as}::text from ${view}`);
      // The user's objects come last, and are the likeliest to be wrong.
      const pick = (among: number): unknown =>
        present.at(-1 - (numbers.next().value % among)) ?? null;
      const values = [pick(5), pick(40), pick(present.length || 1), '0', null, pick(5)];
      expectSameAsScan(db, view, `${key} = any($1::${as}[])`, [values]);
      expectSameAsScan(db, view, `${key} = $1::${as} or $2::${as} = ${key}`, values.slice(0, 2));
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 4 });
});

test('what was read earlier, or in another fork, changes no answer', async () => {
  const contents = (db: Database): unknown[] =>
    VIEWS.map(({ view, keys }) => {
      const schemaKey = keys.find((key) => key.includes('schema'));
      const where = schemaKey ? `where ${schemaKey} in ('public', 'shop', 'store')` : '';
      // A temporary schema is named after its connection.
      const row = `regexp_replace(v::text, 'pg_temp_\\d+', 'pg_temp', 'g')`;
      return [view, answer(db, `select ${row} from ${view} v ${where}`)];
    });
  const property = fc.asyncProperty(changes, async (statements) => {
    const fresh = await open();
    fresh.exec(SCHEMA_TEXT);
    const used = base.fork();
    for (const sql of statements) {
      for (const { view } of VIEWS) answer(used, `select count(*) from ${view}`);
      answer(used, sql);
      answer(fresh, sql);
    }
    expect(contents(used)).toEqual(contents(fresh));
  });
  await fc.assert(property, { seed: SEED, numRuns: 4 });
});

test('an equality that holds for different values is no search', () => {
  for (const condition of [
    `relname = 'ITEM' collate loose`,
    `relname::text::shop.citext operator(shop.=) 'ITEM'`,
  ])
    expect(answer(base, `select relname from pg_class where ${condition}`)).toEqual([
      'item',
      'item',
    ]);
});

test('a join starts from the object that is named, however many catalogs it has', () => {
  const plan = planOf(`select from pg_attribute a
    join pg_type t on t.oid = a.atttypid
    join pg_namespace tn on tn.oid = t.typnamespace
    join pg_class c on c.oid = a.attrelid
    join pg_namespace n on n.oid = c.relnamespace
    join pg_roles r on r.oid = c.relowner
    left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
    left join pg_description e on e.objoid = c.oid and e.objsubid = a.attnum
    where c.relname::text = 'item'`);
  expect(plan.match(/Key Search/g)).toHaveLength(8);
});

test('the searches of one query see the catalog as the query first did', () => {
  const db = base.fork();
  db.exec(`create function dropped(name text) returns bool language plpgsql as
    $$ begin execute format('drop table if exists %I', name); return true; end $$`);
  const sql = `select case when dropped(c.relname) then (select count(*)::int from pg_attribute where attrelid = c.oid and attnum > 0) end
    from pg_class c where c.relname = 'refund'`;
  expect(answer(db, sql)).toEqual([2]);
});
