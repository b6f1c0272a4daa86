import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CALL_SAMPLE, openCaller } from '../../scripts/differential/calls/answers.js';
import { loadParser } from '../../src/syntax/parser.js';

test('generated calls of built-ins give the answers recorded from PostgreSQL', async () => {
  await loadParser();
  const caller = openCaller();
  const lines = readFileSync(CALL_SAMPLE.answers, 'utf8').trim().split('\n');
  const wrong = lines
    .map((line) => JSON.parse(line))
    .map(([zone, sql, expected]) => ({ sql, expected, actual: caller.answer({ zone, sql }) }))
    .filter(({ expected, actual }) => expected !== actual);
  expect(lines.length).toBeGreaterThan(CALL_SAMPLE.count * 0.95);
  expect(wrong).toEqual([]);
});
