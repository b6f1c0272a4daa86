// Each of the planner's rules has a query here, whose plans with and without the rule are kept in
// golden/. After a deliberate change, `npx vitest run test/plans --update` writes them again.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { open } from '../../src/library/node.js';
import { RULES, withRulesOff, type Rule } from '../../src/plan/rules.js';

const QUERIES: Record<Rule, string> = {
  indexSearch: 'select total from purchase where id = 7',
  nullSearch: 'select id from purchase where shipped is null',
  booleanSearch: 'select id from purchase where urgent',
  listSearch: 'select total from purchase where id in (7, 8)',
  orSearch: 'select total from purchase where id = 7 or customer_id = 9',
  rowComparisonSearch:
    "select id from customer where (region, email) > (3, 'c995') order by region, email limit 2",
  prefixSearch: "select id from customer where email like 'c249%'",
  spanSearch: "select id from purchase where made = timestamp '2020-02-01'",
  skipScan: "select id from account where name = 'a7'",
  partialIndexSearch: 'select id from purchase where total = 995',
  orderedScan: 'select id from purchase order by made desc limit 3',
  tidSearch: "select id from purchase where ctid = '(0,3)'",
  termSearch: 'select id from purchase where tags @> array[7]',
  extentSearch: 'select id from purchase where during && int4range(7, 9)',
  partitionPruning: 'select sum(value) from reading where day = 70',

  pullUpSubqueries: 'select email from sale join note n on n.customer_id = sale.id',
  inlineCtes: 'with every as (select * from purchase) select total from every where id = 7',
  inlineSetFunctions: "select total from made_since('2020-01-01') where id = 7",
  pushDownConditions: 'select total from spend where customer_id = 9',
  havingToWhere: 'select sum(total) from purchase group by customer_id having customer_id = 9',
  indexedExtremes: 'select min(made), max(id) from purchase',
  windowLimits:
    'select * from (select id, row_number() over (order by made) as n from purchase) s where n <= 3',
  optionalParameters: 'select total from purchase where $1::int is null or id = $1',
  hashedSubqueries:
    'select count(*) from customer where (id, region) not in (select customer_id, 2 from note)',

  joinOrder:
    "select total from purchase p join customer c on c.id = p.customer_id where email = 'c9@example.org'",
  hashJoins: 'select count(*) from note a join note b using (body)',
  lookupJoins:
    "select total from customer c left join spend on customer_id = c.id where email = 'c9@example.org'",
  reduceOuterJoins:
    "select total from purchase p left join customer c on c.id = p.customer_id where email = 'c9@example.org'",
  removeLeftJoins: 'select sum(total) from purchase p left join customer c on c.id = p.customer_id',
  semiJoins:
    'select count(*) from customer c where not exists (select from note where customer_id = c.id)',
  semiJoinsFromInside:
    "select total from purchase where customer_id in (select id from customer where email = 'c9@example.org')",
  derivedEqualities:
    'select body from customer c join note n on n.customer_id = c.id where c.id = 50',
  commonConditions: 'select total from purchase where id = 7 and urgent or id = 7 and total < 9',

  orderedInput:
    'select c.id, count(*) from customer c join purchase p on p.customer_id = c.id group by 1 order by 1 limit 3',
  boundedSorts: 'select id from purchase order by total, id limit 3',
  slidingFrames: 'select max(customer_id) over (order by body rows 2 preceding) from note',
  smallTableShortcuts:
    "select body from note where customer_id = 50 and body > 'a' or customer_id = 50 and body < 'z'",
};

let db;

beforeAll(async () => {
  db = await open();
  db.exec(readFileSync('test/plans/schema.sql', 'utf8'));
});

/** Forks share plans by their text, so a comment keeps those of the two settings apart. */
function outcomeOf(sql, off) {
  const values = sql.includes('$1') ? [7] : [];
  const rowsOf = (text) => withRulesOff(off, () => db.query(`${text} /* ${off} */`, values).rows);
  return {
    plan: rowsOf(`explain (costs off) ${sql}`)
      .map((row) => row['QUERY PLAN'])
      .join('\n'),
    rows: rowsOf(sql)
      .map((row) => JSON.stringify(row))
      .sort(),
  };
}

test.each(RULES)('%s changes the plan, and not the answer', async (rule) => {
  const sql = QUERIES[rule];
  const [on, off] = [outcomeOf(sql, []), outcomeOf(sql, [rule])];
  expect(on.rows).not.toEqual([]);
  expect(on.rows).toEqual(off.rows);
  await expect(`${sql}\n\n-- On\n${on.plan}\n\n-- Off\n${off.plan}\n`).toMatchFileSnapshot(
    `golden/${rule}.txt`,
  );
  expect(on.plan).not.toBe(off.plan);
});
