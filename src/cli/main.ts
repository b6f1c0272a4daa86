/**
 * The `pgplume` command: arguments, files and printing. It may use every other layer.
 *
 * `launcher.ts` starts this file, in a thread with a large stack for `run`, `check` and `test`,
 * unless `--url` is given. `shell` and `serve` start such a thread themselves, for their engine.
 * `program.ts` reads the arguments and loads one command: `run.ts`, `check.ts`, `compare.ts`,
 * `test/`, `shell/` or `serve-sources.ts`, which starts `serve/`. The command runs its sources
 * through the `scripts` room, with the options of `load.ts`. `print/` formats rows and errors, and
 * `print/terminal.ts` writes them.
 */

import { workerData } from 'node:worker_threads';
import { statusOf } from './failure.js';

/** The threads that `shell` and `serve` run their engines in start here too. */
async function main(): Promise<number> {
  if (!workerData) {
    const { runProgram } = await import('./program.js');
    return runProgram(process.argv.slice(2));
  }
  if (!workerData.shell) {
    const { loadAndServe } = await import('./serve-sources.js');
    await loadAndServe();
    return 0;
  }
  const { runShellEngine } = await import('./shell/engine-thread.js');
  return statusOf(() => runShellEngine(workerData.shell));
}

void main().then((status) => {
  process.exitCode = status;
});
