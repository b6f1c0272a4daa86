import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/library/node.js';
import { folderWith, pgplume } from '../support/tools.js';

const LENDING = resolve('examples/lending');
const routine = (name: string, body: string): string =>
  `CREATE PROCEDURE ${name}() LANGUAGE plpgsql AS $$ BEGIN\n  ${body}\nEND $$;\n`;

test('the quick start runs', async () => {
  const { status, stdout } = await pgplume(['run', 'examples/quickstart.sql']);
  expect([status, stdout]).toEqual([0, expect.stringContaining('Ada cannot afford 70')]);
});

test('the example project is clean', async () => {
  expect(await pgplume(['check', '--format', 'json', 'schema', 'tests'], LENDING)).toEqual({
    status: 0,
    stdout: '[]\n',
    stderr: '',
  });
});

test('check prints what the manual shows, and the same as JSON and SARIF', async () => {
  const [text, json, sarif] = await Promise.all(
    ['text', 'json', 'sarif'].map((format) =>
      pgplume(['check', '--format', format, 'examples/mistakes.sql']),
    ),
  );
  expect(text.status).toBe(1);
  expect(readFileSync('docs/check.md', 'utf8')).toContain(text.stdout);
  expect(JSON.parse(json.stdout)[0]).toEqual({
    file: 'examples/mistakes.sql',
    line: 9,
    column: 24,
    severity: 'error',
    rule: 'unknown-column',
    message: 'column "totl" does not exist',
    hint: expect.stringContaining('orders.total'),
  });
  const [{ results, tool }] = JSON.parse(sarif.stdout).runs;
  expect(results[1]).toMatchObject({
    level: 'warning',
    locations: [{ physicalLocation: { region: { startLine: 11 } } }],
  });
  expect(tool.driver.rules[results[1].ruleIndex].id).toBe('sql-injection');
});

test("run shows a hint beside PostgreSQL's message", async () => {
  const { stderr } = await pgplume([
    'run',
    '-c',
    'do $$ begin if true then null;\nelse if false then null; end if;\nend $$',
  ]);
  expect(stderr).toMatch(/syntax error at end of input[^]*help: at line 2: .*Write ELSIF/);
});

test('the example project is tested with coverage, against a threshold', async () => {
  const folder = folderWith({});
  const args = [
    'test',
    '--setup',
    'schema',
    'tests',
    '--coverage-threshold',
    '80',
    '--coverage-dir',
    folder,
  ];
  const { status, stdout, stderr } = await pgplume(args, LENDING);
  expect(stdout).toMatch(
    /4 passed[^]*2_routines.sql +81.2% \(13\/16\) +66.6% \(6\/9\) +100% \(4\/4\) +7, 20, 38/,
  );
  expect([status, stderr]).toEqual([
    1,
    'error: coverage of branches is 66.6%, below the threshold of 80%\n',
  ]);
  expect(readFileSync(join(folder, 'lcov.info'), 'utf8')).toMatch(
    /FNDA:6,lend\(integer integer date\)[^]*\nDA:7,0\n/,
  );
  expect(readdirSync(folder)).toContain('index.html');
});

test('tests do not see each other, and a failure shows its line', async () => {
  const insertsOnce = 'INSERT INTO t VALUES (1); COMMIT;';
  const folder = folderWith({
    'setup.sql': 'CREATE SCHEMA app; SET search_path = app; CREATE TABLE t (a int PRIMARY KEY);',
    'tests/1.sql':
      routine('test_one', insertsOnce) +
      routine('test_two', insertsOnce) +
      routine('test_sum', "ASSERT 1 + 1 = 3, 'no';"),
    'tests/2.sql': 'SELECT 1 / 0;',
  });
  const args = ['test', '--setup', 'setup.sql', 'tests'];
  const [all, some, none] = await Promise.all([
    pgplume(args, folder),
    pgplume([...args.slice(0, 3), 'tests/1.sql', '--filter', 'TWO', '--reporter', 'tap'], folder),
    pgplume(['test', 'setup.sql'], folder),
  ]);
  expect(all.stdout).toMatch(
    /ok +test_one.*\n +ok +test_two.*\n +FAIL test_sum[^]* 8 \| +ASSERT 1 \+ 1 = 3[^]*division by zero[^]*2 passed, 2 failed/,
  );
  expect(some).toMatchObject({
    status: 0,
    stdout: 'TAP version 13\nok 1 - tests/1.sql: test_two\n1..1\n',
  });
  expect([all.status, none.status]).toEqual([1, 1]);
});

test('the TAP of a script is read, and held to its plan', async () => {
  const lines = [
    '1..4',
    'ok 1 - good',
    'not ok 2 - bad\n#  have: 1',
    'not ok 3 - later # TODO soon',
  ];
  const folder = folderWith({ 'tap.sql': lines.map((line) => `SELECT '${line}';\n`).join('') });
  const { stdout } = await pgplume(['test', 'tap.sql'], folder);
  expect(stdout).toMatch(
    /FAIL bad[^]*tap.sql:3:1[^]*have: 1[^]*skip later[^]*plan is for 4 tests, but 3 ran[^]*1 passed, 2 failed, 1 skipped/,
  );
});

test("users' text stays text in XML and HTML", async () => {
  const name = process.platform === 'win32' ? 'setup.sql' : '<b id=x>.sql';
  const folder = folderWith({
    [name]: routine('"<b>"', "RAISE '<b>&\u0001b\u0002';"),
    'test.sql': routine('"test_<b>"', 'CALL "<b>"();'),
  });
  const { stdout } = await pgplume(
    ['test', '--setup', name, 'test.sql', '--reporter', 'junit', '--coverage'],
    folder,
  );
  const pages = readdirSync(join(folder, 'coverage')).filter((file) => file.endsWith('.html'));
  expect(stdout).toContain('name="test_&#60;b&#62;"');
  expect(stdout).not.toContain('\u0001');
  expect(pages).toHaveLength(2);
  for (const text of [
    stdout,
    ...pages.map((page) => readFileSync(join(folder, 'coverage', page), 'utf8')),
  ])
    expect(text).not.toMatch(/<b[ >]/);
});

test('--watch runs again when a file changes', async () => {
  const folder = folderWith({ 'a.sql': routine('test_a', 'ASSERT false;') });
  const running = pgplume(['test', '--watch', 'a.sql'], folder);
  let output = '';
  running.child.stdout!.on('data', (text) => {
    output += text;
  });
  try {
    await vi.waitUntil(() => output.includes('1 failed'), 60_000);
    writeFileSync(join(folder, 'a.sql'), routine('test_a', 'NULL;'));
    await vi.waitUntil(() => output.includes('1 passed'), 60_000);
  } finally {
    running.child.kill();
    await running;
  }
});

test('the library counts across forks and connections', async () => {
  const text = `-- é\n${routine('called', 'IF false THEN\n    PERFORM 1;\n  END IF;')}${routine('idle', 'PERFORM 2;')}`;
  const db = await open({ coverage: true });
  db.exec(text);
  db.fork().exec('CALL called()');
  db.connect().exec('CALL called()');
  const { statements, branches, routines, lcov, files } = db.coverage({ 'p.sql': text });
  expect([statements, branches, routines].map(({ percent }) => percent)).toEqual([33.3, 50, 50]);
  expect(lcov).toContain('DA:3,2\nDA:4,0\nDA:8,0\n');
  expect(files[0].statementMap[1]).toEqual({
    start: { line: 4, column: 4 },
    end: { line: 4, column: 14 },
  });
  const plain = await open();
  expect(() => plain.coverage({})).toThrow('open({ coverage: true })');
});
