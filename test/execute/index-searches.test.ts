import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { RULES, withRulesOff } from '../../src/plan/rules.js';

const ACCESS_RULES = RULES.slice(0, RULES.indexOf('partitionPruning') + 1);

const COLUMNS = `(id int not null, a int, b int, flag boolean, word text, day date, tags int[], body jsonb, span int4range)`;
const INDEXES = `
  create index t_id on t (id);
  create index t_ab on t (a, b desc, id);
  create index t_flag on t (flag);
  create index t_word on t (word nulls first, id);
  create index t_day on t (day);
  create index t_part on t (b, id) where a in (1, 2) and not flag;
  create index t_tags on t using gin (tags, body);
  create index t_trigrams on t using gin (word gin_trgm_ops);
  create index t_span on t using gist (a, span);`;

const PLAIN = `create table t ${COLUMNS};`;
const PARTITIONED = `create table t ${COLUMNS} partition by range (b);
  create table t1 partition of t for values from (minvalue) to (10);
  create table t2 partition of t for values from (10) to (25) partition by list (a);
  create table t21 partition of t2 for values in (1, 3, null);
  create table t22 partition of t2 default;
  create table t3 partition of t for values from (30) to (50) partition by hash (id);
  create table t31 partition of t3 for values with (modulus 2, remainder 0);
  create table t32 partition of t3 for values with (modulus 2, remainder 1);
  create table t4 partition of t default;`;

const insert = (from, count) => `insert into t
  select g, nullif(g % 6, 5), nullif(g * 7 % 53, 8), case when g % 11 > 0 then g % 13 = 0 end,
    nullif(to_hex(g * 31 % 700), 'a'), date '2024-01-01' + nullif(g % 59, 3), (array[g % 17, g % 19])[1:g % 3],
    jsonb_build_object('k' || g % 9, g % 23), int4range(nullif(g % 200, 0), g % 200 + g % 4)
  from generate_series(${from}, ${from + count - 1}) g`;

const number = (max) =>
  fc.tuple(fc.option(fc.nat(max), { freq: 15 }), fc.nat(3)).map(([value, spelling]) => {
    return spelling === 0 ? `(select ${value}::int)` : `${value}::int`;
  });
const sql = (texts, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values));
const one = fc.constantFrom;
const inequality = one('<', '<=', '>', '>=');
const relation = fc.oneof(one('='), inequality);
const [a, b, id] = [number(5), number(53), number(2600)];
const hex = fc.nat(60).map((value) => value.toString(16));

const simple = fc.oneof(
  sql`a ${relation} ${a}`,
  sql`a = ${a}`,
  sql`${b} ${relation} b`,
  sql`id ${relation} ${id}`,
  sql`b between ${b} and ${b}`,
  sql`a <> ${a}`,
  sql`a not in (${fc.nat(5)}, 3)`,
  sql`a in (${a}, ${a})`,
  sql`b = any (array[${b}, ${b}, ${b}])`,
  sql`(a, b) ${inequality} (${a}, ${b})`,
  sql`(b, id) ${inequality} (${b}, ${id})`,
  sql`${one('a', 'b', 'word', 'day')} is ${one('', 'not')} null`,
  one('flag', 'not flag', 'flag is not false', 'a = 1 and flag = false', 'a = 2 and not flag'),
  sql`word ${one('like', 'ilike')} '${one('', '%', '_')}${hex}${one('', '%', '_')}'`,
  sql`word ~ '^${hex}${one('', '?', '.', '|f')}'`,
  sql`day ${relation} timestamp '2024-01-01' + ${number(99)} * interval '12 hours'`,
  sql`tags ${one('@>', '<@', '&&', '=')} array[${number(19)}, ${number(19)}]`,
  sql`body @> jsonb_build_object('k${fc.nat(8)}', ${number(22)})`,
  sql`span ${one('&&', '@>', '<@', '-|-', '<<', '>>', '&<', '&>')} ${fc
    .tuple(fc.nat(200), fc.nat(5))
    .map(([start, length]) => `int4range(${start}, ${start + length})`)}`,
  sql`span @> ${number(200)}`,
);
const both = sql`${simple} and ${simple}`;
const condition = fc.oneof(
  simple,
  both,
  sql`(${simple} or ${both})`,
  sql`${simple} and (${simple} or ${simple})`,
);

const direction = one('', 'desc', 'nulls first', 'desc nulls last');
const order = fc.oneof(
  sql`a ${direction}, b ${direction}, id ${direction}`,
  sql`${one('b', 'word', 'day')} ${direction}, id ${direction}`,
  sql`id ${direction}`,
);

const query = fc.oneof(
  sql`select count(*)::int, sum(id)::int from t where ${condition}`,
  sql`select id from t where ${fc.oneof(one('true'), condition)} order by ${order} limit ${one(1, 30)}`,
);
const write = fc.oneof(
  sql`delete from t where id in (select id from t order by ${order} limit 40)`,
  sql`update t set b = ${b}, tags = tags || 3, flag = not flag where (${condition}) and id % 4 = 0`,
  sql`update t set a = ${a}, word = '${hex}' where id % 50 = ${fc.nat(49)}`,
  one('insert'),
);
const control = one('begin', 'commit', 'rollback', 'savepoint s', 'rollback to s', 'fork');
const step = fc.oneof(
  { weight: 12, arbitrary: query },
  { weight: 2, arbitrary: write },
  { weight: 2, arbitrary: control },
);

/** Runs each statement on a database that uses the rules, and on one that does not. */
class Twins {
  constructor(
    readonly searched,
    readonly scanned,
  ) {}

  run(text) {
    const expected = withRulesOff(ACCESS_RULES, () => this.scanned.query(text));
    const { rows, rowCount } = this.searched.query(text);
    expect({ text, rows, rowCount }).toEqual({
      text,
      rows: expected.rows,
      rowCount: expected.rowCount,
    });
  }

  fork() {
    return new Twins(this.searched.fork(), this.scanned.fork());
  }
}

async function seeded(definition) {
  const database = await open();
  database.exec(
    `create extension pg_trgm; create extension btree_gist; ${definition} ${INDEXES} ${insert(1, 2500)}`,
  );
  return database;
}

test.each([
  ['a table', PLAIN],
  ['a partitioned table', PARTITIONED],
])(
  'searches of %s find what reading all of it finds',
  async (_, definition) => {
    const families = [new Twins(await seeded(definition), await seeded(definition))];
    let [twins] = families;
    let [nextId, isInBlock] = [2501, false];
    const steps = fc.sample(step, { seed: 13, numRuns: 200 });
    for (const [i, text] of steps.entries()) {
      if (text === 'insert') {
        twins.run(insert(nextId, 60));
        nextId += 60;
      } else if (text === 'fork') {
        twins.run('commit');
        isInBlock = false;
        families.push(twins.fork());
        twins = families[i % families.length];
      } else if (!/^(begin|commit|rollback|savepoint)/.test(text)) twins.run(text);
      else if (isInBlock) {
        twins.run(text);
        isInBlock = text !== 'commit' && text !== 'rollback';
      } else {
        twins.run('begin');
        twins.run('savepoint s');
        isInBlock = true;
      }
    }
  },
  60_000,
);
