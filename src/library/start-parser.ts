import { setFlagsFromString } from 'node:v8';
import { loadParser } from '../syntax/parser.js';

/**
 * V8 optimises a WebAssembly function once it has used up a budget, counted in bytes of code. The parser's two largest
 * functions do so within one statement, and optimising them takes 45 MB and more time than all the rest of start-up,
 * which the process waits for even to exit. An instance takes its budget when it is made, so the parser is given a
 * large one here, and the usual one is then put back for everything else in the process.
 */
const PARSER_BUDGET = 1_000_000_000;
const USUAL_BUDGET = parseInt(process.versions.v8) < 12 ? 1_800_000 : 13_000_000;

const setBudget = (budget: number): void => setFlagsFromString(`--wasm-tiering-budget=${budget}`);
const restoreBudget = (): void => setBudget(USUAL_BUDGET);

if (!process.execArgv.some((flag) => /^--wasm[-_]tiering[-_]budget/.test(flag))) {
  setBudget(PARSER_BUDGET);
  // A failure to load is reported to whoever waits for the parser.
  loadParser().then(restoreBudget, restoreBudget);
}
