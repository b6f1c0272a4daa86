import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { SqlError } from '../../src/errors/sql-error.js';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';
import { scan } from '../../src/syntax/scanner.js';
import { goldenScripts } from '../support/transcript.js';

const RUNS = { seed: 18, numRuns: 1500 };
const STRAYS = [
  '$1',
  '$0',
  '"',
  "'",
  '$a$',
  '/*',
  '--',
  '..',
  '.',
  '.*',
  '[',
  ']',
  '%',
  '#',
  '<<',
  'é',
  '😀',
  '\\',
  '1e',
  'into',
];

/** The bodies of the golden scripts' DO blocks, as lists of tokens. */
const bodies = goldenScripts('test/golden/plpgsql')
  .filter((script) => !script.includes('syntax-errors'))
  .flatMap((script) => [...readFileSync(script, 'utf8').matchAll(/^do \$\$([^]*?)\$\$;/gm)])
  .map(([, body]) => scan(body).map(({ start, end }) => body.slice(start, end)));

const token = fc.oneof(fc.constantFrom(...new Set(bodies.flat())), fc.constantFrom(...STRAYS));
const edit = fc.record({
  at: fc.nat(),
  removed: fc.nat(2),
  added: fc.array(token, { maxLength: 2 }),
});
const damagedBody = fc
  .tuple(fc.constantFrom(...bodies), fc.array(edit, { minLength: 1, maxLength: 2 }))
  .map(([body, edits]) =>
    edits
      .reduce(
        (tokens, { at, removed, added }) =>
          tokens.toSpliced(at % (tokens.length + 1), removed, ...added),
        body,
      )
      .join(' '),
  );

/**
 * The error that running the body gives, if any. One that loops for ever is stopped by the timeout.
 */
function errorFrom(body: string, timeout = 100): SqlError | undefined {
  const session = new Session(new Engine({ timeout }));
  const sql = `do $body$${body}$body$`;
  try {
    session.startQuery(sql);
    session.execute(session.parse(sql)[0]);
    return undefined;
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

function expectNoInternalError(body: string): void {
  expect(errorFrom(body)?.message ?? '').not.toMatch(/internal error/);
}

beforeAll(loadParser);

test(
  'a damaged body is run or refused, and is never an internal error',
  { timeout: 120_000 },
  () => {
    fc.assert(fc.property(damagedBody, expectNoInternalError), RUNS);
  },
);

test('so is any string of tokens', { timeout: 120_000 }, () => {
  const statements = fc
    .array(token, { maxLength: 10 })
    .map((tokens) => `declare n int; r record; begin ${tokens.join(' ')}; end`);
  fc.assert(fc.property(statements, expectNoInternalError), RUNS);
});

test('nesting beyond reason is refused', () => {
  expect(errorFrom(`${'begin '.repeat(50_000)}${'end; '.repeat(50_000)}`, 0)?.code).toBe('54001');
  expect(
    errorFrom(`begin ${'for i in 1..1 loop '.repeat(300)}${'end loop; '.repeat(300)} end`, 0),
  ).toBeUndefined();
});
