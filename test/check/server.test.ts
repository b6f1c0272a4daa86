import { resolve } from 'node:path';
import pg from 'pg';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { startPostgres, type Postgres } from '../../scripts/postgres.js';
import { folderWith, pgplume } from '../support/tools.js';

const PASSWORD = 'sesame-opens';

let server: Postgres;
let admin: pg.Client;
let url: string;
let before: unknown;

async function contents(): Promise<unknown> {
  const { rows } =
    await admin.query(`select array(select datname::text from pg_database order by 1) as databases,
    array(select rolname || rolconnlimit from pg_roles order by 1) as roles, (select count(*) from pg_class) as relations`);
  return rows;
}

beforeAll(async () => {
  server = await startPostgres();
  url = server.url.replace('@', `:${PASSWORD}@`);
  admin = new pg.Client(server.url);
  await admin.connect();
  await admin.query('create database precious');
  before = await contents();
});

afterEach(async () => expect(await contents()).toEqual(before));

afterAll(async () => {
  await admin.end();
  server.stop();
});

test('compare finds no difference in the examples, nor in COPY, errors, notices and variables', async () => {
  const folder = folderWith({
    'more.sql': `CREATE TABLE c (a int, b text);\nCOPY c FROM STDIN;\n1\tone\n\\.\nCOPY c TO STDOUT;\nSELECT 1 / 0;
      DO $$ BEGIN RAISE NOTICE 'hello'; END $$;\nSELECT max(a) AS top FROM c \\gset\nSELECT :top + 1;
      CREATE DOMAIN d AS int; CREATE TYPE e AS ENUM ('x'); SELECT 1::d, 'x'::e;`,
  });
  const sources = [
    'examples/quickstart.sql',
    'examples/lending/schema',
    'examples/lending/tests',
    folder,
  ];
  const { status, stdout } = await pgplume(['compare', ...sources, '--url', url]);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/^Compared \d+ statements: no differences/),
  ]);
});

test('compare shows a difference, and holds back what would change the server', async () => {
  const folder = folderWith({
    'a.sql': `SELECT current_database();\nDROP DATABASE precious; PREPARE TRANSACTION 'left';\nALTER ROLE postgres CONNECTION LIMIT 9 PASSWORD '${PASSWORD}';
      CREATE ROLE visitor; ALTER ROLE visitor LOGIN;`,
  });
  const { status, stdout, stderr } = await pgplume(['compare', 'a.sql', '--url', url], folder);
  expect(stdout).toMatch(
    /a.sql:1:1[^]*pgplume: +\("postgres"\)\n.*PostgreSQL: \("pgplume_\w+"\)[^]*3 statements: 1 difference/,
  );
  expect(stderr.match(/was not sent/g)).toHaveLength(3);
  expect(stderr).not.toContain(PASSWORD);
  expect(status).toBe(1);
});

test('tests run on the server, where a failure still shows its line', async () => {
  const folder = folderWith({
    'z.sql':
      "CREATE PROCEDURE test_where() LANGUAGE plpgsql AS $$ BEGIN\n  ASSERT current_database() = 'postgres';\nEND $$;",
  });
  const args = ['test', '--setup', 'schema', 'tests', folder, '--url', url];
  const { status, stdout } = await pgplume(args, resolve('examples/lending'));
  expect(stdout).toMatch(/FAIL test_where[^]*z.sql:2:3[^]*4 passed, 1 failed/);
  expect(status).toBe(1);
});

test.skipIf(process.platform === 'win32').each(['compare', 'test'])(
  '%s cleans up after Ctrl-C',
  async (command) => {
    const folder = folderWith({
      'slow.sql': "SELECT pg_sleep(CASE current_database() WHEN 'postgres' THEN 0 ELSE 600 END);",
    });
    const running = pgplume([command, 'slow.sql', '--url', url], folder);
    const isAsleep = async (): Promise<boolean> =>
      (await admin.query("select from pg_stat_activity where wait_event = 'PgSleep'")).rowCount ===
      1;
    await vi.waitUntil(isAsleep, 60_000);
    running.child.kill('SIGINT');
    expect((await running).status).toBe(130);
  },
);

test('no mistake in the URL prints its password', async () => {
  const mistakes = [
    ['--url', url.replace(/postgres$/, 'absent')],
    ['--url', url.replace('postgres://', '')],
    ['--url', url, `--ulr=${url}`],
    [url, '--url', url],
  ];
  const endings = await Promise.all(
    mistakes.map((args) => pgplume(['compare', 'examples/quickstart.sql', ...args])),
  );
  for (const { status, stdout, stderr } of endings)
    expect([status, stdout + stderr]).toEqual([2, expect.not.stringContaining(PASSWORD)]);
});
