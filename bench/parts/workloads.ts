// Single statements that do much work.
import { basename } from 'node:path';
import { filesIn, measure, medians, type Measurement } from '../measuring.js';
import { besidePostgres, times, type Table } from '../table.js';

const ENGINES = ['PostgreSQL', 'serve', 'pgplume', 'PGlite'];

async function race(file: string, rounds: number): Promise<Measurement[]> {
  const runs = await medians(
    ENGINES.map((engine) => ({
      // PGlite takes seconds to start, so it runs only once.
      rounds: engine === 'PGlite' ? 1 : rounds,
      run: () => measure(engine, 'workload', file),
    })),
  );
  const answers = new Set(runs.map((run) => JSON.stringify(run.answers)));
  if (answers.size > 1) throw new Error(`the engines disagree on ${file}`);
  return runs;
}

function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

async function workloadTable(title: string, folder: string, rounds: number): Promise<Table> {
  const files = filesIn(folder);
  const races: Measurement[][] = [];
  for (const file of files) races.push(await race(file, rounds));
  const means = ENGINES.map((_, engine) =>
    geometricMean(races.map((runs) => runs[0].ms / runs[engine].ms)),
  );
  return [
    [title, 'PostgreSQL', '`serve`', 'Library', 'PGlite'],
    ...files.map((file, i) => [basename(file, '.sql'), ...besidePostgres(races[i])]),
    ['**geometric mean**', '', ...means.slice(1).map((mean) => `**${times(mean)}**`)],
  ];
}

export async function* workloads(rounds: number): AsyncIterable<Table> {
  yield workloadTable('Procedural', 'bench/workloads/procedural', rounds);
  yield workloadTable('SQL-heavy', 'bench/workloads/sql', rounds);
}
