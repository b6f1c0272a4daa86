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
  ['over-deep JSON', '54001', "select repeat('[', 100000)::jsonb"],
  ['an oversized string', '54000', "select repeat('x', 2000000000)"],
  ['an oversized array', '54000', 'select array_fill(1, array[200000000])'],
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

test('a statement that would exhaust a 512 MB heap fails with 53200', () => {
  const program = `
    require(${JSON.stringify(resolve(process.env.PGPLUME_DIST ?? 'dist', 'index.cjs'))}).open().then((db) => {
      for (const sql of process.argv.slice(1)) {
        try { console.log(db.exec(sql)[0].command); } catch (error) { console.log(error.code); }
      }
    });`;
  const statements = [
    'create table big as select g, array_fill(g, array[100]) from generate_series(1, 100000000) g',
    "do $$ declare a int[] := '{1}'; begin loop a := a || a; end loop; end $$",
    "do $$ declare s text := 'x'; begin loop s := s || s; perform s like '%y'; end loop; end $$",
    'select 1',
  ];
  const output = execFileSync(
    process.execPath,
    ['--max-old-space-size=512', '-e', program, ...statements],
    {
      encoding: 'utf8',
    },
  );
  expect(output.trim().split('\n')).toEqual(['53200', '53200', '53200', 'SELECT']);
});
