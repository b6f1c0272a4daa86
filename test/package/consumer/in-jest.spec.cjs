/* eslint-disable @typescript-eslint/no-require-imports, no-undef -- Jest loads CommonJS. */
const { readFileSync } = require('node:fs');
const { expect, jest: timers, test } = require('@jest/globals');
const { open, PostgresError } = require('pgplume');

test('runs a routine, under fake timers', async () => {
  timers.useFakeTimers({ now: 0 });
  const db = await open();
  db.exec(readFileSync('twice.sql', 'utf8'));
  expect(db.query('select array[twice(21)] as answers, now()').rows).toStrictEqual([
    { answers: [42], now: new Date(0) },
  ]);
  expect(() => db.query('select twice(2000000000)')).toThrow(PostgresError);
});
