import { workerData } from 'node:worker_threads';
import { statusOf } from './failure.js';

/** The threads that `shell` and `serve` run their engines in start here too. */
async function main(): Promise<number> {
  if (!workerData) return (await import('./program.js')).runProgram(process.argv.slice(2));
  if (!workerData.shell) return (await import('./serve-sources.js')).loadAndServe().then(() => 0);
  const { runShellEngine } = await import('./shell/engine-thread.js');
  return statusOf(() => runShellEngine(workerData.shell));
}

void main().then((status) => (process.exitCode = status));
