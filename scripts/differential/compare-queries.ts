import { writeFileSync } from 'node:fs';
import pg from 'pg';
import type { Postgres } from '../postgres.js';
import { queryFor } from './queries.js';
import { answerOf, digestOf, openPlanners, QUERY_SAMPLE } from './query-answers.js';
import { SETUP } from './query-schema.js';

const REPORT_EVERY = 1000;
const MOST_SHOWN = 10;
const LONGEST_SHOWN = 400;

/** Returns the number of queries whose answers differ. The ways of planning take turns. */
export function compareQueries(
  postgres: Postgres,
  count: number,
  firstSeed: number,
): Promise<number> {
  return postgres.inScratchDatabase(async (config) => {
    const client = new pg.Client(config);
    await client.connect();
    await client.query(SETUP);
    const ask = async (sql: string, values?: unknown[]) => (await client.query(sql, values)).rows;
    const digests = [];
    for (const seed of QUERY_SAMPLE.seeds)
      digests.push(digestOf(await answerOf(ask, queryFor(seed))));
    writeFileSync(QUERY_SAMPLE.answers, `${JSON.stringify(digests.join(' '))}\n`);
    const planners = await openPlanners();
    let differences = 0;
    for (let done = 1; done <= count; done++) {
      const seed = firstSeed + done - 1;
      const query = queryFor(seed);
      const asked = answerOf(ask, query);
      const result = await planners[seed % planners.length](seed, query);
      const expected = await asked;
      const wrong = result.answer !== expected && result;
      if (wrong) differences++;
      if (wrong && differences <= MOST_SHOWN) {
        console.log(`-- Seed ${seed}, with ${JSON.stringify(query.values)}\n${query.sql};`);
        console.log(`-- PostgreSQL: ${expected.slice(0, LONGEST_SHOWN)}`);
        console.log(`-- pgplume without [${wrong.off}]: ${wrong.answer.slice(0, LONGEST_SHOWN)}\n`);
      }
      if (done % REPORT_EVERY === 0 || done === count)
        console.log(`${done} queries, ${differences} with differences`);
    }
    await client.end();
    return differences;
  });
}
