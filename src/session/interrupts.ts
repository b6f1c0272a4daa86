import { outOfMemory } from '../errors/memory.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { Host } from './engine.js';

/** Captured now, so that a test's fake clock cannot stop a timeout from arriving. */
export let monotonicNow = performance.now.bind(performance);

/** Replaces the clock, on a platform whose own is real even if the global one was faked first. */
export function useMonotonicClock(clock: () => number): void {
  monotonicNow = clock;
}

/** The longest that a sleep goes without looking for a cancel request. */
const SLEEP_SLICE_MS = 10;

/**
 * How many loop iterations, calls and rows pass between two checks. The amount adapts, so that slow
 * steps are checked in good time too.
 */
const FUEL = { least: 32, most: 4096 } as const;
const CHECK_INTERVAL_MS = 1;

/**
 * Thrown by `pg_sleep` so that the time can pass outside the engine, after which the statement
 * starts again.
 */
export class Pause {
  constructor(readonly milliseconds: number) {}
}

export function cancelled(cause: 'user request' | 'statement timeout'): SqlError {
  return sqlError('query_canceled', `canceling statement due to ${cause}`);
}

/**
 * What stops a running statement from outside: its timeout, a cancel request, or a lack of memory.
 */
export class Interrupts {
  /** Whether a cancel request has come. Another thread may have received it. */
  isCancelled: (() => boolean) | undefined = undefined;
  /** Whether the running statement could start again. If not, a sleep blocks the thread. */
  mayPause: (() => boolean) | undefined = undefined;
  /** When the statement times out, by `monotonicNow`. */
  deadline = Infinity;
  /**
   * The sleep of earlier attempts that this one has yet to reach. Until it has, the clock reads
   * that much earlier.
   */
  sleptAhead = 0;
  /** All that the statement has slept, and the part of it for which this attempt has blocked. */
  private slept = 0;
  private blocked = 0;
  private attemptStart = 0;
  private fuel: number = FUEL.least;
  private lastSlowCheck = monotonicNow();

  constructor(private readonly host: Host) {}

  /** Starts a statement's timeout, and returns its first fuel. */
  start(timeout: number): number {
    this.deadline = timeout > 0 ? monotonicNow() + timeout : Infinity;
    this.slept = 0;
    this.sleptAhead = 0;
    this.fuel = FUEL.least;
    return this.fuel;
  }

  startAttempt(): void {
    this.sleptAhead = this.slept;
    this.blocked = 0;
    this.attemptStart = monotonicNow();
  }

  /** Throws if the statement must stop, and otherwise returns more fuel. */
  check(): number {
    const now = monotonicNow();
    if (now - this.lastSlowCheck < CHECK_INTERVAL_MS) {
      this.fuel = Math.min(this.fuel * 2, FUEL.most);
      return this.fuel;
    }
    this.lastSlowCheck = now;
    this.throwIfStopped(now);
    if (this.host.isMemoryLow?.()) throw outOfMemory();
    this.fuel = Math.max(this.fuel / 2, FUEL.least);
    return this.fuel;
  }

  sleep(milliseconds: number): void {
    const due = milliseconds - this.sleptAhead;
    this.sleptAhead = Math.max(0, -due);
    // The slack is for the rounding in a sum of many sleeps.
    if (due < 1e-6) return;
    const start = monotonicNow();
    this.throwIfStopped(start);
    // A pause ends at the deadline, so that the next attempt times out here, where a handler can
    // see it.
    const pause = Math.min(due, this.deadline - start);
    this.slept += pause;
    // Starting again repeats the work so far, which is worth it once that is less than the time
    // others are held up.
    const worked = start - this.attemptStart - this.blocked;
    if (this.blocked + due > worked && this.mayPause?.()) throw new Pause(pause);
    for (let now = start; now < start + due;) {
      block(Math.min(start + due - now, SLEEP_SLICE_MS));
      now = monotonicNow();
      this.throwIfStopped(now);
    }
    this.blocked += monotonicNow() - start;
  }

  private throwIfStopped(now: number): void {
    if (this.isCancelled?.()) throw cancelled('user request');
    if (now - this.sleptAhead < this.deadline) return;
    this.deadline = Infinity;
    throw cancelled('statement timeout');
  }
}

function block(milliseconds: number): void {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    // A browser's main thread may not block, so the caller's loop spins instead.
  }
}
