// Packs pgplume, installs it in a project outside the checkout, and uses it there as its users
// would. An argument, such as a git URL, is installed in place of the packed file.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const REQUIRE_IN_ESM =
  "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

const { version, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const project = mkdtempSync(join(tmpdir(), 'pgplume-package-'));

function run(command, cwd = project) {
  console.log(`$ ${command}`);
  try {
    return execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
  } catch ({ stdout, stderr }) {
    throw new Error(`${command} failed:\n${stdout}${stderr}`);
  }
}

function pack() {
  run(`npm pack --pack-destination "${project}"`, '.');
  return `./${readdirSync(project).find((file) => file.endsWith('.tgz'))}`;
}

try {
  cpSync('test/package/consumer', project, { recursive: true });
  const tools = Object.fromEntries(
    ['esbuild', 'jest', 'typescript', 'vitest'].map((name) => [name, devDependencies[name]]),
  );
  writeFileSync(
    join(project, 'package.json'),
    JSON.stringify({ private: true, devDependencies: tools }),
  );
  run(`npm install --prefer-offline --no-audit --no-fund "${process.argv[2] ?? pack()}"`);

  assert.equal(run('npx pgplume --version').trim(), version);
  assert.equal(run('npx pgplume run twice.sql -c "select twice(21)" --format csv'), 'twice\n42\n');
  const strictly = '--strict --target es2022';
  run(`npx tsc ${strictly} --noEmit --module esnext --moduleResolution bundler imported.mts`);
  run(`npx tsc ${strictly} --module node16 imported.mts required.cts`);
  run('node imported.mjs');
  run('node required.cjs');
  run('node bytecode.cjs');
  // Under another flag, as under another version, V8 refuses the saved bytecode.
  run('node --no-opt required.cjs');
  const bundling = 'npx esbuild --bundle --platform=node --external:libpg-query';
  run(`${bundling} required.cjs --outfile=bundled.cjs`);
  run('node bundled.cjs');
  run(
    `${bundling} imported.mjs --format=esm --outfile=bundled.mjs --banner:js="${REQUIRE_IN_ESM}"`,
  );
  run('node bundled.mjs');
  run('npx vitest run in-vitest');
  run('npx jest --testMatch "**/in-jest.spec.cjs"');
  console.log('The package works.');
} finally {
  rmSync(project, { recursive: true, force: true });
}
