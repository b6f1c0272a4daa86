// Runs the files of docs/testing.md in a project that has the built package installed.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';

const FILES = Array.from(
  readFileSync('docs/testing.md', 'utf8').matchAll(/```\w+\n(?:\/\/|--) (\S+)\n([^]*?)```/g),
);

/** Without what this test's own runner has set. */
const ENVIRONMENT = { PATH: process.env.PATH, NO_COLOR: '1' };

let project;
beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), 'pgplume-recipes-'));
  cpSync(process.env.PGPLUME_DIST ?? 'dist', join(project, 'node_modules/pgplume/dist'), {
    recursive: true,
  });
  cpSync('package.json', join(project, 'node_modules/pgplume/package.json'));
  for (const name of ['libpg-query', '@pgsql', 'pg', 'vitest'])
    symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name), 'junction');
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  for (const [, name, text] of FILES) writeFileSync(join(project, name), text);
});
afterAll(() => rmSync(project, { recursive: true }));

async function outputOf(args, variables) {
  const env = { ...ENVIRONMENT, ...variables };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, {
    cwd: project,
    env,
  });
  return stdout + stderr;
}

test('Vitest', async () => {
  const output = await outputOf([resolve('node_modules/vitest/vitest.mjs'), 'run', '.vitest.']);
  expect(output).toMatch(/Tests +2 passed/);
});

test('Jest', async () => {
  const output = await outputOf([
    resolve('node_modules/jest/bin/jest.js'),
    '--no-cache',
    '--testMatch=**/*.jest.test.cjs',
  ]);
  expect(output).toMatch(/Tests: +2 passed/);
});

test('node:test', async () => {
  const server = spawn(
    process.execPath,
    ['node_modules/pgplume/dist/cli.cjs', 'serve', 'schema.sql', '--port', '0'],
    {
      cwd: project,
      env: ENVIRONMENT,
    },
  );
  onTestFinished(() => {
    server.kill();
  });
  const [, PGPORT] = /:(\d+)\/postgres/.exec(await once(server.stderr, 'data'));
  const files = FILES.map(([, name]) => name).filter((name) => name.includes('.node.'));
  expect(await outputOf(['--test', '--test-reporter=tap', ...files], { PGPORT })).toContain(
    '# pass 4',
  );
});
