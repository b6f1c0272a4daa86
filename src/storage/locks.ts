import type { RowLockStrength } from '../tree/query.js';
import type { Oid } from '../types/value.js';
import type { Heap, Position } from './heap.js';
import type { Transaction } from './transaction.js';

/**
 * Thrown when a statement meets another transaction's lock. It is not a SQL error, so no EXCEPTION
 * handler sees it. The client waits until `holder` releases something, and then the statement is
 * undone and starts again.
 */
export class LockWait {
  constructor(
    readonly holder: Transaction,
    /** As in `could not obtain lock on ...`. */
    readonly subject: string,
    /** Absent for a row, whose waiter counts as waiting for the holder's transaction to end. */
    readonly wanted?: Lock,
  ) {}
}

/** A lock as pg_locks lists it. */
export interface Lock {
  readonly kind: 'relation' | 'advisory';
  readonly key: LockKey;
  readonly mode: LockMode;
}

/** PostgreSQL's numbers, as LOCK TABLE's parse node has them. */
export const LOCK_MODE = {
  accessShare: 1,
  rowShare: 2,
  rowExclusive: 3,
  shareUpdateExclusive: 4,
  share: 5,
  shareRowExclusive: 6,
  exclusive: 7,
  accessExclusive: 8,
} as const;

export type LockMode = (typeof LOCK_MODE)[keyof typeof LOCK_MODE];

export function lockModeName(mode: LockMode): string {
  const name = Object.keys(LOCK_MODE)[mode - 1];
  return `${name[0].toUpperCase()}${name.slice(1)}Lock`;
}

const maskOf = (...modes: number[]): number => modes.reduce((mask, mode) => mask | (1 << mode), 0);

/** For each mode, the mask of the modes that it conflicts with. */
const CONFLICTS: readonly number[] = [
  0,
  maskOf(8),
  maskOf(7, 8),
  maskOf(5, 6, 7, 8),
  maskOf(4, 5, 6, 7, 8),
  maskOf(3, 4, 6, 7, 8),
  maskOf(3, 4, 5, 6, 7, 8),
  maskOf(2, 3, 4, 5, 6, 7, 8),
  maskOf(1, 2, 3, 4, 5, 6, 7, 8),
];

/** Row locks conflict exactly as these table modes do. */
export const ROW_LOCK_MODE: Readonly<Record<RowLockStrength, LockMode>> = {
  'key share': LOCK_MODE.accessShare,
  share: LOCK_MODE.rowShare,
  'no key update': LOCK_MODE.exclusive,
  update: LOCK_MODE.accessExclusive,
};

export function conflicts(mode: LockMode, heldMask: number): boolean {
  return (CONFLICTS[mode] & heldMask) !== 0;
}

/** A relation's OID, or text for anything else. */
export type LockKey = Oid | string;

/**
 * The row locks of one transaction. Taking one only logs it; the log is indexed when another
 * transaction asks.
 */
export class RowLocks {
  private readonly heaps: Heap[] = [];
  private readonly positions: Position[] = [];
  private readonly modes: LockMode[] = [];
  private readonly held = new Map<Heap, Map<Position, number>>();
  private indexed = 0;
  /**
   * For locked rows that another transaction has updated: maps each later version to the one that
   * it replaced.
   */
  private readonly predecessors = new Map<Heap, Map<Position, Position>>();

  get count(): number {
    return this.heaps.length;
  }

  add(heap: Heap, position: Position, mode: LockMode): void {
    this.heaps.push(heap);
    this.positions.push(position);
    this.modes.push(mode);
  }

  /** The mask of the modes held on a version, or on any that it replaced. */
  maskOn(heap: Heap, position: Position): number {
    for (; this.indexed < this.count; this.indexed++) {
      const i = this.indexed;
      let masks = this.held.get(this.heaps[i]);
      if (!masks) {
        masks = new Map();
        this.held.set(this.heaps[i], masks);
      }
      masks.set(this.positions[i], (masks.get(this.positions[i]) ?? 0) | (1 << this.modes[i]));
    }
    const masks = this.held.get(heap);
    const predecessors = this.predecessors.get(heap);
    let mask = 0;
    let version: Position | undefined = position;
    while (version !== undefined) {
      mask |= masks?.get(version) ?? 0;
      version = predecessors?.get(version);
    }
    return mask;
  }

  /** A KEY SHARE lock lets others update the row, and must then cover the new version too. */
  follow(heap: Heap, position: Position, successor: Position): void {
    if (this.count === 0 || this.maskOn(heap, position) === 0) return;
    const predecessors = this.predecessors.get(heap) ?? new Map<Position, Position>();
    predecessors.set(successor, position);
    this.predecessors.set(heap, predecessors);
  }

  /** Releases all but the first `count` locks. */
  truncate(count: number): void {
    if (count === this.count) return;
    this.heaps.length = count;
    this.positions.length = count;
    this.modes.length = count;
    if (this.indexed <= count) return;
    if (count === 0) this.predecessors.clear();
    this.held.clear();
    this.indexed = 0;
  }
}

interface Waiting {
  readonly waiter: Transaction;
  readonly wait: LockWait;
  readonly wake: () => void;
  /**
   * Whether the holder has released something since the wait began, which may unblock the waiter.
   */
  isWoken: boolean;
  /** Whether this wait closed a cycle that was not yet a deadlock, because a member was woken. */
  readonly isSuspect: boolean;
}

/**
 * Which transaction waits for which. Each transaction keeps its own record of the locks it holds.
 */
export class WaitQueue {
  private readonly waiters = new Map<Transaction, Waiting>();

  waitOf(waiter: Transaction): LockWait | undefined {
    return this.waiters.get(waiter)?.wait;
  }

  /**
   * The other waits in the deadlock that `wait` would complete, if any. A statement that starts
   * again wakes its own waiters, so the members of a cycle could keep waking each other for ever. A
   * cycle is therefore a deadlock when no member is woken, or when it is found a second time.
   */
  deadlock(
    waiter: Transaction,
    wait: LockWait,
  ): readonly Pick<Waiting, 'waiter' | 'wait'>[] | undefined {
    const cycle = this.cycle(waiter, wait);
    return cycle?.some(({ isSuspect }) => isSuspect) || cycle?.every(({ isWoken }) => !isWoken)
      ? cycle
      : undefined;
  }

  /** `wake` is called from inside the holder's statement, so it must put off any real work. */
  add(waiter: Transaction, wait: LockWait, wake: () => void): void {
    this.waiters.set(waiter, {
      waiter,
      wait,
      wake,
      isWoken: false,
      isSuspect: this.cycle(waiter, wait) !== undefined,
    });
  }

  remove(waiter: Transaction): void {
    this.waiters.delete(waiter);
  }

  /** Wakes the holder's waiters, in the order they came. */
  released(holder: Transaction): void {
    if (this.waiters.size === 0) return;
    for (const waiting of this.waiters.values()) {
      if (waiting.wait.holder !== holder || waiting.isWoken) continue;
      waiting.isWoken = true;
      waiting.wake();
    }
  }

  private cycle(waiter: Transaction, { holder }: LockWait): Waiting[] | undefined {
    const path: Waiting[] = [];
    while (holder !== waiter) {
      const next = this.waiters.get(holder);
      if (!next || path.includes(next)) return undefined;
      path.push(next);
      holder = next.wait.holder;
    }
    return path;
  }
}
