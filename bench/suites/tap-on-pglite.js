// Runs scripts on a new PGlite, and prints the first column of each row as `psql -At` would.
//   node bench/suites/tap-on-pglite.js FILE...
import { readFileSync } from 'node:fs';
import { openPGlite } from '../engines.js';

const db = await openPGlite();
await db.exec(`set timezone = 'UTC'`);
const lines = [];
for (const file of process.argv.slice(2)) {
  const results = await db.exec(readFileSync(file, 'utf8'), { rowMode: 'array' });
  lines.push(...results.flatMap(({ rows }) => rows.map(([line]) => line)));
}
process.stdout.write(lines.join('\n'), () => process.exit(0));
