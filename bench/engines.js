// The engines behind one interface. Rows come back as text, so that answers can be compared.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';

const asText = (rows) =>
  rows.map((row) =>
    Object.values(row).map((value) => (value instanceof Date ? 'a date' : String(value))),
  );

export const loadLibrary = () =>
  import(process.env.PGPLUME_LIBRARY ? pathToFileURL(process.env.PGPLUME_LIBRARY) : 'pgplume');

/** From a prepopulated data folder, which spares it initdb. */
export async function openPGlite() {
  const [{ PGlite }, { dataDir }] = await Promise.all([
    import('@electric-sql/pglite'),
    import('@electric-sql/pglite-prepopulatedfs'),
  ]);
  return PGlite.create({ loadDataDir: await dataDir() });
}

export const ENGINES = {
  async pgplume() {
    const { open } = await loadLibrary();
    const db = await open();
    return {
      db,
      open,
      run: (sql) => asText(db.exec(sql).at(-1).rows),
      query: (sql, values) => db.query(sql, values),
      copy: (table, lines) => db.exec(`copy ${table} from stdin;\n${lines}\\.\n`),
    };
  },

  async PGlite() {
    const db = await openPGlite();
    return {
      run: async (sql) => asText((await db.exec(sql)).at(-1).rows),
      query: (sql, values) => db.query(sql, values),
      copy: (table, lines) =>
        db.query(`copy ${table} from '/dev/blob'`, [], { blob: new globalThis.Blob([lines]) }),
    };
  },

  async serve() {
    const server = spawn(process.execPath, ['dist/cli.cjs', 'serve', '--port', '0']);
    process.on('exit', () => server.kill());
    const [announcement] = await once(server.stderr, 'data');
    return overTheWire({ connectionString: /postgres:\S+/.exec(announcement)[0] });
  },

  async PostgreSQL() {
    const options = '-c work_mem=256MB -c max_parallel_workers_per_gather=0';
    const engine = await overTheWire({ connectionString: process.env.POSTGRES_URL, options });
    await engine.run('drop schema public cascade; create schema public');
    return engine;
  },
};

async function overTheWire(config) {
  const { default: pg } = await import('pg');
  const client = new pg.Client(config);
  await client.connect();
  return { run: async (sql) => asText([await client.query(sql)].flat().at(-1).rows) };
}
