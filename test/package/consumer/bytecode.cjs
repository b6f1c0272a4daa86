/* eslint-disable @typescript-eslint/no-require-imports, no-undef -- This is CommonJS. */
// Bytecode that V8 refuses costs only time, so nothing else would notice.
const assert = require('node:assert/strict');
const { join } = require('node:path');

const dist = join(require.resolve('pgplume'), '..');
const { compileBundle } = require(join(dist, 'saved-bytecode.cjs'));
for (const bundle of ['command', 'library']) {
  assert.equal(compileBundle(join(dist, bundle)).script.cachedDataRejected, false, bundle);
}
