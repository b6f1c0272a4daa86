// Packs pgplume, installs it in a project outside the checkout, and uses it there as its users
// would. An argument, such as a git URL, is installed in place of the packed file.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const { version, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const project = mkdtempSync(join(tmpdir(), 'pgplume-package-'));
const installed = join(project, 'node_modules', 'pgplume');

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

/** The bundle runs in a folder from which no package can be found. */
function runBundled(entry, format) {
  const elsewhere = mkdtempSync(join(tmpdir(), 'pgplume-bundle-'));
  try {
    const bundle = join(elsewhere, entry);
    run(`npx esbuild --bundle --platform=node --format=${format} ${entry} --outfile="${bundle}"`);
    run(`node ${entry}`, elsewhere);
  } finally {
    rmSync(elsewhere, { recursive: true });
  }
}

function requireLicenses(...files) {
  for (const file of files) {
    const text = readFileSync(join(installed, 'dist', file), 'utf8');
    assert.match(text, /Lukas Fittl[^]*Redistribution and use[^]*PostgreSQL Global Development/);
  }
}

function requireLinkedDocs() {
  const readme = readFileSync(join(installed, 'README.md'), 'utf8');
  for (const [, page] of readme.matchAll(/\]\((docs\/[^)#]+)/g))
    assert.ok(existsSync(join(installed, page)), `${page} is not in the package`);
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
  runBundled('required.cjs', 'cjs');
  runBundled('imported.mjs', 'esm');
  requireLicenses('THIRD-PARTY-NOTICES.txt', 'browser.js', 'bundled.js');
  requireLinkedDocs();
  run('npx vitest run in-vitest');
  run('npx jest --testMatch "**/in-jest.spec.cjs"');
  console.log('The package works.');
} finally {
  rmSync(project, { recursive: true, force: true });
}
