import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../src/library/node.js';

const routine = (head, body) => `create function ${head} language plpgsql as $$ ${body} $$;`;

function codeOf(db, sql) {
  try {
    db.exec(sql);
    return 'no error';
  } catch (error) {
    return error.code;
  }
}

function outcomesInNewProcess(flags, statements) {
  const program = `
    require(${JSON.stringify(resolve(process.env.PGPLUME_DIST ?? 'dist', 'index.cjs'))}).open().then((db) => {
      for (const sql of process.argv.slice(1)) {
        try { console.log(db.exec(sql)[0].command.split(' ')[0]); } catch (error) { console.log(error.code); }
      }
    });`;
  const args = [...flags, '-e', program, ...statements];
  return execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n');
}

test.each([
  [
    'a routine that calls itself',
    '54001',
    `${routine('f(n int) returns int', 'begin insert into t values (n); return f(n + 1); end')} select f(1)`,
  ],
  [
    'a SQL function that calls itself',
    '54001',
    "create function f(n int) returns int language sql as 'select f(n + 1)'; select f(1)",
  ],
  [
    'recursion through EXECUTE',
    '54001',
    `${routine('f(n int) returns void', "begin execute format('select f(%s)', n + 1); end")} select f(1)`,
  ],
  [
    'a trigger that sets itself off',
    '54001',
    `${routine('again() returns trigger', 'begin insert into t values (1); return null; end')}
     create trigger again after insert on t for each row execute function again(); insert into t values (1)`,
  ],
  ['a chain of 20,000 operators', '54001', `select 1${'+1'.repeat(20_000)}`],
  ['5,000 nested subqueries', '54001', `select ${'(select '.repeat(5000)}1${')'.repeat(5000)}`],
  ['two million tokens', '53200', `select 1 in (1${',1'.repeat(1_000_000)})`],
  [
    'a slow password hash',
    '57014',
    "create extension pgcrypto; set statement_timeout = 30; select crypt('a', gen_salt('bf', 31))",
  ],
  [
    'a slow LIKE',
    '57014',
    "set statement_timeout = 30; select repeat('a', 2000000) like '%' || repeat('a', 1000000) || 'b%_'",
  ],
  ['over-deep JSON', '54001', "select repeat('[', 100000)::jsonb"],
  ['an oversized string', '54000', "select repeat('x', 2000000000)"],
  ['an oversized array', '54000', 'select array_fill(1, array[200000000])'],
  ['100 million digits', '22003', "select repeat('7', 100000000)::numeric"],
  ['ten million hexadecimal digits', '22003', "select ('0x' || repeat('f', 10000000))::numeric"],
  ['an oversized number', '22003', 'select 10::numeric ^ 200000'],
  [
    'a loop that handles everything',
    '57014',
    'set statement_timeout = 30; do $$ begin loop begin insert into t values (1); exception when others then null; end; end loop; end $$',
  ],
  [
    'an endless recursive query',
    '57014',
    'set statement_timeout = 30; with recursive r (n) as (select 1 union all select n from r) insert into t select * from r',
  ],
])('%s ends in %s, with nothing kept and the database usable', async (_, code, sql) => {
  const db = await open();
  db.exec('create table t (n int)');
  expect(codeOf(db, sql)).toBe(code);
  expect(db.exec('reset statement_timeout; select count(*)::int as n from t').at(-1).rows).toEqual([
    { n: 0 },
  ]);
});

test.each([
  ' in (true)',
  " like any ('{}')",
  ' operator(pg_catalog.=) true',
  ' between true and true is true',
  ' = t.and',
  ' = t.end',
])('a chain of "%s" is refused, and the parser lives on', async (link) => {
  const db = await open();
  for (let i = 0; i < 11; i++)
    expect(codeOf(db, `select true${link.repeat(20_000)}`)).toBe('54001');
  expect(codeOf(db, 'select 1')).toBe('no error');
});

const recursing = (step) =>
  routine(
    'f(n int) returns int',
    `declare x int; begin if n > 0 then ${step}; end if; return n; end`,
  );

const triggering = (when, write) =>
  `${routine('again() returns trigger', `begin if new.n > 0 then ${write('new.n - 1')}; end if; return new; end`)}
   create trigger again ${when} on t for each row execute function again();
   ${routine('f(k int) returns void', `begin ${write('k')}; end`)}`;
const insert = (n) => `insert into t values (${n})`;
const update = (n) => `update t set n = n where n = ${n}`;

test.each([
  ['SELECT INTO', recursing('select f(n - 1) into x from one')],
  ['EXECUTE', recursing("execute 'select f($1)' into x using n - 1")],
  ['the query of a FOR loop', recursing('for x in select f(n - 1) from one loop end loop')],
  ["an aggregate's argument", recursing('return (select sum(f(n - 1)) from one)')],
  [
    'RETURN QUERY',
    routine(
      'f(n int) returns setof int',
      'begin if n > 0 then return query select * from f(n - 1); end if; end',
    ),
  ],
  ['an AFTER trigger', triggering('after insert', insert)],
  ['a BEFORE INSERT trigger', triggering('before insert', insert)],
  ['a BEFORE UPDATE trigger', triggering('before update', update)],
])('the library recurses 1,000 deep through %s on the default stack', (_, definitions) => {
  const tables =
    'create table one as select 1; create table t as select generate_series(0, 1000) n;';
  expect(outcomesInNewProcess([], [tables + definitions, 'select f(1000)']).at(-1)).toBe('SELECT');
});

test('what people really bring is within the limits', async () => {
  const db = await open();
  const valueOf = (sql) => Object.values(db.exec(sql).at(-1).rows[0])[0];
  expect(
    valueOf(
      `${routine('depth(n int) returns int', 'begin if n = 0 then return 0; end if; return 1 + depth(n - 1); end')} select depth(1000)`,
    ),
  ).toBe(1000);
  expect(valueOf(`select n${' + n'.repeat(199)} from generate_series(1, 1) n`)).toBe(200);
  expect(valueOf(`select n = 0${' or n = 1'.repeat(2000)} from generate_series(1, 1) n`)).toBe(
    true,
  );
  const rows = Array.from({ length: 3000 }, (_, i) => `(${i} + extract(year from now()) * 0)`);
  expect(valueOf(`select sum(column1)::int from (values ${rows}) v`)).toBe(4_498_500);
  expect(
    valueOf("select repeat('a', 40) ~ '(a*)*b' or repeat('a', 5000) like repeat('%a', 30) || 'b'"),
  ).toBe(false);
});

test('a statement that would exhaust a small heap fails with 53200', () => {
  const statements = [
    'create table big as select g, array_fill(g, array[100]) from generate_series(1, 100000000) g',
    "do $$ declare a int[] := '{1}'; begin loop a := a || a; end loop; end $$",
    "do $$ declare s text := 'x'; begin loop s := s || s; perform s like '%y'; end loop; end $$",
    `do $$ declare s text := '"'; begin loop s := row(s)::text; end loop; end $$`,
    `select ('[' || repeat('{"a":1},', 3000000) || '1]')::jsonb is null`,
    "select cardinality(string_to_array(repeat('ab,', 10000000), ','))",
    "select length(reverse(repeat('é😀', 5000000)))",
    "select md5(array_fill(repeat('x', 1000000), array[400])::text)",
    "select md5(to_jsonb(array_fill(repeat('x', 1000000), array[400]))::text)",
    "select md5(string_agg(s, '')) from repeat('x', 1000000) s, generate_series(1, 400)",
  ];
  expect(outcomesInNewProcess(['--max-old-space-size=200'], [...statements, 'select 1'])).toEqual([
    ...statements.map(() => '53200'),
    'SELECT',
  ]);
});
