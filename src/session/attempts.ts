import { RandomGenerator } from '../builtins/numbers/random-generator.js';
import { DrawnValues } from '../builtins/system/sequences.js';
import type { Sequence, SequenceState } from '../catalog/relations.js';
import { CopyInputNeeded } from '../commands/copy/copy-from.js';
import type { Frame } from '../errors/frame.js';
import { supervise } from '../errors/pacing.js';
import type { SqlError } from '../errors/sql-error.js';
import type { Cursor } from '../execute/cursors/cursor.js';
import { openCursors } from '../execute/cursors/registry.js';
import { LockWait } from '../storage/locks.js';
import type { Savepoint, Transaction } from '../storage/transaction.js';
import type { Connection } from './connection.js';
import { Pause } from './interrupts.js';
import { deadlockError, lockNotAvailable, lockTimedOut } from './lock-errors.js';

/**
 * Why a statement has stopped part-way. Once that has been seen to, running it again starts it
 * afresh.
 */
export type Suspension = LockWait | Pause | CopyInputNeeded;

export function isSuspension(thrown: unknown): thrown is Suspension {
  return thrown instanceof LockWait || thrown instanceof Pause || thrown instanceof CopyInputNeeded;
}

/**
 * How things stood when an attempt began, to tell whether it has done anything that cannot be taken
 * back.
 */
interface AttemptStart {
  readonly isRepeatable: boolean;
  readonly transactionCount: number;
  readonly irreversibleCount: number;
  readonly cursors: readonly { readonly cursor: Cursor; readonly moves: number }[];
}

/**
 * Runs statements so that they can start again. The engine cannot stop in the middle of one and
 * serve someone else, so a statement that must wait unwinds instead. What it has written and locked
 * stays until just before its next attempt, so that to the other connections it looks like one that
 * is waiting.
 */
export class Attempts {
  /** The context stack of the suspended statement, for the error if its wait ends in one. */
  suspendedAt: Frame | undefined = undefined;
  private suspended: Savepoint | undefined = undefined;
  private readonly movedCounters = new Map<Sequence, SequenceState>();
  /**
   * The holders that the statement has waited for in vain, and those of them that this attempt has
   * yet to meet.
   */
  private timedOut: readonly Transaction[] = [];
  private timeoutsAhead: readonly Transaction[] = [];
  /** Present while an attempt runs that could be made again. */
  private start: AttemptStart | undefined = undefined;
  private readonly mayPause = (): boolean => this.obstacle() === undefined;
  /** What no rollback restores, but starting again must. */
  private readonly rewindable: readonly (DrawnValues | RandomGenerator)[];

  constructor(
    private readonly cx: Connection,
    /** Whether the client can wait. If not, meeting a lock is an error and sleeping blocks. */
    private readonly canWait: boolean,
  ) {
    cx.refuseWait = (wait) => this.refusal(wait);
    this.rewindable = canWait ? [cx.state(DrawnValues), cx.state(RandomGenerator)] : [];
  }

  get isSuspended(): boolean {
    return this.suspended !== undefined;
  }

  /**
   * With `isRepeatable` false, `work` goes on from where something earlier stopped, and so cannot
   * start again.
   */
  run<T>(work: () => T, isRepeatable = true): T {
    const { cx } = this;
    const { transaction, transactionCount } = cx;
    this.undoSuspended();
    if (this.canWait) this.watch(isRepeatable);
    const { catalog } = cx;
    const savepoint = transaction.savepoint();
    transaction.store.isBusy = true;
    const outerSupervisor = supervise(cx.interrupts);
    try {
      const result = work();
      if (cx.catalog !== catalog) this.checkCatalogChanges(savepoint, transactionCount);
      if (cx.transactionCount === transactionCount) transaction.release(savepoint);
      return result;
    } catch (thrown) {
      if (!isSuspension(thrown)) throw thrown;
      const refusal = thrown instanceof LockWait && this.refusal(thrown);
      if (refusal) throw refusal;
      this.suspend(savepoint);
      throw thrown;
    } finally {
      supervise(outerSupervisor);
      transaction.store.isBusy = false;
      transaction.store.movedCounters = undefined;
      cx.interrupts.mayPause = undefined;
      this.start = undefined;
      cx.interrupts.sleptAhead = 0;
    }
  }

  /**
   * After `lock_timeout`. The next attempt gets the error where it meets that lock, so that a
   * handler can catch it.
   */
  giveUpOn({ holder }: LockWait): void {
    this.timedOut = [...this.timedOut, holder];
  }

  /** When the transaction fails, whose own rollback then undoes the suspended statement. */
  abandon(): void {
    this.suspended = undefined;
    this.suspendedAt = undefined;
  }

  /**
   * The later of two clashing changes is taken back before it waits, or the earlier would have to
   * wait for it.
   */
  private checkCatalogChanges(savepoint: Savepoint, transactionCount: number): void {
    const { cx } = this;
    try {
      cx.checkCatalogChanges();
    } catch (thrown) {
      if (cx.transactionCount === transactionCount) cx.transaction.rollbackTo(savepoint);
      throw thrown;
    }
  }

  private refusal(wait: LockWait): SqlError | undefined {
    if (!this.start || this.obstacle()) return lockNotAvailable(wait, this.obstacle());
    if (this.timeoutsAhead[0] !== wait.holder) return deadlockError(this.cx, wait);
    this.timeoutsAhead = this.timeoutsAhead.slice(1);
    return lockTimedOut();
  }

  private watch(isRepeatable: boolean): void {
    const { cx } = this;
    const { transactionCount, irreversibleCount } = cx;
    const cursors = openCursors(cx).map((cursor) => ({ cursor, moves: cursor.moves }));
    this.start = { isRepeatable, transactionCount, irreversibleCount, cursors };
    for (const state of this.rewindable) state.mark();
    if (this.movedCounters.size > 0) this.movedCounters.clear();
    cx.transaction.store.movedCounters = this.movedCounters;
    cx.interrupts.mayPause = this.mayPause;
    cx.interrupts.startAttempt();
    this.timeoutsAhead = this.timedOut;
  }

  /** Says why the running attempt can no longer be taken back, if that is so. */
  private obstacle(): string | undefined {
    const deed = this.start && this.lastingDeed(this.start);
    return deed && `A statement waits by starting again, which it cannot do once it has ${deed}.`;
  }

  private lastingDeed(start: AttemptStart): string | undefined {
    const { cx } = this;
    if (cx.transactionCount !== start.transactionCount) return 'ended a transaction';
    if (cx.irreversibleCount !== start.irreversibleCount)
      return 'run PREPARE, DEALLOCATE or DISCARD';
    const open = openCursors(cx);
    const hasUsed = start.cursors.some(
      ({ cursor, moves }) => cursor.moves !== moves || !open.includes(cursor),
    );
    return hasUsed || !start.isRepeatable ? 'used an open cursor' : undefined;
  }

  private suspend(savepoint: Savepoint): void {
    const { cx } = this;
    const { store, restartUndos } = cx.transaction;
    this.suspended = savepoint;
    this.suspendedAt = cx.frame;
    cx.frame = undefined;
    // Sequence values are given back, to be drawn again, unless someone else has drawn later ones.
    for (const [sequence, before] of this.movedCounters) {
      const after = store.counter(sequence);
      restartUndos.push(
        () => store.counter(sequence) === after && store.setCounter(sequence, before),
      );
    }
  }

  private undoSuspended(): void {
    const { transaction } = this.cx;
    const { restartUndos } = transaction;
    if (this.suspended) {
      for (const undo of restartUndos.toReversed()) undo();
      for (const state of this.rewindable) state.rewind();
      transaction.rollbackTo(this.suspended);
      transaction.release(this.suspended);
      this.abandon();
      this.cx.refreshCatalog();
    } else if (this.timedOut.length > 0) this.timedOut = [];
    while (restartUndos.length > 0) restartUndos.pop();
  }
}
