// Migrates, runs the application's tests each in isolation, and prints their answers.
//   node bench/suites/driver.js ENGINE MIGRATIONS.sql MODEL.json
import { readFileSync } from 'node:fs';
import { loadLibrary, openPGlite } from '../engines.js';
import { repositoryTests } from './repository-tests.js';
import { scenarioTests } from './scenario-tests.js';

/**
 * What a test may end in: a broken constraint, a denied right, or one of the application's own
 * errors.
 */
const REFUSAL = /^(23|42501|MA)/;

async function connect(config) {
  const { default: pg } = await import('pg');
  // PGlite leaves intervals as text.
  pg.types.setTypeParser(pg.types.builtins.INTERVAL, String);
  const client = new pg.Client(config);
  await client.connect();
  return client;
}

const rollingBack = (client) => async (test) => {
  await client.query('begin');
  await test(client);
  await client.query('rollback');
};

/** Each migrates, and gives a function that runs one test in isolation. */
const ENGINES = {
  async pgplume(migrations) {
    const db = await (await loadLibrary()).open();
    const connectTo = (database) => connect({ stream: () => database.socket(), user: 'postgres' });
    await (await connectTo(db)).query(migrations);
    return async (test) => {
      const client = await connectTo(db.fork());
      await test(client);
      await client.end();
    };
  },

  async PostgreSQL(migrations) {
    const client = await connect(process.env.POSTGRES_URL);
    await client.query(migrations);
    return rollingBack(client);
  },

  async PGlite(migrations) {
    const db = await openPGlite();
    await db.exec(`set timezone = 'UTC'; ${migrations}`);
    return rollingBack(db);
  },
};

const [engine, migrationsFile, modelFile] = process.argv.slice(2);
const isolated = await ENGINES[engine](readFileSync(migrationsFile, 'utf8'));
const tests = [...repositoryTests(JSON.parse(readFileSync(modelFile, 'utf8'))), ...scenarioTests()];
const answers = [];
// `pg` gives a bigint as text, and PGlite as a number.
const cell = (value) => (typeof value === 'number' ? String(value) : value);

async function record(client, sql, values) {
  const answer = { sql };
  answers.push(answer);
  const { rows } = await client.query(sql, values);
  answer.rows = rows.map((row) => Object.values(row).map(cell));
}

function recordRefusal(error) {
  if (!REFUSAL.test(error.code))
    throw new Error(`${error.message}, in ${answers.at(-1).sql}`, { cause: error });
  answers.at(-1).error = `${error.code} ${error.message}`;
}

for (const test of tests)
  await isolated((client) =>
    test((sql, ...values) => record(client, sql, values)).catch(recordRefusal),
  );
process.stdout.write(JSON.stringify({ tests: tests.length, answers }), () => process.exit(0));
