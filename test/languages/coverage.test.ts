import { beforeAll, expect, test } from 'vitest';
import type { Body } from '../../src/languages/plpgsql/ast.js';
import { coveragePoints, recordCoverage } from '../../src/languages/plpgsql/coverage.js';
import { Engine } from '../../src/session/engine.js';
import { Session } from '../../src/session/session.js';
import { loadParser } from '../../src/syntax/parser.js';

beforeAll(loadParser);

test('statements and branches are counted once a recorder is set', () => {
  const session = new Session(new Engine());
  const run = (sql: string): unknown => session.execute(session.parse(sql)[0]);
  run(`create function inverse(n int) returns int language plpgsql as $$ begin
    if n < 0 then return -1; end if;
    return 1 / n;
  exception when division_by_zero then return 0;
  end $$`);
  const counters = new Map<Body, Float64Array>();
  recordCoverage(session.cx, {
    countersFor(_, body) {
      if (!counters.has(body)) counters.set(body, new Float64Array(coveragePoints(body).size));
      return counters.get(body)!;
    },
  });
  run('select inverse(1), inverse(2), inverse(0)');

  const [[body, counts]] = counters;
  const firstWords = ({ start }: { start: number }): string =>
    body.source
      .slice(start)
      .match(/\S+\s+\S+/)![0]
      .replace(/\s+/, ' ');
  expect(
    Array.from(
      coveragePoints(body).values(),
      (point, i) => `${point.kind} ${firstWords(point)} ${counts[i]}`,
    ),
  ).toEqual([
    'routine begin if 3',
    'branch when division_by_zero 1',
    'statement if n 3',
    'branch if n 0',
    'branch if n 3',
    'statement return -1; 0',
    'statement return 1 3',
    'statement return 0; 1',
  ]);
});
