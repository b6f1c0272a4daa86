// With no arguments, builds the package in dist/. Given a folder, quickly builds only the command
// there, as readable code for debugging and profiling; `--library` after the folder adds the
// library for Node.js.
import { execFile } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  bundleCommand,
  bundleForBrowsers,
  bundleForBundlers,
  bundleLibrary,
} from './build/bundles.js';
import { writeLicenses } from './build/licenses.js';

const COMPACT = { minifyWhitespace: true, minifySyntax: true };
const BUNDLES_WITH_BYTECODE = ['command', 'library'];

const runNode = (...args) => promisify(execFile)(process.execPath, args);

async function buildPackage(folder) {
  rmSync(folder, { recursive: true, force: true });
  const inputs = await Promise.all([
    bundleCommand(folder, COMPACT),
    bundleLibrary(folder, COMPACT),
    bundleForBrowsers(folder, COMPACT),
    bundleForBundlers(folder, COMPACT),
  ]);
  writeLicenses(folder, inputs.flat());
  await Promise.all([
    ...BUNDLES_WITH_BYTECODE.map((bundle) => runNode('scripts/build/bytecode.js', folder, bundle)),
    runNode('scripts/build/declarations.js', folder),
  ]);
}

const [folder, extra] = process.argv.slice(2);
if (folder === undefined) await buildPackage('dist');
else {
  for (const bundle of BUNDLES_WITH_BYTECODE)
    rmSync(join(folder, `${bundle}.cache`), { force: true });
  await Promise.all([bundleCommand(folder), extra === '--library' && bundleLibrary(folder)]);
}
chmodSync(join(folder ?? 'dist', 'cli.cjs'), 0o755);
