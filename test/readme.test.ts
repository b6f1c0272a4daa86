import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { open } from '../src/library/node.js';

const dist = resolve(process.env.PGPLUME_DIST ?? 'dist');

function blocksIn(file, language) {
  return Array.from(
    readFileSync(file, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm')),
    (match) => match[1],
  );
}

test("the README's program prints what its comment says", () => {
  const [program] = blocksIn('README.md', 'js');
  const source = program.replace(
    "'pgplume'",
    JSON.stringify(pathToFileURL(join(dist, 'index.js'))),
  );
  const output = execFileSync(process.execPath, ['--input-type=module'], {
    input: source,
    encoding: 'utf8',
    env: {},
  });
  expect(output.trim()).toBe(/\.rows\); \/\/ (.*)/.exec(program)[1]);
});

test.each(blocksIn('README.md', 'console').map((block) => block.split(/\n([^]*)/, 2)))(
  '%s prints what the README shows',
  (command, shown) => {
    const cwd = mkdtempSync(join(tmpdir(), 'pgplume-readme-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    cpSync('examples', join(cwd, 'examples'), { recursive: true });
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [join(dist, 'cli.cjs'), ...command.split(' ').slice(3)],
      {
        cwd,
        encoding: 'utf8',
        env: {},
      },
    );
    // A test that happens to be slow has its time printed.
    const lines = (stdout + stderr).replace(/ \(\d+ ms\)/g, '').split('\n');
    expect(lines).toEqual(expect.arrayContaining(shown.split('\n')));
  },
);

test('the call that the architecture page follows works', async () => {
  const db = await open();
  expect(db.exec(blocksIn('docs/architecture.md', 'sql')[0]).at(-1).rows).toEqual([
    { withdraw: '70.00' },
  ]);
});
