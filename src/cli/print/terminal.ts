import { fstatSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import picocolors from 'picocolors';
import { EXIT } from '../exit-status.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

const RETRY_MS = 1;
const WRITE_CHARACTERS = 1 << 16;
const ERASE_LINE = '\r\x1b[K';

/** The output that shows a status line, which must be erased before anything else is written. */
let statusOwner: Output | undefined;

/**
 * Standard output or standard error. The engine never yields to the event loop, so writes are
 * synchronous: they appear in order and at once, from any thread, and a slow reader holds us up
 * rather than filling memory.
 */
export class Output {
  readonly isTerminal: boolean;
  readonly colors: Colors;
  private isClosed = false;

  constructor(private readonly file: 1 | 2) {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    this.isTerminal = isTerminal(file) && TERM !== 'dumb';
    this.colors = picocolors.createColors(
      !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : this.isTerminal),
    );
  }

  write(text: string): void {
    statusOwner?.status('');
    this.send(text);
  }

  writeAll(parts: Iterable<string>): void {
    for (const text of batched(parts)) {
      if (this.isClosed) return;
      this.write(text);
    }
  }

  /** On a terminal, shows a line that the next output replaces. Empty text erases it. */
  status(text: string): void {
    if (!this.isTerminal || (text === '' && statusOwner !== this)) return;
    this.send(ERASE_LINE + text);
    setStatusOwner(text === '' ? undefined : this);
  }

  /**
   * Once the reader has gone, as `head` does, the rest is dropped, so that the exit status still
   * tells the truth.
   */
  private send(text: string): void {
    const bytes = Buffer.from(text);
    for (let sent = 0; sent < bytes.length && !this.isClosed;) {
      try {
        sent += writeSync(this.file, bytes, sent);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        const hasHungUp = code === 'EIO' && this.isTerminal;
        if (code === 'EPIPE' || code === 'ECONNRESET' || hasHungUp) this.isClosed = true;
        else if (code === 'EAGAIN')
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
        else this.giveUp(error as Error);
      }
    }
  }

  /** Ends the command after a failure to write, as when the disk is full. */
  private giveUp({ message }: Error): never {
    this.isClosed = true;
    stderr.write(`error: could not write the output: ${message}\n`);
    process.exit(EXIT.unreadable);
  }
}

/** Joins small parts into texts that are worth a system call. */
export function* batched(parts: Iterable<string>): Generator<string> {
  let text = '';
  for (const part of parts) {
    text += part;
    if (text.length < WRITE_CHARACTERS) continue;
    yield text;
    text = '';
  }
  yield text;
}

function setStatusOwner(owner: Output | undefined): void {
  statusOwner = owner;
}

/**
 * `node:tty` brings Node's streams and networking with it, so it is loaded only where the answer
 * may be yes.
 */
export function isTerminal(file: number): boolean {
  const load = createRequire(process.execPath);
  return (
    fstatSync(file).isCharacterDevice() &&
    (load('node:tty') as typeof import('node:tty')).isatty(file)
  );
}

export const stdout = new Output(1);
export const stderr = new Output(2);
