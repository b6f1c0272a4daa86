import { sqlError } from '../errors/sql-error.js';
import type { Host } from './engine.js';

/** Captured now, so that a test's fake clock cannot stop a timeout from arriving. */
const monotonicNow = performance.now.bind(performance);

/** The longest that a sleep goes without looking for a cancel request. */
const SLEEP_SLICE_MS = 10;

/** What stops a running statement from outside: its timeout, a cancel request, or a lack of memory. */
export class Interrupts {
  /** Another thread may be what makes this true. */
  isCancelled: (() => boolean) | undefined = undefined;
  private deadline = Infinity;

  constructor(private readonly host: Host) {}

  start(timeout: number): void {
    this.deadline = timeout > 0 ? monotonicNow() + timeout : Infinity;
  }

  check(): void {
    if (this.isCancelled?.()) throw sqlError('query_canceled', 'canceling statement due to user request');
    if (this.deadline !== Infinity && monotonicNow() >= this.deadline) {
      this.deadline = Infinity;
      throw sqlError('query_canceled', 'canceling statement due to statement timeout');
    }
    if (this.host.isMemoryLow?.())
      throw sqlError('out_of_memory', 'out of memory', { detail: 'The JavaScript heap is nearly full.' });
  }

  sleep(milliseconds: number): void {
    const end = monotonicNow() + milliseconds;
    for (let left = milliseconds; left > 0; left = end - monotonicNow()) {
      block(Math.min(left, SLEEP_SLICE_MS));
      this.check();
    }
  }
}

function block(milliseconds: number): void {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A browser's main thread may not block, so the caller's loop spins instead.
  }
}
