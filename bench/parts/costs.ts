// What starting, loading and forking cost.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CLI, measure, medians, node, type Measurement, type Timed } from '../measuring.js';
import { duration, times, type Table } from '../table.js';

const BULK_WORK = {
  lookup: 'A lookup by primary key',
  copy: '100,000 rows by COPY',
  inserts: '100,000 separate INSERTs',
};

const size = ({ megabytes }: Measurement): string => `${megabytes.toFixed(0)} MB`;

function timeRow(label: string, [ours, theirs]: readonly Timed[]): string[] {
  return [label, duration(ours), duration(theirs), times(theirs.ms / ours.ms)];
}

async function libraryTable(rounds: number): Promise<Table> {
  const ours = (name: string) => ({ rounds, run: () => measure('pgplume', name) });
  const launches = await medians([
    ours('launch'),
    { rounds, run: () => measure('PGlite', 'launch') },
  ]);
  const rows = [
    timeRow('Launch to the first PL/pgSQL answer', launches),
    [
      'Peak memory of that process',
      ...launches.map(size),
      times(launches[1].megabytes / launches[0].megabytes),
    ],
  ];
  for (const [name, label] of Object.entries(BULK_WORK))
    rows.push(
      timeRow(
        label,
        await medians([ours(name), { rounds: 1, run: () => measure('PGlite', name) }]),
      ),
    );
  const [reopen, forks] = await medians([ours('reopen'), ours('forks')]);
  return [
    ['Cost', 'pgplume', 'PGlite', 'vs PGlite'],
    ...rows,
    ['A further `open()`', duration(reopen), '', ''],
    ['A fork of 100,000 rows, with its first write', duration(forks), '', ''],
    ['1,000 such forks, kept', size(forks), '', ''],
  ];
}

async function untilListening(): Promise<Timed> {
  const start = performance.now();
  const server = spawn(process.execPath, [CLI, 'serve', '--port', '0']);
  const exit = once(server, 'close');
  const [announcement] = await Promise.race([once(server.stderr, 'data'), exit]);
  const ms = performance.now() - start;
  server.kill();
  await exit;
  if (!String(announcement).includes('postgres://'))
    throw new Error(`the server did not start: ${announcement}`);
  return { ms };
}

async function commandTable(rounds: number): Promise<Table> {
  const [run, serve] = await medians<Timed>([
    { rounds, run: () => node(CLI, 'run', '-c', 'select 1') },
    { rounds, run: untilListening },
  ]);
  return [
    ['Command', 'Time', 'vs `run`'],
    ["`pgplume run -c 'select 1'`, until it exits", duration(run), ''],
    ['`pgplume serve`, until it listens', duration(serve), times(serve.ms / run.ms)],
  ];
}

export async function* costs(rounds: number): AsyncIterable<Table> {
  yield libraryTable(rounds);
  yield commandTable(rounds);
}
