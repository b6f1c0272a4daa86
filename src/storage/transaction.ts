import { partitionAncestors } from '../catalog/partitions.js';
import { sqlError } from '../errors/sql-error.js';
import type { Oid, Row } from '../types/value.js';
import { CursorSnapshots } from './cursor-snapshots.js';
import type { Heap, Position } from './heap.js';
import { conflicts, LOCK_MODE, LockWait, RowLocks, type LockKey, type LockMode } from './locks.js';
import { SerializableHistory } from './serializability.js';
import { isCommitted, NEVER, SLOT_SPAN, Snapshot, type Stamp } from './snapshot.js';
import type { Store } from './store.js';
import { empty, undoChange, UndoLog } from './undo-log.js';

/** Adding this many versions to a table counts as `Store.growth`. */
const GROWTH_STEP = 1024;

/** A lock table with no more keys than this is zeroed, not cleared, when a transaction ends. */
const KEPT_LOCK_KEYS = 8;

let lastLockSet = 0;

export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable';

/** A point to roll back to. Savepoints and statements nest strictly. */
export interface Savepoint {
  readonly undo: number;
  readonly rowLocks: number;
  readonly floor: Stamp;
  readonly depth: number;
}

/** What became of a row version that a statement wants to change or lock. */
export type RowState = 'live' | 'changed by this command' | 'changed by a later command';

/**
 * One connection's transaction. The object lasts as long as the connection: ending a transaction
 * begins the next.
 */
export class Transaction {
  isolation: Isolation = 'read committed';
  readOnly = false;
  /** Whether any statement has taken a snapshot, after which the isolation level is fixed. */
  hasRead = false;
  /** How many savepoints are open, those of EXCEPTION blocks included. */
  depth = 0;
  /** The transaction's ID, or 0 until something needs one. */
  assignedXid = 0;
  /**
   * Actions that undo the running statement's effects outside the transaction, in case that
   * statement has to start again.
   */
  readonly restartUndos: (() => void)[] = [];

  readonly cursors = new CursorSnapshots();

  private readonly slot: number;
  /** The least stamp in this slot's range (`snapshot.ts`). */
  private readonly first: Stamp;
  private nextCommand: Stamp;
  /** Under REPEATABLE READ and SERIALIZABLE, the time of every snapshot. Otherwise NEVER. */
  private repeatableTime: Stamp = NEVER;

  private readonly log = new UndoLog();

  /**
   * No running statement or open savepoint can need a version that was made at or after this stamp
   * and then removed.
   */
  private floor: Stamp;
  /** Positions in the undo log of versions that this transaction both made and removed. */
  private readonly garbage: number[] = [];

  /** The modes held on each key, as a mask. */
  readonly locks = new Map<LockKey, number>();
  /**
   * Changes whenever a lock is released, so a plan that has seen this value need not take its locks
   * again. No two transactions share a value.
   */
  lockSet = ++lastLockSet;
  private readonly rowLocks = new RowLocks();
  /**
   * Under SERIALIZABLE, the relations used, including by work that was rolled back to a savepoint.
   */
  private reads: Set<Oid> | undefined = undefined;

  constructor(readonly store: Store) {
    const free = store.transactions.indexOf(undefined, 1);
    this.slot = free < 0 ? store.transactions.length : free;
    if (!Number.isSafeInteger((this.slot + 1) * SLOT_SPAN))
      throw sqlError('too_many_connections', 'sorry, too many clients already');
    store.transactions[this.slot] = this;
    this.first = this.slot * SLOT_SPAN;
    this.nextCommand = this.first;
    this.floor = this.first;
  }

  /** Gives up the slot. The transaction must have been rolled back. */
  close(): void {
    this.store.transactions[this.slot] = undefined;
  }

  get xid(): number {
    this.assignedXid ||= this.store.nextXid++;
    return this.assignedXid;
  }

  /** Grows with all that a rollback would undo. */
  get undoLength(): number {
    return this.log.length;
  }

  /** Whether the database has ever had another connection beside this one. */
  get isShared(): boolean {
    return this.store.transactions.length > 2;
  }

  get isRepeatable(): boolean {
    return this.isolation === 'repeatable read' || this.isolation === 'serializable';
  }

  /** For a new command, which sees all that earlier ones did. */
  takeSnapshot(): Snapshot {
    if (!this.hasRead) {
      this.hasRead = true;
      if (this.isRepeatable) this.repeatableTime = this.store.clock;
    }
    const time = this.repeatableTime === NEVER ? this.store.clock : this.repeatableTime;
    return new Snapshot(time, this.first, this.nextCommand++);
  }

  /** Sees the newest committed state whatever the isolation level, as constraint checks must. */
  latestSnapshot(): Snapshot {
    return new Snapshot(this.store.clock, this.first, this.nextCommand++);
  }

  /** Keeps the versions that a running statement sees. Pass the result to `unpin` when it ends. */
  pin(snapshot: Snapshot): Stamp {
    const outer = this.floor;
    if (snapshot.command > outer) this.floor = snapshot.command;
    return outer;
  }

  unpin(outer: Stamp): void {
    this.floor = outer;
    if (this.garbage.length > 0) this.collectGarbage();
  }

  /** The time of this transaction's oldest lasting snapshot, or NEVER. */
  oldestSnapshot(): Stamp {
    return Math.min(this.repeatableTime, this.cursors.oldestTime());
  }

  insert(heap: Heap, row: Row, command: Stamp): Position {
    const position = heap.append(row, command, this.xid);
    this.log.addChange(heap, position);
    if (heap.end % GROWTH_STEP === 0) this.store.growth++;
    return position;
  }

  /** The version must be `live` by `claimRow`. */
  remove(heap: Heap, position: Position, command: Stamp): void {
    this.assignedXid ||= this.store.nextXid++;
    heap.setRemoved(position, command);
    if (!isCommitted(heap.madeAt(position))) this.garbage.push(this.log.length);
    this.log.addChange(heap, ~position);
  }

  update(heap: Heap, position: Position, row: Row, command: Stamp): Position {
    this.remove(heap, position, command);
    const successor = this.insert(heap, row, command);
    if (this.isShared)
      for (const other of this.store.transactions)
        if (other !== this) other?.rowLocks.follow(heap, position, successor);
    if (!this.cursors.isEmpty) this.cursors.noteUpdate(heap, position, successor);
    return successor;
  }

  /** Logs how to undo a change to anything but a row. */
  onRollback(undo: () => void): void {
    this.log.addAction(undo);
  }

  owns(stamp: Stamp): boolean {
    return stamp >= this.first && stamp < this.first + SLOT_SPAN;
  }

  /** The other open transaction that a stamp belongs to. */
  rivalAt(stamp: Stamp): Transaction | undefined {
    if (isCommitted(stamp) || stamp === NEVER || this.owns(stamp)) return undefined;
    return this.store.transactions[Math.floor(stamp / SLOT_SPAN)];
  }

  /** The other transaction, if any, whose change or lock keeps this one from locking a row. */
  rowBlocker(heap: Heap, position: Position, mode: LockMode): Transaction | undefined {
    const { transactions } = this.store;
    if (!this.isShared) return undefined;
    const remover = this.rivalAt(heap.removedAt(position));
    if (remover) return remover;
    return transactions.find(
      (other) => other && other !== this && conflicts(mode, other.rowLocks.maskOn(heap, position)),
    );
  }

  /**
   * Checks that a visible version may be changed or locked. Throws a `LockWait` if an open
   * transaction is in the way, and a serialization failure if a committed one has removed the
   * version.
   */
  claimRow(
    heap: Heap,
    position: Position,
    mode: LockMode,
    command: Stamp,
    onlyLocking = false,
  ): RowState {
    const blocker = this.rowBlocker(heap, position, mode);
    if (blocker) {
      const table = this.store.catalog.find('relation', heap.relation);
      throw new LockWait(blocker, `row in relation "${table?.name}"`);
    }
    const removed = heap.removedAt(position);
    if (removed === NEVER) return heap.row(position) ? 'live' : 'changed by a later command';
    if (removed === command) return 'changed by this command';
    if (this.owns(removed)) return 'changed by a later command';
    const change = !onlyLocking && this.store.wasDeleted(heap, position) ? 'delete' : 'update';
    throw sqlError(
      'serialization_failure',
      `could not serialize access due to concurrent ${change}`,
    );
  }

  lockRow(heap: Heap, position: Position, mode: LockMode): void {
    if (!this.owns(heap.madeAt(position))) this.rowLocks.add(heap, position, mode);
  }

  /**
   * Takes a lock until the transaction ends or rolls back past this point. Returns the transaction
   * that is in the way, or `undefined` on success.
   */
  tryLock(key: LockKey, mode: LockMode): Transaction | undefined {
    const held = this.locks.get(key) ?? 0;
    if (held & (1 << mode)) return undefined;
    return this.takeLock(key, mode, held);
  }

  lockRelation(relation: { readonly oid: number; readonly name: string }, mode: LockMode): void {
    if (this.isolation === 'serializable') {
      this.reads ??= new Set();
      this.reads.add(relation.oid);
    }
    const holder = this.tryLock(relation.oid, mode);
    if (holder)
      throw new LockWait(holder, `relation "${relation.name}"`, {
        kind: 'relation',
        key: relation.oid,
        mode,
      });
  }

  /**
   * A savepoint is only a position in the logs. End it with `release`, after `rollbackTo` if need
   * be.
   */
  savepoint(): Savepoint {
    const savepoint = {
      undo: this.log.length,
      rowLocks: this.rowLocks.count,
      floor: this.floor,
      depth: this.depth,
    };
    this.depth++;
    this.floor = this.nextCommand;
    return savepoint;
  }

  /** Ends a savepoint, and any later ones, keeping their work. */
  release(savepoint: Savepoint): void {
    this.depth = savepoint.depth;
    this.unpin(savepoint.floor);
  }

  /** The savepoint stays open. */
  rollbackTo(savepoint: Savepoint): void {
    const released = this.log.length > savepoint.undo || this.rowLocks.count > savepoint.rowLocks;
    this.undoTo(savepoint.undo);
    this.rowLocks.truncate(savepoint.rowLocks);
    this.depth = savepoint.depth + 1;
    this.floor = this.nextCommand;
    if (released) this.store.waits.released(this);
  }

  /** The last step of a commit that can fail. */
  requireSerializable(): void {
    const { store, reads } = this;
    if (!reads || !this.isShared || this.repeatableTime === NEVER) return;
    const writes = this.writtenTables();
    store.clock++;
    const footprint = { reads, writes, started: this.repeatableTime, committed: store.clock };
    store.shared(SerializableHistory).admit(footprint, store.horizon());
  }

  commit(): void {
    const { store, log } = this;
    this.forgetSnapshots();
    if (this.assignedXid !== 0) store.clock++;
    const time = store.clock;
    const isUnseen = !this.isShared || store.horizon() >= time;
    for (let i = 0; i < log.length; i++) {
      const heap = log.heapAt(i);
      const position = log.changeAt(i);
      if (heap === undefined) continue;
      if (position >= 0) heap.setMade(position, time);
      else if (isUnseen) heap.free(~position);
      else {
        // An update is logged as a removal followed by an insertion.
        const wasUpdated = log.heapAt(i + 1) === heap && log.changeAt(i + 1) >= 0;
        store.retain(heap, ~position, time, wasUpdated);
      }
    }
    this.finish();
  }

  rollback(): void {
    this.forgetSnapshots();
    this.undoTo(0);
    if (this.assignedXid !== 0) this.store.noteAborted(this.assignedXid);
    this.finish();
  }

  /** Takes this transaction's writes out of a fork's heaps. */
  undoWritesIn(forked: (heap: Heap) => Heap | undefined): void {
    for (let i = 0; i < this.log.length; i++) {
      const own = this.log.heapAt(i);
      const heap = own && forked(own);
      if (heap) undoChange(heap, this.log.changeAt(i));
    }
  }

  private takeLock(key: LockKey, mode: LockMode, held: number): Transaction | undefined {
    for (const other of this.store.transactions)
      if (other && other !== this && conflicts(mode, other.locks.get(key) ?? 0)) return other;
    this.locks.set(key, held | (1 << mode));
    this.onRollback(() => {
      this.locks.set(key, held);
      this.lockSet = ++lastLockSet;
    });
    return undefined;
  }

  /**
   * A write to a partition counts for its ancestors too, through which it may be read. TRUNCATE
   * logs no rows, and is recognised by its lock.
   */
  private writtenTables(): Set<Oid> {
    const { catalog } = this.store;
    const tables = new Set<Oid>();
    for (let i = 0; i < this.log.length; i++) {
      const heap = this.log.heapAt(i);
      if (heap) tables.add(heap.relation);
    }
    for (const [key, mask] of this.locks)
      if (typeof key === 'number' && mask & (1 << LOCK_MODE.accessExclusive)) tables.add(key);
    for (const oid of tables) {
      const table = catalog.find('relation', oid);
      if (table)
        for (const ancestor of partitionAncestors(catalog, table)) tables.add(ancestor.oid);
    }
    return tables;
  }

  private undoTo(length: number): void {
    this.log.undoTo(length);
    const { garbage } = this;
    while (garbage.length > 0 && garbage[garbage.length - 1] >= length) garbage.pop();
  }

  /** Frees the newest garbage, up to the first version that is still needed. */
  private collectGarbage(): void {
    const floor = Math.max(this.floor, this.cursors.floor);
    const { garbage } = this;
    while (garbage.length > 0) {
      const entry = garbage[garbage.length - 1];
      const heap = this.log.heapAt(entry)!;
      const position = ~this.log.changeAt(entry);
      // A version removed before the floor may be needed too, by a statement or savepoint further
      // out.
      if (heap.madeAt(position) < floor) return;
      heap.free(position);
      garbage.pop();
    }
  }

  private forgetSnapshots(): void {
    this.repeatableTime = NEVER;
    this.cursors.clear();
  }

  /**
   * Resets the object for the next transaction. Command numbers are not reset, so a statement that
   * spans a COMMIT never mistakes new writes for ones that it has seen.
   */
  private finish(): void {
    this.floor = this.nextCommand;
    this.log.clear();
    empty(this.garbage);
    this.depth = 0;
    this.assignedXid = 0;
    this.reads = undefined;
    this.hasRead = false;
    // Clearing a `Map` allocates a new table, and the next transaction mostly locks the same few
    // keys.
    if (this.locks.size > KEPT_LOCK_KEYS) this.locks.clear();
    else this.locks.forEach(releaseLock);
    this.lockSet = ++lastLockSet;
    this.rowLocks.truncate(0);
    this.store.prune();
    this.store.waits.released(this);
  }
}

function releaseLock(_mask: number, key: LockKey, locks: Map<LockKey, number>): void {
  locks.set(key, 0);
}
