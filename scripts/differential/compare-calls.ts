import { writeFileSync } from 'node:fs';
import pg from 'pg';
import type { Postgres } from '../postgres.js';
import { ANSWER_FUNCTION, CALL_SAMPLE, openCaller } from './calls/answers.js';
import { builtInsOf, SETUP } from './calls/built-ins.js';
import { callsOf } from './calls/calls.js';
import { isKnownDifference } from './calls/known-differences.js';

const BATCH = 1000;
const REPORT_EVERY = 10000;
const LONGEST_SHOWN = 300;

interface Call {
  readonly key: string;
  readonly zone: string;
  readonly sql: string;
}

interface Outcome extends Call {
  readonly seed: number;
  readonly expected: string;
  readonly actual: string;
}

async function answersOf(client: pg.Client, calls: readonly Call[]): Promise<string[]> {
  const { rows } = await client.query<{ answer: string }>(
    'select answer(zone, query) from unnest($1::text[], $2::text[]) calls(zone, query)',
    [calls.map(({ zone }) => zone), calls.map(({ sql }) => sql)],
  );
  return rows.map(({ answer }) => answer);
}

/** Shows one example for each built-in, and prefers one where neither side fails. */
function report(differences: readonly Outcome[]): void {
  const isSilent = ({ expected, actual }: Outcome): boolean =>
    !expected.startsWith('ERROR') && !actual.startsWith('ERROR');
  for (const key of [...new Set(differences.map((difference) => difference.key))].sort()) {
    const group = differences.filter((difference) => difference.key === key);
    const { seed, zone, sql, expected, actual } = group.find(isSilent) ?? group[0];
    console.log(`-- ${key}: ${group.length}, such as seed ${seed} in ${zone}\n${sql};`);
    console.log(`-- PostgreSQL: ${expected.slice(0, LONGEST_SHOWN)}`);
    console.log(`-- pgplume:    ${actual.slice(0, LONGEST_SHOWN)}\n`);
  }
}

/** The sample guards what is right today, so calls that differ are left out. */
function recordSample(outcomes: readonly Outcome[]): void {
  const lines = outcomes
    .filter(({ expected, actual }) => expected === actual)
    .map(({ zone, sql, expected }) => `${JSON.stringify([zone, sql, expected])}\n`);
  writeFileSync(CALL_SAMPLE.answers, lines.join(''));
}

/** Returns the number of calls whose answers differ, other than in the known ways. */
export function compareCalls(
  postgres: Postgres,
  count: number,
  firstSeed: number,
): Promise<number> {
  return postgres.inScratchDatabase(async (config) => {
    const client = new pg.Client(config);
    await client.connect();
    await client.query(SETUP + ANSWER_FUNCTION);
    const caller = openCaller();
    const ask = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows;
    const ours = new Set((await builtInsOf(caller.ask)).map(({ key }) => key));
    const callFor = callsOf((await builtInsOf(ask)).filter(({ key }) => ours.has(key)));
    const compare = async (first: number, length: number): Promise<Outcome[]> => {
      const calls: Call[] = Array.from({ length }, (_, index) => callFor(first + index));
      const asked = answersOf(client, calls);
      const actual = calls.map((call) => caller.answer(call));
      return (await asked).map((expected, index) => {
        return { ...calls[index], seed: first + index, expected, actual: actual[index] };
      });
    };
    recordSample(await compare(0, CALL_SAMPLE.count));
    const differences: Outcome[] = [];
    const called = new Set<string>();
    for (let done = 0; done < count;) {
      const outcomes = await compare(firstSeed + done, Math.min(BATCH, count - done));
      differences.push(...outcomes.filter(({ expected, actual }) => expected !== actual));
      for (const { key } of outcomes) called.add(key);
      done += outcomes.length;
      if (done % REPORT_EVERY === 0 || done === count)
        console.log(
          `${done} calls of ${called.size} built-ins, ${differences.length} with differences`,
        );
    }
    const unknown = differences.filter((difference) => !isKnownDifference(difference));
    console.log(`${differences.length - unknown.length} of those are known differences\n`);
    report(unknown);
    await client.end();
    return unknown.length;
  });
}
