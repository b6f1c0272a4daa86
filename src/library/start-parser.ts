import { setFlagsFromString } from 'node:v8';
import { loadParser, parseStatements } from '../syntax/parser.js';

const NO_FUNCTION = 2 ** 30;
const EVERY_FUNCTION = -1;

/**
 * V8 compiles a WebAssembly function at its first call, with a counter that has it optimised once
 * it is hot. The parser's largest functions are hot within one statement, and optimising them takes
 * 45 MB and most of a second, which the process waits for even to exit. So they are first called
 * here, while a flag leaves the counter out. Nothing else runs before the flag is put back, and the
 * parser's smaller functions are optimised as usual.
 */
function compileWithoutCounters(): void {
  setFlagsFromString(`--wasm-tier-up-filter=${NO_FUNCTION}`);
  try {
    parseStatements('select 1');
  } finally {
    setFlagsFromString(`--wasm-tier-up-filter=${EVERY_FUNCTION}`);
  }
}

if (!process.execArgv.some((flag) => /^--wasm[-_]tier/.test(flag))) {
  // A failure to load is reported to whoever waits for the parser.
  loadParser()
    .then(compileWithoutCounters)
    .catch(() => {});
}
