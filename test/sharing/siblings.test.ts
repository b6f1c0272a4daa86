import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';

const SCHEMA = `
  create schema north; create schema south;
  create table north.t (v int); create table south.t (v text);
  insert into north.t values (1); insert into south.t values ('south');
  create role reader; grant usage on schema north to reader; grant select on north.t to reader;
  create table owned (id int, who name default current_user, day date default '2020-01-02');
  insert into owned values (1, 'reader'), (2, 'postgres');
  alter table owned enable row level security; create policy own on owned using (who = current_user);
  grant all on owned to reader;
  create table knob (n int); insert into knob values (1); grant all on knob to reader;
  set search_path = north, public;
  create function public.row_type() returns text language plpgsql as
    $$ declare r t%rowtype; begin return pg_typeof(r.v); end $$;
  create function public.first_value() returns text language plpgsql as $$ begin return (select v::text from t); end $$;
  create function public.noon() returns bigint language plpgsql as
    $$ begin return extract(epoch from timestamptz '2020-01-02 12:00'); end $$;
  create function public.day_read() returns date language sql as $$ select date '01/02/2020' $$;
  create function public.frozen() returns timestamptz language plpgsql as $$ begin return (select 'now'::timestamptz); end $$;
  create function public.liar() returns int immutable language plpgsql as $$ begin return (select n from public.knob); end $$;
  create function public.folded() returns int language plpgsql as $$ begin return public.liar(); end $$;
  create function public.clash(n int) returns int language plpgsql as $$ begin return (select n from public.knob); end $$;
  create function public.field_of(query text) returns text language plpgsql as
    $$ declare r record; begin execute query into r; return r.f; end $$;
  create function public.scratch() returns text language plpgsql as $$ begin return (select max(x)::text from scratch); end $$;
  create function public.stamp() returns trigger language plpgsql as
    $$ declare r t%rowtype; begin new.who := pg_typeof(r.v)::text; return new; end $$;
  create table public.stamped (who text); grant all on public.stamped to reader;
  create trigger stamp before insert on public.stamped for each row execute function public.stamp();
  reset search_path`;

const oneOf = (...texts) => fc.constantFrom(...texts);
const small = fc.integer({ min: 0, max: 2 });
const statement = fc.oneof(
  oneOf('north, public', 'south, public', 'public').map((path) => `set search_path = ${path}`),
  oneOf(
    'set role reader',
    'reset role',
    'set row_security = off',
    'discard plans',
    'begin',
    'commit',
    'rollback',
  ),
  oneOf(
    "timezone = 'Asia/Tokyo'",
    "timezone = 'UTC'",
    'datestyle = dmy',
    'plpgsql.variable_conflict = use_column',
  ).map((setting) => `set ${setting}`),
  oneOf(
    'create temp table scratch as select 1 as x',
    "create temp table scratch as select 'text' as x",
    'create temp table t as select true as v',
    'drop table scratch',
    'alter table north.t alter v type bigint',
    'revoke select on north.t from reader',
    'revoke execute on function noon from public',
    'update knob set n = n + 1',
  ),
  oneOf(
    'row_type()',
    'first_value()',
    'noon()',
    'day_read()',
    'frozen()',
    'folded()',
    'liar()',
    'clash(7)',
    'scratch()',
  ).map((call) => `select ${call}::text`),
  oneOf('row_type()', 'noon()', 'frozen()', 'folded()').map((call) => `select ${call}::text`),
  oneOf('1', '1.5', 'true').map((value) => `select field_of('select ${value} as f')`),
  oneOf(
    'select * from t',
    'select id from owned',
    'select pg_backend_pid()',
    "select 'now'::timestamptz::text, '03/04/2020'::date::text",
    'insert into stamped values (null) returning *',
    "select relname, relnamespace::regnamespace::text from pg_class where relname in ('scratch', 't') order by oid",
  ),
  small.map((n) => `select id from owned where id > ${n} and day < '0${n + 1}/02/2020'`),
);
const FORKS = 3;
const steps = fc.array(fc.record({ fork: fc.nat(FORKS - 1), sql: statement }), {
  minLength: 30,
  maxLength: 90,
});

/**
 * What each fork is told, when only the steps that `isPlayed` takes are run. Each step has its own
 * time.
 */
async function answers(script, isPlayed) {
  let time = 0;
  const base = await open({ now: () => time });
  base.exec(SCHEMA);
  const forks = Array.from({ length: FORKS }, () => base.fork());
  const told = forks.map(() => []);
  script.forEach(({ fork, sql }, position) => {
    if (!isPlayed(fork)) return;
    time = position * 1000;
    try {
      told[fork].push([sql, forks[fork].query(sql).rows]);
    } catch ({ code, message }) {
      expect(code).not.toBe('XX000');
      told[fork].push([sql, code, message]);
    }
  });
  return told;
}

test('a fork gives the same answers whatever its siblings run', async () => {
  const property = fc.asyncProperty(steps, async (script) => {
    const together = await answers(script, () => true);
    const alone = await answers(script, (fork) => fork === 0);
    expect(together[0]).toEqual(alone[0]);
  });
  await fc.assert(property, { seed: 11, numRuns: 40 });
});

test('a fork reads a routine under its own search path', async () => {
  const base = await open();
  base.exec(SCHEMA);
  const typeUnder = (path) =>
    base.fork().exec(`set search_path = ${path}; select row_type()`)[1].rows[0].row_type;
  expect([typeUnder('south, public'), typeUnder('north, public')]).toEqual(['text', 'integer']);
});
