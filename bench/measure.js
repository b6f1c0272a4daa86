// One measurement in a process of its own, so that start-up, compiling and warming up all count.
//   node bench/measure.js ENGINE MEASURE [ARGUMENT]
import { readFileSync } from 'node:fs';
import { ENGINES } from './engines.js';

const LOADED_ROWS = 100_000;
const MEGABYTE = 2 ** 20;

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return { ms: performance.now() - start, result };
}

/** A statement after a `-- timed` line is timed, up to its semicolon. */
async function workload(engine, script) {
  const total = { ms: 0, answers: [] };
  for (const [i, part] of script.split(/^-- timed\n([^;]*;)/m).entries()) {
    if (part.trim() === '') continue;
    const { ms, result } = await timed(() => engine.run(part));
    if (i % 2 === 0) continue;
    total.ms += ms;
    total.answers.push(result);
  }
  return total;
}

function heapInUse() {
  // One collection finds the dead buffers, and the next waits until they have been freed.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MEGABYTE;
}

const ITEMS = 'create table item (id int primary key, name text not null, price numeric(8, 2));';
const fillItems = (count) =>
  `insert into item select g, 'item ' || g, g % 1000 from generate_series(1, ${count}) g;`;
const eachRow = (line) => Array.from({ length: LOADED_ROWS }, (_, i) => line(i)).join('');

/** Each has a sequence, two indexes, a check and a foreign key. */
function createTables(count) {
  const table = (n) => `create table t${n} (id serial primary key, parent int references t${n >> 1},
    name text not null unique, amount numeric default 0 check (amount >= 0));`;
  return Array.from({ length: count }, (_, n) => table(n)).join('\n');
}

const MEASURES = {
  workload: (engine, file) => workload(engine, readFileSync(file, 'utf8')),

  async launch(engine) {
    await engine.run(
      'create function twice(n int) returns int language plpgsql as $$ begin return 2 * n; end $$; select twice(21)',
    );
    return { megabytes: process.resourceUsage().maxRSS / 1024 };
  },

  async reopen({ open }) {
    const { ms } = await timed(async () => {
      for (let i = 0; i < 200; i++) await open();
    });
    return { ms: ms / 200 };
  },

  async lookup(engine) {
    const count = 10_000;
    await engine.run(ITEMS + fillItems(count));
    const lookUpAll = async () => {
      for (let id = 1; id <= count; id++)
        await engine.query('select name, price from item where id = $1', [id]);
    };
    return { ms: (await timed(lookUpAll)).ms / count };
  },

  async copy(engine) {
    await engine.run(ITEMS);
    const lines = eachRow((i) => `${i}\titem ${i}\t${i % 1000}.50\n`);
    return { ms: (await timed(() => engine.copy('item', lines))).ms };
  },

  async inserts(engine) {
    await engine.run(ITEMS);
    const script = eachRow((i) => `insert into item values (${i}, 'item ${i}', ${i % 1000}.50);\n`);
    return { ms: (await timed(() => engine.run(script))).ms };
  },

  async forks({ db }) {
    db.exec(ITEMS + fillItems(LOADED_ROWS));
    const before = heapInUse();
    const forks = [];
    const { ms } = await timed(() => {
      while (forks.length < 1000) {
        const fork = db.fork();
        forks.push(fork);
        fork.query('update item set price = 1 where id = $1', [forks.length * 97]);
      }
    });
    return { ms: ms / forks.length, megabytes: heapInUse() - before, kept: forks.length };
  },

  /** The script has `:rows` in it, and the argument is `FILE,ROWS`. */
  async growth(engine, argument) {
    const [file, rows] = argument.split(',');
    const script = readFileSync(file, 'utf8');
    await workload(
      engine,
      `${script.replaceAll(':rows', '5000')}\ndrop schema public cascade; create schema public;`,
    );
    const before = heapInUse();
    const { ms } = await workload(engine, script.replaceAll(':rows', rows));
    return { ms, megabytes: heapInUse() - before };
  },

  async tables(engine, count) {
    await engine.run(`${createTables(20)}\ndrop schema public cascade; create schema public;`);
    const script = createTables(Number(count));
    const before = heapInUse();
    const { ms } = await timed(() => engine.run(script));
    return { ms, megabytes: heapInUse() - before };
  },
};

const [engineName, measure, argument] = process.argv.slice(2);
console.log(JSON.stringify(await MEASURES[measure](await ENGINES[engineName](), argument)));
process.exit(0);
