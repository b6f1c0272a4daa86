// Times processes. Each measurement has one of its own, so that start-up, compiling and warming up
// all count.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

export interface Timed {
  readonly ms: number;
}

export interface Printed extends Timed {
  readonly output: string;
}

export interface Measurement extends Timed {
  readonly megabytes: number;
  readonly answers?: unknown;
}

export interface Contender<Result> {
  readonly rounds: number;
  run(): Result | Promise<Result>;
}

export const CLI = 'dist/cli.cjs';

export const filesIn = (folder: string): string[] =>
  readdirSync(folder)
    .sort()
    .map((file) => join(folder, file));

export function launch(program: string, ...args: string[]): Printed {
  const start = performance.now();
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const ms = performance.now() - start;
  if (error) throw error;
  if (status !== 0)
    throw new Error(`${program} ${args[0]} failed:\n${stdout.replace(/^ok .*\n/gm, '')}${stderr}`);
  return { ms, output: stdout };
}

export const node = (...args: string[]): Printed => launch(process.execPath, ...args);

/**
 * One of the measures of measure.js. The time is the whole process's, unless the measure gives its
 * own.
 */
export function measure(engine: string, name: string, argument = ''): Measurement {
  const { ms, output } = node('--expose-gc', 'bench/measure.js', engine, name, argument);
  return { ms, ...JSON.parse(output) };
}

/** Each contender's median run. They take turns, so that a busy moment is not one's alone. */
export async function medians<Result extends Timed>(
  contenders: readonly Contender<Result>[],
): Promise<Result[]> {
  const runs = contenders.map((): Result[] => []);
  const mostRounds = Math.max(...contenders.map(({ rounds }) => rounds));
  for (let round = 0; round < mostRounds; round++)
    for (const [i, contender] of contenders.entries())
      if (round < contender.rounds) runs[i].push(await contender.run());
  return runs.map((own) => own.sort((a, b) => a.ms - b.ms)[own.length >> 1]);
}
