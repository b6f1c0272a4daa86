import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { queryFor } from '../../scripts/differential/queries.js';
import { digestOf, openPlanners, QUERY_SAMPLE } from '../../scripts/differential/query-answers.js';

test('generated queries give the answers recorded from PostgreSQL, with rules on and off', async () => {
  const recorded = JSON.parse(readFileSync(QUERY_SAMPLE.answers, 'utf8')).split(' ');
  const planners = await openPlanners();
  const wrong = [];
  for (const seed of QUERY_SAMPLE.seeds) {
    const query = queryFor(seed);
    for (const planner of planners) {
      const { off, answer } = await planner(seed, query);
      if (digestOf(answer) !== recorded[seed]) wrong.push({ seed, sql: query.sql, off, answer });
    }
  }
  expect(wrong).toEqual([]);
});
