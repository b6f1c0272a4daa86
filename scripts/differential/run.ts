// Runs generated SQL on pgplume and on real PostgreSQL 18, and shows where the answers differ.
//   npm run differential -- [KIND] [COUNT] [FIRST_SEED]
// With no KIND it runs each in turn. It also records PostgreSQL's answers for the few cases that
// `npm test` replays.
import { loadParser } from '../../src/syntax/parser.js';
import { startPostgres } from '../postgres.js';
import { compareCalls } from './compare-calls.js';
import { comparePrograms } from './compare-programs.js';
import { compareQueries } from './compare-queries.js';

const KINDS = { programs: comparePrograms, queries: compareQueries, calls: compareCalls };

const args = process.argv.slice(2);
const named = Object.entries(KINDS).filter(([kind]) => kind === args[0]);
const [count = 5000, firstSeed = 0] = args.slice(named.length).map(Number);
const [postgres] = await Promise.all([startPostgres(), loadParser()]);
let differences = 0;
for (const [, compare] of named.length > 0 ? named : Object.entries(KINDS))
  differences += await compare(postgres, count, firstSeed);
process.exitCode = differences > 0 ? 1 : 0;
