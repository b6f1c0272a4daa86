// Asks generated queries of a database, and of pgplume with different optimisations switched off.
import { createHash } from 'node:crypto';
import { open } from '../../src/library/node.js';
import { RULES, withRulesOff } from '../../src/plan/rules.js';
import { SETUP } from './query-schema.js';
import { randomFrom } from './random.js';

export const QUERY_SAMPLE = {
  seeds: Array.from({ length: 250 }, (_, seed) => seed),
  answers: 'test/plans/generated-queries.json',
};

/** These decide when an expression runs, as PostgreSQL has it, and so which errors are met. */
const EVALUATION_RULES = ['pullUpSubqueries', 'pushDownConditions', 'havingToWhere'];

/** `ask` runs a statement and gives its rows. The answer is the rows as text, or the SQLSTATE. */
export async function answerOf(ask, { sql, values, isOrdered, isWrite, countsCalls }) {
  if (countsCalls) await ask("select setval('calls', 1)");
  if (isWrite) await ask('begin');
  let answer;
  try {
    const rows = (await ask(sql, values)).map((row) => JSON.stringify(Object.values(row)));
    answer = (isOrdered ? rows : rows.sort()).join(' ');
    if (countsCalls) answer += ` after ${(await ask("select nextval('calls')"))[0].nextval}`;
  } catch (error) {
    answer = `ERROR ${error.code}${error.code === 'XX000' ? error.detail : ''}`;
  }
  if (isWrite) await ask('rollback');
  return answer;
}

/** Each way of planning has a database of its own, so that they share no plans. */
export async function openPlanners() {
  const settings = [
    () => [],
    () => ['smallTableShortcuts'],
    (seed) => {
      const random = randomFrom(seed);
      return RULES.filter(() => random() < 0.4);
    },
  ];
  return Promise.all(
    settings.map(async (rulesFor) => {
      const db = await open();
      db.exec(SETUP);
      return async (seed, query) => {
        const isNeeded = (rule) => query.countsCalls && EVALUATION_RULES.includes(rule);
        const off = rulesFor(seed).filter((rule) => !isNeeded(rule));
        const ask = (sql, values) => withRulesOff(off, () => db.query(sql, values).rows);
        return { off, answer: await answerOf(ask, query) };
      };
    }),
  );
}

export function digestOf(answer) {
  return createHash('md5').update(answer).digest('hex').slice(0, 8);
}
