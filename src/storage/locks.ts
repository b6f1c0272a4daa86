import type { RowLockStrength } from '../tree/query.js';
import type { Oid } from '../types/value.js';
import type { Heap, Position } from './heap.js';
import type { Transaction } from './transaction.js';

/**
 * Thrown when a statement meets another transaction's lock. It is no SQL error, so no handler sees it: the session
 * undoes the statement, waits for `holder` to let go of something, and starts again.
 */
export class LockWait {
  constructor(
    readonly holder: Transaction,
    /** As in `could not obtain lock on ...`. */
    readonly subject: string,
  ) {}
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

const maskOf = (...modes: number[]): number => modes.reduce((mask, mode) => mask | (1 << mode), 0);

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

/** The row locks of one transaction. Taking one only logs it; the log is indexed when another transaction asks. */
export class RowLocks {
  private readonly heaps: Heap[] = [];
  private readonly positions: Position[] = [];
  private readonly modes: LockMode[] = [];
  private readonly held = new Map<Heap, Map<Position, number>>();
  private indexed = 0;

  get count(): number {
    return this.heaps.length;
  }

  add(heap: Heap, position: Position, mode: LockMode): void {
    this.heaps.push(heap);
    this.positions.push(position);
    this.modes.push(mode);
  }

  maskOn(heap: Heap, position: Position): number {
    for (; this.indexed < this.count; this.indexed++) {
      const i = this.indexed;
      let masks = this.held.get(this.heaps[i]);
      if (!masks) this.held.set(this.heaps[i], (masks = new Map()));
      masks.set(this.positions[i], (masks.get(this.positions[i]) ?? 0) | (1 << this.modes[i]));
    }
    return this.held.get(heap)?.get(position) ?? 0;
  }

  truncate(count: number): void {
    if (count === this.count) return;
    this.heaps.length = this.positions.length = this.modes.length = count;
    if (this.indexed <= count) return;
    this.held.clear();
    this.indexed = 0;
  }
}

/** Who is told when locks are let go. What is held is kept by each transaction. */
export class LockTable {
  private readonly listeners = new Set<(holder: Transaction) => void>();

  onRelease(listener: (holder: Transaction) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  released(holder: Transaction): void {
    for (const listener of this.listeners) listener(holder);
  }
}
