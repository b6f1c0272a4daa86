import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { open } from '../../src/library/node.js';

let base;
beforeAll(async () => {
  base = await open();
  base.exec(`
    create type mood as enum ('calm', 'wild');
    create domain positive as int check (value > 0);
    create table t (id int primary key, n int, name varchar(4), day date, m mood, p positive);
    create index on t (n) where n > 1;
    create index on t (name);
    insert into t select g, g % 4, 'n' || g, date '2020-01-01' + g, 'calm', 1 from generate_series(1, 9) g;
    create function twice(x int) returns int language sql immutable as 'select x * 2';
    create function loud(x int) returns int language plpgsql as $$ begin raise notice 'got %', x; return x; end $$;
    create function first_of(query text) returns text language plpgsql as $$
    declare c refcursor; r record;
    begin open c for execute query; fetch c into r; close c; return r::text; end $$`);
});

/** `#` stands for a number and `?` for a string. */
const OUTLINES = [
  'select # + #, # / #, -#, 1 -#',
  'select # = #, loud(#) > 0 and # = #, case when # = 1 then 1 / # else # end',
  'select coalesce(nullif(#, #), #), greatest(#, #)',
  'select id, n + # from t group by id, n + # order by #',
  'select n % # as r, count(*) from t group by n % # order by 1',
  'select id from t where n > # and n in (#, #, #) order by id limit # offset #',
  'select id from t where name like ? or name = ? order by 1',
  'select ?::int, ?::date, ?::mood, ?::positive, ?::positive[]',
  'select ? || ?, length(?), ?::varchar(#), round(#, #)',
  'select extract(epoch from ?::date), date_part(?, day) from t where id = #',
  'select twice(#), twice(n + #) from t where id = #',
  'select * from (values (#, ?), (#, ?)) v order by 1, 2',
  'select array[#, #][#], ?::jsonb -> ?, row(#, ?)::text',
  'select count(*) from t tablesample system (#00) where # < 0',
  'insert into t (id, name, day, m, p) values (#, ?, ?, ?, #)',
  'insert into t (id, n) values (#, #), (#, #) on conflict (id) do update set n = # returning id, n',
  'update t set name = ?, n = # / (n - #) where id = # returning *',
  'select first_of($q$select id, ? from t where id > # order by id$q$)',
];
const NUMBERS = ['0', '1', '2', '3', '11', '2147483647', '2147483648', '99999999999', '1.5', '0.0'];
const STRINGS = [
  '',
  '1',
  '0',
  'n1',
  'n%',
  "it''s",
  'é',
  'calm',
  'year',
  '2020-01-03',
  '{0}',
  '{1}',
  '{"1": 2}',
  'longer',
];

const filled = (outline) =>
  fc.array(fc.nat(1000), { minLength: 12, maxLength: 12 }).map((draws) =>
    outline.replace(/[#?]/g, (mark) => {
      const draw = draws.pop();
      // Mostly small integers, so that texts often have the same outline.
      if (mark === '#') return NUMBERS[draw % (draw < 800 ? 5 : NUMBERS.length)];
      return `'${STRINGS[draw % STRINGS.length]}'`;
    }),
  );

function answer(sql) {
  const db = base.fork();
  try {
    return [db.query(sql), db.query('select * from t')];
  } catch ({ code, message, position }) {
    expect(code).not.toBe('XX000');
    return { code, message, position };
  }
}

test.each(OUTLINES)('a shared plan gives what the text alone gives: %s', (outline) => {
  const property = fc.property(filled(outline), (sql) => {
    // A text that begins with a comment shares no other text's plan.
    expect(answer(`    ${sql}`)).toEqual(answer(`/**/${sql}`));
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test('texts that differ in literals, roles and temporary tables generate code once', () => {
  base.exec('create role visitor; grant all on t to visitor');
  const playInFork = (id) => {
    const db = base.fork();
    db.exec(
      `create temp table notes (id serial primary key, body text); insert into notes (body) values ('n${id}')`,
    );
    for (const role of ['visitor', 'none', 'visitor'])
      db.exec(`set role ${role}; select twice(n), loud(${id}) from t where id = ${id}`);
  };
  playInFork(1);
  const generated = vi.spyOn(globalThis, 'Function');
  for (let id = 2; id < 6; id++) playInFork(id);
  expect(generated).not.toHaveBeenCalled();
  generated.mockRestore();
});
