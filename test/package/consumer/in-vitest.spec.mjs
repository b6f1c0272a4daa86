import { readFileSync } from 'node:fs';
import { open, PostgresError } from 'pgplume';
import { expect, test, vi } from 'vitest';

test('runs a routine, under fake timers', async () => {
  vi.useFakeTimers({ now: 0 });
  const db = await open();
  db.exec(readFileSync('twice.sql', 'utf8'));
  expect(db.query('select array[twice(21)] as answers, now()').rows).toStrictEqual([
    { answers: [42], now: new Date(0) },
  ]);
  expect(() => db.query('select twice(2000000000)')).toThrow(PostgresError);
});
