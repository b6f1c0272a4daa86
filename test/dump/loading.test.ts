import { readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { open, PostgresError } from '../../src/library/index.js';
import { folderWith, pgplume } from '../support/tools.js';

const notices: string[] = [];
const empty = await open({ onNotice: ({ message }) => notices.push(message) });
empty.exec(`create domain positive as numeric(4, 1) not null check (value > 0);
  create type pair as (a int, b text); create type mood as enum ('1', 'true'); create sequence s`);

const TYPES =
  `int2,int8,numeric,numeric(3),float8,bool,text,varchar(3),char(3),bpchar,"char",bit(2),"bit",varbit,
  date,timestamptz(0),interval year,jsonb,int[],varchar(1)[],oid,money,positive,pair,mood`.split(
    /,\s*/,
  );
const LITERALS =
  `1|-1.25|-0|-0.0|007|99999|NULL|true|'1'|'10'|'abc  '|'it''s'|''|'\\'|'{1,NULL}'|'(1,a)'|'2024-02-29 12:00:00.6'`.split(
    '|',
  );

/** The count or the error, and all else that the statement did. */
function outcomeOf(definition: string, insert: string): unknown {
  const db = empty.fork();
  db.exec(definition);
  const effects = (): unknown =>
    db.query('select last_value, is_called, array(select t::text from t) from s').rows;
  try {
    return [db.exec(insert)[0].rowCount, notices.splice(0), effects()];
  } catch (error) {
    if (!(error instanceof PostgresError)) throw error;
    return [error.code, error.message, error.detail, error.position, notices.splice(0), effects()];
  }
}

/** A comment keeps a text from the path that reads literals without the parser. */
function expectSameBothWays(definition: string, head: string, rows: string): void {
  const insert = `${head} values ${rows}${' '.repeat(21_000)}`;
  expect(outcomeOf(definition, insert), rows).toEqual(outcomeOf(definition, `${insert}/**/`));
}

test.each(TYPES)('a long INSERT gives a column of %s what the parser would', (type) => {
  for (const literal of LITERALS)
    expectSameBothWays(`create table t (a ${type})`, 'insert into t', `(${literal}), (${literal})`);
});

test.each([
  ['insert into t (b, a)', "('x', 1), ('y', 2)"],
  ['insert into t', '(1), (2)'],
  ['insert into t', "(1, 'x'), (2)"],
  ['insert into t (a)', "(1, 'x'), (2, 'y')"],
  ['insert into t (a)', '(1), (1)'],
  ['insert into t (a)', '(1), (2) returning a'],
  ['insert into t (id)', '(5), (6)'],
  ['insert into t (id) overriding system value', '(5), (6)'],
  ['insert into t (id) overriding user value', '(5), (6)'],
  ['insert into t (p.a)', '(5), (6)'],
  ['insert into t (a) select 1 union', '(5), (6)'],
  ['insert into v', "('x'), ('y')"],
  ['insert into "values (1)"', '(1), (2)'],
])('a long %s values %s is as the parser would have it', (head, rows) => {
  const definition = `create table t (a int unique, b text default 'd', id int generated always as identity, p pair);
    create view v as select b from t`;
  expectSameBothWays(definition, head, rows);
});

test('the rows of a long INSERT are not parsed, so they may have more tokens than a statement', () => {
  const db = empty.fork();
  db.exec('create table t (a int, b text, c positive, d bool, e mood, f int[], g date, h pair)');
  const rows = Array(85_000).fill("(1, 'a', 1.5, true, '1', '{}', NULL, NULL)");
  const insert = `insert into t values ${rows.join()}`;
  expect(() => db.exec(`${insert}/**/`)).toThrow(expect.objectContaining({ code: '53200' }));
  expect(db.exec(insert)[0].rowCount).toBe(rows.length);
});

const LOGGING = `create function log() returns trigger language plpgsql as $$
  begin raise notice '% % %', tg_when, tg_level, new; return case when new.a = 2 then null else new end; end $$;`;

test.each([
  [
    'triggers',
    `${LOGGING} create trigger a before insert on t for each row execute function log();
     create trigger b after insert on t for each row execute function log();
     create trigger c after insert on t execute function log()`,
  ],
  ['a check', 'alter table t add check (a < 3)'],
  [
    'a foreign key',
    'create table u (a int primary key); alter table t add foreign key (a) references u',
  ],
  [
    'a domain that fails',
    'create domain small as int check (value < 3); alter table t alter a type small',
  ],
  ['an omitted column of a NOT NULL domain', 'alter table t add p positive'],
  ['a generated column', 'alter table t add g int generated always as (6 / (3 - a)) stored'],
  [
    'a policy',
    'alter table t enable row level security; create policy p on t with check (a < 3); grant all on t, s to pg_monitor; set role pg_monitor',
  ],
  [
    'no privilege',
    'grant all on s to pg_monitor; grant select on t to pg_monitor; set role pg_monitor',
  ],
  ['backslash escapes', 'set standard_conforming_strings = off'],
  ['a read-only transaction', 'set default_transaction_read_only = on'],
])('a long INSERT meets %s as a parsed one does', (_, change) => {
  const definition = `create table t (id int default nextval('s'), a int, b text); ${change}`;
  expectSameBothWays(
    definition,
    'insert into t (b, a)',
    String.raw`('x\n', 1), ('', 2), (null, 3)`,
  );
});

test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'] as const)(
  'a --dump that gets %s leaves the old file and no other',
  async (signal) => {
    const folder = folderWith({ 'saved.sql': 'old' });
    const sql = 'create table t as select n, n::text as s from generate_series(1, 400000) n';
    const running = pgplume(['run', '-c', sql, '--dump', 'saved.sql'], folder);
    const watcher = watch(folder, () => running.child.kill(signal));
    await running;
    watcher.close();
    expect(running.child.signalCode).toBe(signal);
    expect(readdirSync(folder)).toEqual(['saved.sql']);
    expect(readFileSync(join(folder, 'saved.sql'), 'utf8')).toBe('old');
  },
);
