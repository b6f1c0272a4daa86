import { join } from 'node:path';
import { isMainThread, Worker } from 'node:worker_threads';
import { compileBundle } from '../library/saved-bytecode.js';
import { removeDraftsOf } from './drafts.js';
import { EXIT } from './exit-status.js';
import { ENGINE_LIMITS } from './thread-limits.js';

/** Commands that only compute and print, and so need nothing from the main thread. */
const THREADED_COMMANDS = ['run', 'check', 'test'];

function runInThread(): void {
  const worker = new Worker(__filename, {
    argv: process.argv.slice(2),
    resourceLimits: ENGINE_LIMITS,
  });
  if (process.argv[2] === 'run') removeDraftsOf(worker);
  worker
    .on('exit', (status) => {
      process.exitCode ??= status;
    })
    .on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      process.stderr.write('error[53200]: out of memory\n');
      process.exitCode = EXIT.failed;
    });
}

/** Runs the bundle of `main.ts`. */
function runHere(): void {
  compileBundle(join(__dirname, 'command')).run(require, __filename);
}

// Only the main thread hears Ctrl-C, after which a scratch database on a server must still be
// dropped.
const usesServer = process.argv.some((arg) => /^--url(?:=|$)/.test(arg));
if (isMainThread && THREADED_COMMANDS.includes(process.argv[2]) && !usesServer) runInThread();
else runHere();
