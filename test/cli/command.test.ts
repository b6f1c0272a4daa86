import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const COMMAND = join(process.env.PGPLUME_DIST ?? 'dist', 'cli.cjs');
const env = { ...process.env, NO_COLOR: '1' };

const pgplume = (args: string[], input = '') =>
  spawnSync(process.execPath, [COMMAND, ...args], { input, env, encoding: 'utf8' });

test('run prints what psql prints', () => {
  const { stdout } = pgplume(['run', '--keep-going', 'test/cli/psql-output.sql']);
  expect(stdout).toBe(readFileSync('test/cli/psql-output.out', 'utf8'));
});

test('run stops at an error, and shows where in the routine it was', () => {
  const script = `create function per_part(parts int) returns text language plpgsql as $$
declare share text;
begin
\traise notice '日本'; share := 84 / parts;
end $$;
select per_part(0);
select 1;`;
  expect(pgplume(['run', '-'], script)).toMatchObject({
    status: 1,
    stdout: 'CREATE FUNCTION\n',
    stderr: `NOTICE:  日本
error[22012]: division by zero
  --> <stdin>:4:30
   |
 4 |     raise notice '日本'; share := 84 / parts;
   |                                   ^^^^^^^^^^
   = in function per_part(integer), called at <stdin>:6
`,
  });
});

test('--locale decides how text sorts, and must name a locale', () => {
  const query = ['--format', 'csv', '-c', "select least('a', 'B')"];
  expect(pgplume(['run', '--locale', 'en_US.UTF-8', ...query]).stdout).toBe('least\na\n');
  expect(pgplume(['run', '--locale', 'english', ...query])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"english" is not an ICU locale'),
  });
});

test('wrong usage and unreadable files give status 2', () => {
  expect(pgplume(['run', '--timeout', 'soon', '-'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('5s'),
  });
  expect(pgplume(['run', 'missing.sql'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"missing.sql"'),
  });
});

test('--dump writes a file that loads, which a failed run leaves whole', () => {
  const folder = mkdtempSync(join(tmpdir(), 'pgplume-dump-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const dump = join(folder, 'dump.sql');
  pgplume([
    'run',
    '-v',
    "name=it's",
    '-c',
    "create table t as select :'name' as name, array[1.50] as prices",
    '--dump',
    dump,
  ]);
  const endless = [
    '-c',
    'drop table t',
    '-c',
    'do $$ begin loop end loop; end $$',
    '--timeout',
    '200ms',
  ];
  expect(pgplume(['run', dump, ...endless, '--dump', dump]).stderr).toContain('error[57014]');
  expect(pgplume(['run', dump, '-c', 'table t', '--format', 'json']).stdout).toMatch(
    /^\[{"name":"it's","prices":\[1.50\]}\]$/m,
  );
  expect(readdirSync(folder)).toEqual(['dump.sql']);
});

test('a thousand calls can be nested through triggers', () => {
  const script = `create table t (n int);
    create function again() returns trigger language plpgsql as $$ begin insert into t values (new.n + 1); return null; end $$;
    create trigger again after insert on t for each row when (new.n < 1000) execute function again();
    insert into t values (0);
    select max(n) from t`;
  expect(pgplume(['run', '-', '--format', 'csv'], script).stdout).toBe('max\n1000\n');
});

test('a reader that goes away is no error', async () => {
  const child = spawn(
    process.execPath,
    [COMMAND, 'run', '-c', 'select generate_series(1, 100000)'],
    { env },
  );
  child.stdout.once('data', () => child.stdout.destroy());
  const [complaints, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  expect({ complaints, status }).toEqual({ complaints: [], status: 0 });
});

test.skipIf(process.platform === 'win32')(
  'in the shell, an interrupt stops a loop and keeps the database',
  async () => {
    const child = spawn(process.execPath, [COMMAND, 'shell'], { env });
    child.stdin.end(
      `create table t as select 'kept' as state;\ndo $$ begin raise notice 'looping'; loop end loop; end $$;\ntable t;`,
    );
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    const [output, errors] = await Promise.all([child.stdout.toArray(), child.stderr.toArray()]);
    expect(errors.join('')).toContain('canceling statement due to user request');
    expect(output.join('')).toContain('kept');
  },
);
