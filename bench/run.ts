// Runs pgplume, PostgreSQL 18 and PGlite side by side, and prints the tables of
// docs/performance.md.
//   npm run bench -- [--rounds N] [--write] [suites] [workloads] [costs] [growth]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { startPostgres, type Postgres } from '../scripts/postgres.js';
import { writeChart, writeTable } from './page.js';
import { costs } from './parts/costs.js';
import { growth } from './parts/growth.js';
import { suites } from './parts/suites.js';
import { workloads } from './parts/workloads.js';
import { toMarkdown, type Table } from './table.js';

type Part = (rounds: number, postgres: Postgres) => AsyncIterable<Table>;

const PARTS: Record<string, Part> = { suites, workloads, costs, growth };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, write: { type: 'boolean' } },
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1)
  throw new Error('--rounds takes a whole number from 1');
const names = Object.keys(PARTS);
const unknown = positionals.find((name) => !names.includes(name));
if (unknown) throw new Error(`there is no part called ${unknown}, only ${names.join(', ')}`);

const postgres = await startPostgres();
process.env.POSTGRES_URL = postgres.url;
// Drivers read a date in the local time zone.
process.env.TZ = 'UTC';
console.log(
  `${cpus().length} × ${cpus()[0].model}, Node.js ${process.version}, ${postgres.build}, median of ${rounds}`,
);
for (const name of positionals.length > 0 ? positionals : names) {
  for await (const table of PARTS[name](rounds, postgres)) {
    console.log(`\n${toMarkdown(table)}`);
    if (values.write) writeTable(table);
  }
}
if (values.write) writeChart();
