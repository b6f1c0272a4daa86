import { Worker } from 'node:worker_threads';
import { version } from '../../../package.json';
import { isTerminal, stdout } from '../print/terminal.js';
import type { ScriptFlags } from '../script-flags.js';
import { ENGINE_LIMITS } from '../thread-limits.js';
import { SIGNAL, type Input, type Prompt, type ShellStart } from './messages.js';
import { LineEditor } from './prompt.js';

/**
 * `pgplume shell`. The engine never yields, so it runs in a thread of its own (`engine-thread.ts`),
 * and this thread stays free to edit lines (`prompt.ts`) and to hear Ctrl-C.
 */
export function shell(paths: readonly string[], flags: ScriptFlags): Promise<number> {
  const signals = new Int32Array(
    new SharedArrayBuffer(Object.keys(SIGNAL).length * Int32Array.BYTES_PER_ELEMENT),
  );
  const start: ShellStart = { paths, flags, signals, hasTerminal: isTerminal(0) };
  const engine = new Worker(__filename, {
    workerData: { shell: start },
    resourceLimits: ENGINE_LIMITS,
  });
  const cancel = (): void => {
    Atomics.store(signals, SIGNAL.cancel, 1);
  };
  const send = (input: Input): void => {
    Atomics.store(signals, SIGNAL.screenWidth, process.stdout.columns ?? 0);
    engine.postMessage(input);
    Atomics.store(signals, SIGNAL.inputReady, 1);
    Atomics.notify(signals, SIGNAL.inputReady);
  };
  let editor: LineEditor | undefined;
  process.on('SIGINT', () => (editor ? editor.interrupt() : cancel()));
  engine.on('message', (prompt: Prompt) => {
    if (!editor) stdout.write(`pgplume ${version}. Type \\? for help and \\q to quit.\n`);
    editor ??= new LineEditor(send, cancel);
    editor.ask(prompt);
  });
  return new Promise<number>((resolve, reject) =>
    engine.on('exit', resolve).on('error', reject),
  ).finally(() => editor?.close());
}
