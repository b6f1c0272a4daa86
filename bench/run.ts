// Runs pgplume, PostgreSQL 18 and PGlite side by side, and prints the tables of docs/performance.md.
//   npm run bench -- [--rounds N] [--chart FILE] [workloads] [costs] [growth]
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { startPostgres } from '../scripts/postgres.js';
import { chart, type Bar } from './chart.js';

interface Measurement {
  readonly ms: number;
  readonly megabytes: number;
  readonly answers?: unknown;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, chart: { type: 'string' } },
});
const rounds = Number(values.rounds);

function once(engine: string, name: string, argument = ''): Measurement {
  const start = performance.now();
  const output = execFileSync(process.execPath, ['--expose-gc', 'bench/measure.js', engine, name, argument], {
    encoding: 'utf8',
  });
  return { ms: performance.now() - start, ...JSON.parse(output) };
}

/** The median by time for each engine. Engines take turns, so that a busy moment is not one engine's alone. */
function measure(engines: readonly string[], name: string, argument?: string): Measurement[] {
  const runs = engines.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    // PGlite takes seconds to start, so it runs each workload only once.
    const isDue = (engine: string): boolean => round === 0 || engine !== 'PGlite' || name !== 'workload';
    engines.forEach((engine, i) => isDue(engine) && runs[i].push(once(engine, name, argument)));
  }
  return runs.map((own) => own.sort((a, b) => a.ms - b.ms)[own.length >> 1]);
}

const row = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
const times = (ratio: number): string => `${ratio.toFixed(1)}×`;
const duration = ({ ms }: Measurement): string =>
  ms < 1 ? `${(ms * 1000).toFixed(0)} µs` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
const filesIn = (folder: string): string[] => readdirSync(folder).map((file) => join(folder, file));

function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map((_, i) => (i === 0 ? '---' : '---:')));
}

function workloadTable(title: string, folder: string): Bar[] {
  heading(title, 'PostgreSQL', '`serve`', 'Library', 'PGlite');
  const bars = filesIn(folder).map((file): Bar => {
    const all = measure(['PostgreSQL', 'serve', 'pgplume', 'PGlite'], 'workload', file);
    if (new Set(all.map(({ answers }) => JSON.stringify(answers))).size > 1)
      throw new Error(`the engines disagree on ${file}`);
    const [native, ...others] = all;
    const label = basename(file, '.sql');
    const ratios = others.map(({ ms }) => native.ms / ms);
    row(label, duration(native), ...others.map((each, i) => `${duration(each)}, ${times(ratios[i])}`));
    return { label, ratios };
  });
  const mean = (i: number): number =>
    Math.exp(bars.reduce((sum, { ratios }) => sum + Math.log(ratios[i]), 0) / bars.length);
  row('**geometric mean**', '', ...bars[0].ratios.map((_, i) => `**${times(mean(i))}**`));
  return bars;
}

const SECTIONS: Record<string, () => Promise<void> | void> = {
  async workloads() {
    const postgres = await startPostgres();
    process.env.POSTGRES_URL = postgres.url;
    const groups = new Map(
      Object.entries({ Procedural: 'procedural', 'SQL-heavy': 'sql' }).map(([title, folder]) => [
        title,
        workloadTable(title, `bench/workloads/${folder}`),
      ]),
    );
    postgres.stop();
    if (values.chart) writeFileSync(values.chart, chart(groups));
  },

  costs() {
    heading('Cost', 'pgplume', 'PGlite', 'vs PGlite');
    const labels = {
      launch: 'Launch to the first PL/pgSQL answer',
      lookup: 'A lookup by primary key',
      copy: '100,000 rows by COPY',
      inserts: '100,000 separate INSERTs',
    };
    for (const [name, label] of Object.entries(labels)) {
      const both = measure(['pgplume', 'PGlite'], name);
      row(label, ...both.map(duration), times(both[1].ms / both[0].ms));
      if (name === 'launch')
        row(
          'Peak memory of that process',
          ...both.map(({ megabytes }) => `${megabytes.toFixed(0)} MB`),
          times(both[1].megabytes / both[0].megabytes),
        );
    }
    const [[reopen], [forks]] = ['reopen', 'forks'].map((name) => measure(['pgplume'], name));
    row('A further `open()`', duration(reopen), '', '');
    row('A fork of 100,000 rows, with its first write', duration(forks), '', '');
    row('1,000 such forks, kept', `${forks.megabytes.toFixed(0)} MB`, '', '');
  },

  growth() {
    heading('Work', '50,000 rows', '500,000 rows', 'Time', 'Memory kept');
    for (const file of filesIn('bench/growth')) {
      const [[small], [large]] = [50_000, 500_000].map((rows) => measure(['pgplume'], 'growth', `${file},${rows}`));
      row(
        basename(file, '.sql'),
        duration(small),
        duration(large),
        times(large.ms / small.ms),
        large.megabytes < 5 ? 'under 5 MB' : times(large.megabytes / small.megabytes),
      );
    }
  },
};

console.log(`${cpus().length} × ${cpus()[0].model}, Node.js ${process.version}, median of ${rounds}`);
for (const section of positionals.length > 0 ? positionals : Object.keys(SECTIONS)) await SECTIONS[section]();
