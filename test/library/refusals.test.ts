// What pgplume lacks is refused by name, and no handler hides that. PostgreSQL has no such errors,
// so these cannot be golden tests.
import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';

const handling = (statement: string, condition = 'others'): string =>
  `do $$ begin ${statement}; exception when ${condition} then null; end $$`;

const refusal = { code: '0A000', message: expect.stringContaining('not supported by pgplume') };

test.each(['others', 'feature_not_supported', "sqlstate '0A000'"])(
  'WHEN %s does not catch a refusal, but does catch an 0A000 of PostgreSQL',
  async (condition) => {
    const db = await open();
    expect(() => db.exec(handling("perform '<a/>'::xml", condition))).toThrow(
      expect.objectContaining(refusal),
    );
    db.exec(handling('perform count(distinct 1) over ()', condition));
    db.exec(handling('raise feature_not_supported', condition));
  },
);

test('a refusal passes through nested handlers and host functions, and rolls back', async () => {
  const db = await open();
  const other = await open();
  db.exec('create table marks (n int)');
  db.defineFunction('ask_other() returns int', () => other.query("select '<a/>'::xml").rows.length);
  const nested = 'begin perform ask_other(); exception when others then null; end';
  expect(() => db.exec(handling(`insert into marks values (1); ${nested}`))).toThrow(
    expect.objectContaining(refusal),
  );
  expect(db.query('select * from marks').rows).toEqual([]);
});

test.each([
  'select ts_rank(v, q, 32) from doc',
  'select length(v) from doc',
  'select q && q from doc',
  'select !! q from doc',
  'select at <-> at from doc',
  'select at[0] from doc',
  'select pg_catalog.area(null::box)',
  'select * from pg_stat_replication',
  'select * from information_schema.sql_features',
  'insert into doc default values',
  'set allow_system_table_mods = on; truncate pg_class',
  'set allow_system_table_mods = on; create schema pg_mine',
  'set gin_fuzzy_search_limit = 5',
  'set array_nulls = off',
])('%s is refused', async (statement) => {
  const db = await open();
  db.exec(`create table doc (body text, v tsvector, q tsquery, at point);
    create trigger fill before insert on doc for each row
      execute function tsvector_update_trigger(v, 'pg_catalog.english', body)`);
  expect(() => db.exec(statement)).toThrow(expect.objectContaining(refusal));
});

test.each([
  ['select length(1)', '42883'],
  ['select 1 <-> 2', '42883'],
  ['select * from pg_stat_nothing', '42P01'],
  ['select * from public.pg_stat_replication', '42P01'],
])('%s is a mistake, as in PostgreSQL', async (statement, code) => {
  const db = await open();
  expect(() => db.exec(statement)).toThrow(expect.objectContaining({ code }));
});
