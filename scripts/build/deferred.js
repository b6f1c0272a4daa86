// Keeps the cost of starting from growing with the extensions. An `import` evaluates its module at
// once and `import()` is asynchronous, so the build puts a stub in the place of each deferred
// module. The stub has the same functions, and evaluates the module when one is first called.
// Run from source, as in the tests, these modules are imported like any other.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';

const EXTENSION_ENTRY = /[\\/]src[\\/]extensions[\\/][^\\/]+[\\/]index\.ts$/;
/** These libraries compute their tables as they load. */
const COSTLY_IMPORT = /^import (?!type )[^;]* from '@noble\//m;

/** Tells the stub's request for the real module from everyone else's. */
const REAL = '?real';

function exportedFunctions(path, source) {
  const exports = source.match(/^export (?!type |interface ).*/gm) ?? [];
  return exports.map((line) => {
    const name = /^export function (\w+)/.exec(line)?.[1];
    if (!name) throw new Error(`${path} is deferred, so it may export only functions: ${line}`);
    return name;
  });
}

async function stubFor(path) {
  const source = await readFile(path, 'utf8');
  if (!EXTENSION_ENTRY.test(path) && !COSTLY_IMPORT.test(source)) return undefined;
  const real = `(real ??= require(${JSON.stringify(`./${basename(path)}${REAL}`)}))`;
  const forwarders = exportedFunctions(path, source).map(
    (name) => `export function ${name}(...args) { return ${real}.${name}(...args); }`,
  );
  return { contents: ['let real;', ...forwarders].join('\n') };
}

export const DEFERRED_MODULES = {
  name: 'deferred-modules',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path, suffix }) =>
      suffix === REAL ? undefined : stubFor(path),
    );
  },
};
