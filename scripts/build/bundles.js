// The bundles: the command, and the library for Node.js, for bundlers and for browsers.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { DEFERRED_MODULES } from './deferred.js';
import { appendLicenses } from './licenses.js';
import { SHARED_HIDDEN_CLASSES } from './spreads.js';

/** Installed beside us, and loaded when first needed. Every other package is bundled. */
const DEPENDENCIES = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies);

/** Gives a module the `contents` in place of its own, where `importer` asks for it. */
function substitute(filter, importer, contents) {
  const name = `substitute-${importer}`;
  return {
    name,
    setup(bundler) {
      bundler.onResolve({ filter }, (request) =>
        request.namespace === 'file' && request.importer.includes(importer)
          ? { path: request.path, namespace: name, pluginData: request.resolveDir }
          : undefined,
      );
      bundler.onLoad({ filter: /^/, namespace: name }, ({ pluginData }) => ({
        contents,
        resolveDir: pluginData,
      }));
    },
  };
}

/** The hashes load Node's crypto, which is slow, for random bytes that only a role's password needs. */
const LAZY_CRYPTO = substitute(
  /^@noble\/hashes\/crypto$/,
  'noble',
  "export const crypto = { randomBytes: (length) => require('node:crypto').randomBytes(length) };",
);

/** The parser asks for these only under Node.js. */
const WITHOUT_NODE = substitute(/^node:/, 'libpg-query.js', '');

/**
 * Bundlers disagree on how a package finds its WebAssembly, so some bundles have it inside.
 */
const EMBEDDED_PARSER = substitute(
  /^\.\/libpg-query\.js$/,
  'libpg-query',
  `import createModule from './libpg-query.js';
   import binary from './libpg-query.wasm';
   export default () =>
     new Promise((resolve, reject) => {
       const instantiateWasm = (imports, receive) =>
         void WebAssembly.instantiate(binary, imports).then(({ instance }) => receive(instance), reject);
       createModule({ instantiateWasm }).then(resolve, reject);
     });`,
);

/**
 * esbuild leaves regular expressions as written, and one wide character makes V8 keep a whole file
 * in UTF-16.
 */
function inAscii(code) {
  return code.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/**
 * Gives the files that went into the bundle. Names are kept, so that a report of a fault has a
 * readable stack.
 */
async function bundle(entry, outfile, options) {
  const { metafile } = await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    metafile: true,
    format: 'cjs',
    platform: 'node',
    mainFields: ['module', 'main'],
    target: 'node20',
    external: DEPENDENCIES,
    plugins: [LAZY_CRYPTO, DEFERRED_MODULES, SHARED_HIDDEN_CLASSES],
    legalComments: 'none',
    logLevel: 'warning',
    ...options,
  });
  writeFileSync(outfile, inAscii(readFileSync(outfile, 'utf8')));
  return Object.keys(metafile.inputs);
}

/** `cli.cjs` is a small launcher. `command.cjs` is the rest, for it to compile and run. */
export async function bundleCommand(folder, options) {
  const inputs = await Promise.all([
    bundle('src/cli/launcher.ts', join(folder, 'cli.cjs'), {
      banner: { js: '#!/usr/bin/env node' },
    }),
    bundle('src/cli/main.ts', join(folder, 'command.cjs'), {
      ...options,
      banner: { js: '"use strict";' },
      supported: { 'dynamic-import': false },
    }),
  ]);
  return inputs.flat();
}

/**
 * The start of `index.cjs`. Each `require` has a plain name, for an application's bundler to
 * follow.
 */
const LIBRARY_LOADER = `'use strict';
// The parser compiles its WebAssembly in the background while the library loads.
require('libpg-query');
// Saved bytecode is of no use inside an application's bundle, where this is not a file, nor in a
// sandbox such as Jest's, whose globals it would not see.
const isPlainModule = module.filename && require('node:vm').runInThisContext('globalThis') === globalThis;
const library = isPlainModule
  ? require('./saved-bytecode.cjs')
      .compileBundle(require('node:path').join(module.filename, '..', 'library'))
      .run(require('node:module').createRequire(module.filename), module.filename)
  : require('./library.cjs');`;

/** There is one copy of the library, so `import` and `require` give the same classes. */
export async function bundleLibrary(folder, options) {
  const entry = 'src/library/node.ts';
  const [inputs, { metafile }] = await Promise.all([
    bundle(entry, join(folder, 'library.cjs'), {
      ...options,
      supported: { 'dynamic-import': false },
    }),
    build({
      entryPoints: [entry],
      bundle: true,
      format: 'esm',
      platform: 'node',
      packages: 'external',
      write: false,
      metafile: true,
    }),
    bundle('src/library/saved-bytecode.ts', join(folder, 'saved-bytecode.cjs')),
  ]);
  const names = Object.values(metafile.outputs)[0].exports;
  const commonJs = [LIBRARY_LOADER, ...names.map((name) => `exports.${name} = library.${name};`)];
  writeFileSync(join(folder, 'index.cjs'), `${commonJs.join('\n')}\n`);
  writeFileSync(
    join(folder, 'index.js'),
    `import library from './index.cjs';\nexport const { ${names.join(', ')} } = library;\n`,
  );
  return inputs;
}

/** One ES module that needs no other file, with the parser's WebAssembly and the licences inside. */
async function bundleWhole(entry, outfile, { plugins, ...options }) {
  const inputs = await bundle(entry, outfile, {
    ...options,
    format: 'esm',
    external: [],
    define: { 'globalThis.process': 'undefined' },
    loader: { '.wasm': 'binary' },
    plugins: [WITHOUT_NODE, EMBEDDED_PARSER, DEFERRED_MODULES, ...plugins],
  });
  appendLicenses(outfile, inputs);
  return inputs;
}

export function bundleForBrowsers(folder, options) {
  return bundleWhole('src/library/index.ts', join(folder, 'browser.js'), {
    ...options,
    platform: 'browser',
    target: 'es2023',
    plugins: [],
  });
}

/**
 * What an application's bundler gets, by the `module` condition. Inside a bundle, the library could
 * find neither the parser's file nor its saved bytecode, and in an ES one it could not `require`.
 */
export function bundleForBundlers(folder, options) {
  return bundleWhole('src/library/node.ts', join(folder, 'bundled.js'), {
    ...options,
    plugins: [SHARED_HIDDEN_CLASSES],
  });
}
