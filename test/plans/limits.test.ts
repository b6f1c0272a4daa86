import { beforeAll, expect, test } from 'vitest';
import { open } from '../../src/library/node.js';

let db;
const notices = [];

beforeAll(async () => {
  db = await open({ onNotice: ({ message }) => notices.push(message) });
  db.exec(`create table empty (id int);
    create table large (id int primary key, v int);
    insert into large select g, g from generate_series(1, 2500) g`);
});

const nested = (depth, innermost, wrap) =>
  Array.from({ length: depth }).reduce((inner, _, level) => wrap(inner, level + 1), innermost);

test('a join of 500 tables is planned and run', () => {
  const tables = Array.from({ length: 500 }, (_, i) => `empty t${i}`);
  expect(db.query(`select count(*)::int from ${tables}`).rows).toEqual([{ count: 0 }]);
});

test('planning does not double with each level of nesting', () => {
  const joins = nested(
    25,
    'large t0',
    (inner, i) => `(large t${i} left join ${inner} on t${i}.v = t${i - 1}.id)`,
  );
  expect(db.query(`select t0.v from ${joins} where t25.id = 3`).rows).toEqual([{ v: 3 }]);
  const pages = nested(
    25,
    'table large',
    (inner) => `select * from (${inner}) s order by id limit 1`,
  );
  expect(db.query(pages).rows).toEqual([{ id: 1, v: 1 }]);
});

test('merging subqueries does not double an expression with each level', () => {
  const sums = nested(
    40,
    'select id::bigint as n from large where id = 1',
    (inner) => `select n + n as n from (${inner}) s`,
  );
  expect(db.query(`select * from (${sums}) s where n > 0`).rows).toEqual([{ n: String(2 ** 40) }]);
});

test('planning obeys the timeout', () => {
  const fork = db.fork();
  fork.exec('set statement_timeout = 1');
  const tables = Array.from({ length: 900 }, (_, i) => `large t${i}`);
  expect(() => fork.query(`explain select from ${tables}`)).toThrow('statement timeout');
});

test('a routine is planned again when its table has grown', () => {
  const fork = db.fork();
  fork.exec(`create table queue (id int primary key);
    create function is_tested(id int) returns boolean language plpgsql stable as
      $$ begin raise notice 'tested'; return true; end $$;
    create function first_pair() returns int language plpgsql as $$ begin
      return (select a.id from queue a join queue b using (id) where is_tested(a.id) order by a.id limit 1);
    end $$`);
  fork.query(`do $$ begin
    perform first_pair();
    insert into queue select generate_series(1, 5000);
    perform first_pair();
  end $$`);
  expect(notices).toEqual(['tested']);
});

test('an order that is asked of a UNION passes over an arm of indexed extremes', () => {
  const sql = 'select id from large union select max(id) + 1 from large order by 1 desc limit 2';
  expect(db.query(sql).rows).toEqual([{ id: 2501 }, { id: 2500 }]);
});
