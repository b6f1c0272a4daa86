import { resolve } from 'node:path';
import pg from 'pg';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { startPostgres, type Postgres } from '../../scripts/postgres.js';
import { folderWith, pgplume } from '../support/tools.js';

const PASSWORD = 'sesame-opens';
/** On the server, this waits for the test to let go of its advisory lock. Here it returns at once. */
const WAIT_AT_GATE = `DO $$ BEGIN
  WHILE current_database() <> 'postgres' AND EXISTS (SELECT FROM pg_locks WHERE objid = 4242) LOOP
    PERFORM pg_sleep(0.02);
  END LOOP; END $$;`;

let server: Postgres;
let admin: pg.Client;
let url: string;
let before: unknown;

async function contents(): Promise<unknown> {
  const catalogs = [
    'pg_authid',
    'pg_auth_members',
    'pg_db_role_setting',
    'pg_parameter_acl',
    'pg_shdescription',
  ];
  const { rows } = await admin.query(`select
    array(select (datname, datdba, datacl, datconnlimit)::text from pg_database order by 1) as databases,
    ${catalogs.map((name) => `array(select t::text from ${name} t order by 1) as ${name}`).join(', ')},
    (select count(*) from pg_class) as relations`);
  return rows;
}

function urlFor(user: string): string {
  return `postgres://${user}@127.0.0.1:${server.port}/postgres`;
}

function compare(sql: string, user = 'postgres'): ReturnType<typeof pgplume> {
  return pgplume(['compare', 'a.sql', '--url', urlFor(user)], folderWith({ 'a.sql': sql }));
}

/** Runs `meanwhile` once the script has come to `WAIT_AT_GATE`. */
async function compareAround(
  sql: string,
  meanwhile: string,
): Promise<Awaited<ReturnType<typeof pgplume>>> {
  await admin.query('select pg_advisory_lock(4242)');
  const running = compare(sql);
  await vi.waitUntil(isAsleep, 60_000);
  await admin.query(meanwhile);
  await admin.query('select pg_advisory_unlock(4242)');
  return running;
}

async function isAsleep(): Promise<boolean> {
  const { rowCount } = await admin.query(
    "select from pg_stat_activity where wait_event = 'PgSleep'",
  );
  return rowCount === 1;
}

beforeAll(async () => {
  server = await startPostgres();
  url = server.url.replace('@', `:${PASSWORD}@`);
  admin = new pg.Client(server.url);
  await admin.connect();
  await admin.query(`create role resident; create role tenant login createdb createrole;
    alter role tenant set timezone = 'Asia/Tokyo'`);
  await admin.query('create database precious owner resident');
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
      'slow.sql':
        "CREATE ROLE early; BEGIN; CREATE ROLE late; SELECT pg_sleep(CASE current_database() WHEN 'postgres' THEN 0 ELSE 600 END);",
    });
    const running = pgplume([command, 'slow.sql', '--url', url], folder);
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

test('a statement runs as it would in psql, though its transaction is inspected', async () => {
  const { status, stdout, stderr } = await compare(`
    CREATE TABLE t (a int UNIQUE DEFERRABLE INITIALLY DEFERRED); VACUUM t; LOCK t; SAVEPOINT s;
    CREATE INDEX CONCURRENTLY ON t (a); SET LOCAL work_mem = '1MB'; SELECT $1; SELEC 1; COMMIT;
    INSERT INTO t VALUES (1), (1); BEGIN; INSERT INTO t VALUES (1), (1); COMMIT; TABLE t;
    DO $$ BEGIN INSERT INTO t VALUES (2); COMMIT; INSERT INTO t VALUES (3); ROLLBACK; END $$;
    INSERT INTO t VALUES (4) \\; SELECT 1 / 0; BEGIN \\; INSERT INTO t VALUES (5) \\; COMMIT;
    BEGIN; SELECT 1 / 0; COMMIT; BEGIN; COMMIT AND CHAIN; INSERT INTO t VALUES (6); ROLLBACK;
    CREATE ROLE own; SET ROLE own; SELECT user; RESET ROLE; DISCARD ALL;
    COPY t FROM STDIN;\nx\n\\.
    \\set AUTOCOMMIT off
    INSERT INTO t VALUES (7); ROLLBACK;
    \\set ON_ERROR_ROLLBACK on
    INSERT INTO t VALUES (8); SELECT 1 / 0; COMMIT; TABLE t;`);
  expect([status, stdout, stderr]).toEqual([0, expect.stringContaining('no differences'), '']);
});

test('roles that others make meanwhile are kept, even under a name that was ours', async () => {
  const { status } = await compareAround(
    `CREATE ROLE bob; CREATE ROLE carol; SELECT 'user', 'alice'; ${WAIT_AT_GATE} DROP ROLE alice;`,
    'create role alice; drop role bob; create role bob; alter role carol rename to caroline',
  );
  expect(status).toBe(0);
  await admin.query('drop role alice, bob');
});

test.each(['postgres', 'tenant'])('roles go however %s has made them', async (user) => {
  const { stdout, stderr } = await compare(
    `DO $$ BEGIN EXECUTE 'CREATE RO' || 'LE ' || quote_ident('Odd "' || 1); END $$;
     CREATE FUNCTION make(n text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('CREATE ROLE %I', n); END $$;
     SELECT make('one'); BEGIN; SAVEPOINT s; SELECT make('two'); COMMIT;
     ALTER ROLE one RENAME TO three; GRANT two TO three; GRANT two TO CURRENT_USER; ALTER ROLE two SET work_mem = '1MB';
     CREATE TABLE t (); GRANT ALL ON t TO three; GRANT CONNECT ON DATABASE postgres TO three;`,
    user,
  );
  expect([stdout, stderr]).toEqual([expect.stringContaining('no differences'), '']);
});

test('what a routine does to the rest of the server is rolled back', async () => {
  const commands = [
    'ALTER ROLE resident LOGIN',
    "ALTER ROLE resident PASSWORD 'x'",
    'ALTER ROLE resident RENAME TO other',
    'ALTER ROLE ALL SET work_mem = 999',
    'GRANT resident TO tenant',
    'DROP ROLE tenant',
    'REASSIGN OWNED BY resident TO tenant',
    'ALTER DATABASE precious SET work_mem = 999',
    'REVOKE ALL ON DATABASE precious FROM PUBLIC',
    'GRANT SET ON PARAMETER work_mem TO resident',
    "COMMENT ON ROLE resident IS 'x'",
  ];
  const { stderr } = await compare(`
    ${commands.map((sql) => `DO $$ BEGIN EXECUTE reverse($x$${[...sql].reverse().join('')}$x$); END $$;`).join('\n')}
    CREATE TABLE t (a int);
    CREATE FUNCTION late() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$ BEGIN ALTER ROLE resident LOGIN; RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER late AFTER INSERT ON t INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION late();
    GRANT ALL ON t TO PUBLIC; BEGIN; SET LOCAL SESSION AUTHORIZATION tenant; INSERT INTO t VALUES (1); COMMIT;
    CREATE PROCEDURE hasty() LANGUAGE plpgsql AS $$ BEGIN ALTER ROLE resident LOGIN; COMMIT; END $$; CALL hasty();`);
  expect(stderr.match(/was rolled back/g)).toHaveLength(commands.length + 2);
});

test('what no rollback would undo is not sent', async () => {
  const { stderr } = await compare(
    `CREATE FUNCTION evict() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN
       RETURN (SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE usename = user); END $$;
     CREATE FUNCTION tidy() RETURNS bigint LANGUAGE sql AS 'SELECT evict()'; COMMENT ON FUNCTION tidy() IS 'fine';
     SELECT tidy(); SELECT pg_reload_conf(); ALTER SYSTEM SET work_mem = 999; DROP OWNED BY CURRENT_USER;
     DO $$ BEGIN COPY (SELECT 1) TO PROGRAM 'true'; END $$; DO $$ BEGIN ALTER USER tenant PASSWORD 'x'; END $$;`,
    'tenant',
  );
  expect(stderr.match(/was not sent/g)).toHaveLength(6);
});

test('a role that cannot be dropped is named, and keeps no other', async () => {
  const { status, stderr } = await compareAround(
    `CREATE ROLE one; CREATE ROLE two; CREATE ROLE three; ${WAIT_AT_GATE}`,
    'grant connect on database precious to two',
  );
  expect([status, stderr.match(/role \w+ is left/g)]).toEqual([2, ['role two is left']]);
  await admin.query(`update pg_database set datacl = null where datname = 'precious';
    delete from pg_shdepend where refobjid = 'two'::regrole; drop role two`);
});

test('all is dropped after the connections are lost', async () => {
  const { status, stderr } = await compareAround(
    `CREATE ROLE one; DO $$ BEGIN EXECUTE format('ALTER DATABASE %I IS_TEMPLATE true', current_database()); END $$; ${WAIT_AT_GATE}`,
    "select pg_terminate_backend(pid, 5000) from pg_stat_activity where application_name = 'pgplume'",
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining('57P01')]);
});

test('each test starts from the roles and settings of the set-up, here and on the server', async () => {
  const file = `DO $$ BEGIN
      ASSERT current_setting('app.mode') = 'a,b' AND current_schema = 'My App';
      ASSERT (SELECT NOT rolcreatedb AND rolconfig IS NULL FROM pg_roles WHERE rolname = 'app');
      ASSERT pg_has_role('app', 'staff', 'MEMBER') AND to_regrole('spare') IS NOT NULL;
      ASSERT NOT has_database_privilege('app', current_database(), 'TEMP');
    END $$;
    RESET ALL; DO $$ BEGIN ASSERT current_setting('TimeZone') = 'UTC'; END $$;
    CREATE ROLE visitor; ALTER ROLE app CREATEDB; ALTER ROLE app SET work_mem = 999; REVOKE staff FROM app;
    DROP ROLE spare; ALTER ROLE staff RENAME TO crew;
    CREATE PROCEDURE test_a() LANGUAGE sql AS 'CREATE ROLE inner_one';
    CREATE PROCEDURE test_b() LANGUAGE sql AS 'CREATE ROLE inner_one';`;
  const folder = folderWith({
    'setup.sql': `CREATE ROLE staff; CREATE ROLE app IN ROLE staff; CREATE ROLE spare; CREATE SCHEMA "My App";
      ALTER DATABASE postgres SET search_path = "My App", public; REVOKE TEMP ON DATABASE postgres FROM PUBLIC;
      DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET app.mode = %L', current_database(), 'a,b'); END $$;`,
    'tests/a.sql': file,
    'tests/b.sql': file,
  });
  for (const where of [[], ['--url', url]]) {
    const { stdout, stderr } = await pgplume(
      ['test', '--setup', 'setup.sql', 'tests', ...where],
      folder,
    );
    expect(stdout + stderr).toMatch(/\n4 passed in [\d.]+ s\n$/);
  }
});

test("the time zone is UTC whatever the user's is, unless the set-up gives one", async () => {
  const { stdout } = await compare(
    'RESET ALL; SHOW TimeZone; DISCARD ALL; SHOW TimeZone;',
    'tenant',
  );
  expect(stdout).toContain('no differences');
  const folder = folderWith({
    'setup.sql': "ALTER DATABASE postgres SET TimeZone = 'Europe/Oslo'",
    'a.sql': "RESET ALL; DO $$ BEGIN ASSERT current_setting('TimeZone') = 'Europe/Oslo'; END $$",
  });
  const { status } = await pgplume(['test', '--setup', 'setup.sql', 'a.sql', '--url', url], folder);
  expect(status).toBe(0);
});

test('masking a password leaves the report whole', async () => {
  const folder = folderWith({
    'a.sql': "DO $$ BEGIN RAISE EXCEPTION 'bad password=abc'; END $$;",
    'b.sql': "DO $$ BEGIN RAISE EXCEPTION 'x://me:'; END $$; -- me@here",
  });
  const { stdout } = await pgplume(['test', '.', '--reporter', 'junit', '--url', url], folder);
  expect(stdout).not.toContain('abc');
  expect(stdout.match(/<failure type="P0001" message="[^"<]*">[^<]*<\/failure>/g)).toHaveLength(2);
  expect(stdout).toContain('message="bad password=***"');
});

test.each([
  ['sv_SE.UTF-8', 'aBä'],
  ['C', 'Baä'],
])('scratch databases are made with --locale %s', async (locale, sorted) => {
  const query = "select string_agg(t, '' order by t) from unnest(array['ä', 'B', 'a']) t";
  const folder = folderWith({
    'a.sql': `${query};`,
    'b.sql': `create function test_order() returns void language plpgsql as $$
      begin assert (${query}) = '${sorted}'; end $$;`,
  });
  const flags = ['--locale', locale, '--url', urlFor('postgres')];
  expect(await pgplume(['compare', 'a.sql', ...flags], folder)).toMatchObject({ status: 0 });
  expect(await pgplume(['test', 'b.sql', ...flags], folder)).toMatchObject({ status: 0 });
});
