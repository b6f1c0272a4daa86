import { once } from 'node:events';
import fc from 'fast-check';
import pg from 'pg';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { open } from '../../src/library/node.js';

let db;
beforeEach(async () => {
  db = await open();
  db.exec(`create table account (id int primary key, balance int not null check (balance >= 0));
    insert into account select g, 1000 from generate_series(1, 30) g`);
});
afterEach(() => db.close());

async function connect() {
  const client = new pg.Client({ stream: () => db.socket() });
  client.on('error', () => {});
  await client.connect();
  return client;
}

const untilWaiting = (event) =>
  vi.waitUntil(
    () => db.query('select from pg_stat_activity where wait_event = $1', [event]).rowCount,
    {
      interval: 2,
      timeout: 20_000,
    },
  );

test('lock_timeout and statement_timeout end a wait, and a handler can catch the first', async () => {
  const client = await connect();
  db.exec('begin; update account set balance = 0');
  await client.query('set lock_timeout = 10');
  await expect(client.query('delete from account')).rejects.toMatchObject({
    code: '55P03',
    message: 'canceling statement due to lock timeout',
  });
  await client.query(
    'do $$ begin delete from account; exception when lock_not_available then null; end $$',
  );
  await client.query('reset lock_timeout; set statement_timeout = 10');
  await expect(client.query('delete from account')).rejects.toMatchObject({ code: '57014' });
});

test('a dropped connection rolls back and frees its locks', async () => {
  const [dropped, waiter] = [await connect(), await connect()];
  await dropped.query(
    'begin; update account set balance = 0; select pg_advisory_lock(1); create temp table mine ()',
  );
  const waiting = waiter.query(
    'select pg_advisory_lock(1); select balance from account where id = 1 for update',
  );
  await untilWaiting('advisory');
  dropped.connection.stream.destroy();
  expect((await waiting)[1].rows[0].balance).toBe(1000);
});

test('pg_sleep keeps its locks and lets others run, until it is cancelled', async () => {
  const [sleeper, other] = [await connect(), await connect()];
  const sleeping = sleeper
    .query('do $$ begin delete from account; perform pg_sleep(600); end $$')
    .catch((error) => error);
  await untilWaiting('PgSleep');
  await expect(other.query('select from account for update nowait')).rejects.toMatchObject({
    code: '55P03',
  });
  await other.query('select pg_cancel_backend($1)', [sleeper.processID]);
  expect(await sleeping).toMatchObject({ code: '57014' });
  expect((await sleeper.query('table account')).rowCount).toBe(30);
});

test('a routine that sleeps sees the time pass, and does its work once', async () => {
  db.exec(`create table log (id serial, at timestamptz default clock_timestamp());
    create procedure tick() language plpgsql as $$ begin
      for i in 1..3 loop insert into log default values; raise notice '%', i; perform pg_sleep(0.03); end loop;
    end $$`);
  const client = await connect();
  const notices = [];
  client.on('notice', ({ message }) => notices.push(message));
  await client.query('call tick()');
  expect(notices).toEqual(['1', '2', '3']);
  expect(
    db.query("select array_agg(id) as ids, max(at) - min(at) >= '59 ms' as slept from log").rows,
  ).toEqual([{ ids: [1, 2, 3], slept: true }]);
});

test('a statement that cannot start again says so', async () => {
  const client = await connect();
  db.exec('begin; update account set balance = 0 where id = 2');
  await expect(
    client.query(
      'do $$ begin delete from account where id = 1; commit; delete from account; end $$',
    ),
  ).rejects.toMatchObject({
    code: '55P03',
    detail: expect.stringContaining('ended a transaction'),
  });
  await client.query('begin; declare c cursor for select 1');
  await expect(
    client.query("do $$ declare c refcursor := 'c'; begin move c; delete from account; end $$"),
  ).rejects.toMatchObject({ code: '55P03', detail: expect.stringContaining('open cursor') });
});

test.each([
  [
    '57P01',
    'select 1',
    (client) => db.query('select pg_terminate_backend($1)', [client.processID]),
  ],
  ['25P03', 'set idle_in_transaction_session_timeout = 10', () => {}],
])('a connection that is ended with %s loses its locks', async (code, setting, end) => {
  const client = await connect();
  const failure = once(client, 'error');
  await client.query(`${setting}; begin; lock account`);
  end(client);
  expect(await failure).toMatchObject([{ code }]);
  db.exec('delete from account');
});

test('20 connections making 10,000 random transfers lose no money', async () => {
  const account = fc.integer({ min: 1, max: 30 });
  const level = fc.constantFrom(
    'read committed',
    'read committed',
    'repeatable read',
    'serializable',
  );
  const transfers = fc.sample(
    fc.record({ from: account, to: account, amount: fc.nat(400), level, fate: fc.nat(39) }),
    {
      seed: 7,
      numRuns: 10_000,
      unbiased: true,
    },
  );
  const expected = Array(30).fill(1000);
  const outcomes = new Set();
  const work = async () => {
    let client = await connect();
    for (let transfer; (transfer = transfers.pop());) {
      const { from, to, amount, fate } = transfer;
      try {
        await client.query(`begin isolation level ${transfer.level}`);
        await client.query('update account set balance = balance - $1 where id = $2', [
          amount,
          from,
        ]);
        const credit = client.query('update account set balance = balance + $1 where id = $2', [
          amount,
          to,
        ]);
        if (fate === 0) setImmediate((socket) => socket.destroy(), client.connection.stream);
        await credit;
        if (fate === 0) throw new Error('dropped');
        await client.query('commit');
        expected[from - 1] -= amount;
        expected[to - 1] += amount;
        outcomes.add('committed');
      } catch (error) {
        outcomes.add(error.code ?? 'dropped');
        if (fate === 0) client.connection.stream.destroy();
        if (fate === 0) client = await connect();
        else await client.query('rollback');
      }
      if (fate === 1)
        expect(db.query('select sum(balance) from account').rows).toEqual([{ sum: '30000' }]);
    }
  };
  await Promise.all(Array.from({ length: 20 }, work));
  expect(db.query('select array_agg(balance order by id) as balances from account').rows).toEqual([
    { balances: expected },
  ]);
  expect([...outcomes].sort()).toEqual(['23514', '40001', '40P01', 'committed', 'dropped']);
});
