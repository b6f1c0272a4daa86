// Puts the command and the library through a rehearsal of a typical test suite, and saves the
// bytecode that V8 has made on the way. With it they start without parsing their source, and
// compile only what the rehearsal did not reach. Saving the bytecode of every function instead
// would cost each start more than it spares.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import pg from 'pg';

const POLL_MS = 10;

const [folder, bundle] = process.argv.slice(2);
const [SCHEMA, QUERIES] = ['schema', 'queries'].map(
  (name) => `scripts/build/rehearsal/${name}.sql`,
);

const require = createRequire(resolve(folder, 'cli.cjs'));
const { compileBundle } = require('./saved-bytecode.cjs');
const { script, run } = compileBundle(resolve(folder, bundle));

async function runCommand(...args) {
  process.argv.splice(2, Infinity, ...args);
  process.exitCode = undefined;
  run(require, resolve(folder, 'cli.cjs'));
  while (process.exitCode === undefined) await setTimeout(POLL_MS);
  if (process.exitCode !== 0) throw new Error(`The rehearsal of "${args[0]}" failed`);
}

async function rehearseCommand() {
  await runCommand('run', SCHEMA, QUERIES);
  await runCommand('test', '--setup', SCHEMA, QUERIES);
}

async function rehearseLibrary() {
  const db = await run(require, resolve(folder, 'index.cjs')).open();
  db.exec(readFileSync(SCHEMA, 'utf8'));
  db.query('select * from purchase where price > $1', [1]);

  const fork = db.fork();
  const client = new pg.Client({ stream: () => fork.socket(), user: 'postgres', ssl: false });
  await client.connect();
  await client.query(readFileSync(QUERIES, 'utf8'));
  await client.query('insert into customer (name, facts) values ($1, $2) returning *', [
    'cy',
    { a: 1 },
  ]);
  await client.query('update purchase set price = $1 where id = any ($2)', [2.5, [1, 2]]);
  await client.query('select total($1)', [-1]).catch(() => {});
  await client.end();
  fork.close();
}

await (bundle === 'command' ? rehearseCommand() : rehearseLibrary());
writeFileSync(resolve(folder, `${bundle}.cache`), script.createCachedData());
