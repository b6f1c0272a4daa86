import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text as readAll } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Logger, makeWorkerUtils, run } from 'graphile-worker';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import postgres from 'postgres';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { open } from '../../src/library/node.js';
import { ROUTINES, TABLE } from './schema.js';

let db, pool;
beforeEach(async () => {
  db = await open();
  pool = new pg.Pool({ stream: () => db.socket() }).on('error', () => {});
});
afterEach(async () => {
  await pool.end();
  db.close();
});

test('pg migrates, calls, fires a trigger, rolls back and introspects', async () => {
  await pool.query(TABLE + ROUTINES);
  const client = await pool.connect();
  const insert = {
    name: 'add',
    text: 'insert into product (name, price) values ($1, $2) returning slug',
  };
  expect((await client.query(insert, ['Red Hat', 10])).rows).toEqual([{ slug: 'red-hat' }]);
  await client.query('begin');
  await client.query(insert, ['Gone', 99]);
  await client.query('rollback');
  client.release();
  expect((await pool.query('select stock_value($1)', [2])).rows).toEqual([{ stock_value: 20 }]);
  const { rows } = await pool.query(
    'select column_name from information_schema.columns where table_name = $1 order by ordinal_position',
    ['product'],
  );
  expect(rows.map((row) => row.column_name)).toEqual(['id', 'name', 'price', 'slug']);
});

test('pg streams COPY and cursors, and hears notifications', async () => {
  db.exec(TABLE + ROUTINES);
  const client = await pool.connect();
  await pipeline(
    Readable.from(['A b,1\nC', ' d,2\n']),
    client.query(copyStreams.from('copy product (name, price) from stdin csv')),
  );
  expect(await readAll(client.query(copyStreams.to('copy product (slug) to stdout')))).toBe(
    'a-b\nc-d\n',
  );

  const cursor = client.query(
    new Cursor('select g from generate_series(1, $1::int) g', [2_000_000_000]),
  );
  expect([await cursor.read(2), await cursor.read(1)]).toEqual([[{ g: 1 }, { g: 2 }], [{ g: 3 }]]);
  await cursor.close();

  await client.query('listen news');
  db.exec("begin; notify news, 'lost'; rollback; notify news, 'sent'");
  expect(await once(client, 'notification')).toMatchObject([{ channel: 'news', payload: 'sent' }]);
  client.release();
});

test('postgres migrates, calls, fires a trigger, rolls back and pipelines', async () => {
  const sql = postgres({ socket: () => db.socket(), max: 3 });
  await sql.unsafe(TABLE + ROUTINES);
  expect(
    await sql`insert into product ${sql({ name: 'Red Hat', price: 10 })} returning slug`,
  ).toEqual([{ slug: 'red-hat' }]);
  const failing = sql.begin((tx) => [tx`delete from product`, tx`select 1 / 0`]);
  await expect(failing).rejects.toMatchObject({ code: '22012' });
  const values = await Promise.all(
    Array.from({ length: 20 }, (_, n) => sql`select stock_value(${n})`.values()),
  );
  expect(values.flat(2)).toEqual(Array.from({ length: 20 }, (_, n) => 10 * n));
  expect(await sql`select ${['a', 'b']}::text[] as list, ${sql.json({ a: 1 })} as doc`).toEqual([
    { list: ['a', 'b'], doc: { a: 1 } },
  ]);
  expect(await sql`select price from product where id = ${1}`.describe()).toMatchObject({
    types: [23],
    columns: [{ name: 'price', type: 23 }],
  });
  const batches = [];
  for await (const rows of sql`select generate_series(1, 5)`.cursor(2)) batches.push(rows.length);
  expect(batches).toEqual([2, 2, 1]);
  await sql.end();
});

test('graphile-worker runs each job exactly once with 4 workers', async () => {
  const problems = [];
  const logger = new Logger(() => (level, message) => level === 'error' && problems.push(message));
  const utilities = await makeWorkerUtils({ pgPool: pool, logger });
  await utilities.migrate();
  const [done, workers] = [[], new Set()];
  const task = async ({ n }, { job, query }) => {
    await query('select pg_sleep(0.002)');
    done.push(n);
    workers.add(job.locked_by);
  };
  const runner = await run({
    pgPool: pool,
    logger,
    concurrency: 4,
    noHandleSignals: true,
    pollInterval: 50,
    crontab: '',
    taskList: { task },
  });
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  await Promise.all(
    numbers.map((n) => utilities.addJob('task', { n }, n % 5 === 0 ? { queueName: 'serial' } : {})),
  );
  await vi.waitUntil(() => db.query('select from graphile_worker.jobs').rowCount === 0, {
    timeout: 30_000,
  });
  await runner.stop();
  await utilities.release();
  expect(problems).toEqual([]);
  expect(done.sort((a, b) => a - b)).toEqual(numbers);
  expect(workers.size).toBe(4);
});
