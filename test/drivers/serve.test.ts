import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { connect as dial } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { int32, message } from '../support/raw-client.js';
import { ROUTINES, TABLE } from './schema.js';

const COMMAND = join(process.env.PGPLUME_DIST ?? 'dist', 'cli.cjs');
const PASSWORD = 'sésame';
const HAS_PSQL = spawnSync('psql', ['--version']).status === 0;

let server, port;
beforeAll(async () => {
  server = spawn(
    process.execPath,
    ['--max-old-space-size=512', COMMAND, 'serve', '-', '--port', '0'],
    {
      env: { ...process.env, PGPLUME_PASSWORD: PASSWORD },
    },
  );
  server.stdin.end(TABLE + ROUTINES);
  const [announcement] = await once(server.stderr, 'data');
  port = Number(/:(\d+)\/postgres/.exec(announcement)[1]);
});
afterAll(async () => {
  server.kill('SIGTERM');
  expect(await once(server, 'exit')).toEqual([0, null]);
});

async function connect(config) {
  const client = new pg.Client({
    host: '127.0.0.1',
    port,
    user: 'postgres',
    database: 'postgres',
    password: PASSWORD,
    ...config,
  });
  client.on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

test('refuses to listen beyond loopback without a password', () => {
  const { status, stderr } = spawnSync(
    process.execPath,
    [COMMAND, 'serve', '--host', '0.0.0.0', '--port', '0'],
    {
      env: { ...process.env, PGPLUME_PASSWORD: undefined },
      encoding: 'utf8',
      timeout: 20_000,
    },
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining('needs a password')]);
});

test('tells a connection the addresses of its two ends', async () => {
  const client = await connect();
  const { rows } = await client.query(`
    select inet_client_addr(), inet_client_port(), inet_server_addr(), inet_server_port(), client_addr, client_port
    from pg_stat_activity where pid = pg_backend_pid()`);
  const { localPort } = client.connection.stream;
  expect(Object.values(rows[0])).toEqual([
    '127.0.0.1',
    localPort,
    '127.0.0.1',
    port,
    '127.0.0.1',
    localPort,
  ]);
});

test('lets a role in whose stored setting is not valid', async () => {
  await (
    await connect()
  ).query(
    'create role searcher login; alter role searcher set default_text_search_config = not_yet',
  );
  const { rows } = await (
    await connect({ user: 'searcher' })
  ).query('show default_text_search_config');
  expect(rows).toEqual([{ default_text_search_config: 'pg_catalog.english' }]);
});

test('checks the password, the role and the database', async () => {
  await (await connect()).query('create role clerk login; create role nobody');
  await expect(connect({ password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
  await expect(connect({ user: 'stranger' })).rejects.toMatchObject({ code: '28000' });
  await expect(connect({ user: 'nobody' })).rejects.toMatchObject({ code: '28000' });
  await expect(connect({ database: 'missing' })).rejects.toMatchObject({ code: '3D000' });
  const clerk = await connect({ user: 'clerk', options: '-c search_path=a,\\ public' });
  expect((await clerk.query("select user, current_setting('search_path') as path")).rows).toEqual([
    { user: 'clerk', path: 'a, public' },
  ]);
  await expect(clerk.query('table product')).rejects.toMatchObject({ code: '42501' });
  await expect(clerk.query('set session authorization postgres')).rejects.toMatchObject({
    code: '42501',
  });
});

test('keeps COPY away from files and programs', async () => {
  const client = await connect();
  for (const source of ["'products.csv'", "program 'true'"])
    await expect(client.query(`copy product from ${source}`)).rejects.toMatchObject({
      code: '42501',
    });
});

test('CREATE DATABASE with a template is a fork', async () => {
  const admin = await connect();
  await admin.query('create database worker template postgres');
  await admin.query('create database empty');
  await expect(admin.query('create database worker')).rejects.toMatchObject({ code: '42P04' });
  const [worker, empty] = [
    await connect({ database: 'worker' }),
    await connect({ database: 'empty' }),
  ];
  await worker.query("insert into product (name, price) values ('a', 1)");
  expect((await admin.query('table product')).rows).toEqual([]);
  await expect(empty.query('table product')).rejects.toMatchObject({ code: '42P01' });
  await admin.query('drop database worker with (force)');
  await Promise.all([admin.query('drop database empty'), empty.end()]);
  await expect(connect({ database: 'worker' })).rejects.toMatchObject({ code: '3D000' });
});

test('a cancel request stops a runaway loop and keeps the database', async () => {
  const client = await connect();
  let failure;
  client.query('do $$ begin loop end loop; end $$').catch((error) => {
    failure = error;
  });
  const cancel = message('', int32(80877102), int32(client.processID), int32(client.secretKey));
  await vi.waitUntil(
    async () => {
      await once(dial(port, '127.0.0.1').end(cancel), 'close');
      return failure;
    },
    { timeout: 20_000 },
  );
  expect(failure).toMatchObject({
    code: '57014',
    message: 'canceling statement due to user request',
  });
  expect((await (await connect()).query('table product')).rows).toEqual([]);
});

test('runaway recursion and memory end in SQL errors', async () => {
  const client = await connect();
  await client.query(`create function dive(n int) returns int language plpgsql as $$
    begin return case when n = 0 then 0 else (select dive(n - 1) + 1) end; end $$`);
  expect((await client.query('select dive(2000)')).rows).toEqual([{ dive: 2000 }]);
  await expect(client.query('select dive(-1)')).rejects.toMatchObject({ code: '54001' });
  await expect(
    client.query('select array_fill(g, array[1000]) from generate_series(1, 1e9::int) g'),
  ).rejects.toMatchObject({ code: '53200' });
  await expect(
    client.query("do $$ declare a text[] := '{a}'; begin loop a := a || a; end loop; end $$"),
  ).rejects.toMatchObject({ code: '53200' });
  expect((await client.query('select count(*) from generate_series(1, 100000)')).rows).toEqual([
    { count: '100000' },
  ]);
});

test.skipIf(!HAS_PSQL)('psql describes what is there', async () => {
  const commands = ['\\dt', '\\d product', '\\df'].flatMap((command) => ['-c', command]);
  const { stdout, stderr } = await promisify(execFile)(
    'psql',
    ['-XA', `postgres://postgres@127.0.0.1:${port}/postgres`, ...commands],
    {
      env: { ...process.env, PGPASSWORD: PASSWORD },
    },
  );
  expect(stderr).toBe('');
  expect(stdout).toContain('public|product|table|postgres');
  expect(stdout).toContain('"product_pkey" PRIMARY KEY, btree (id)');
  expect(stdout).toContain(
    'fill_slug BEFORE INSERT ON product FOR EACH ROW EXECUTE FUNCTION fill_slug()',
  );
  expect(stdout).toContain('public|stock_value|integer|copies integer|func');
});
