/*
 * Storage keeps a database's rows in memory, in several versions, and decides which versions each
 * statement sees and may change. It uses the catalog's descriptions and the layers below those. It
 * evaluates no SQL: `execute` tests constraints, and passes in the functions that compute index
 * keys.
 *
 * A `Store` is one database, with its committed catalog and its sequences, and each connection has
 * a `Transaction` on it (`transaction.ts`). A statement locks its tables (`locks.ts`) and takes a
 * `Snapshot`, which sees a row version or not by its stamps: when it was made and when it was
 * removed (`snapshot.ts`). It reads versions from a table's `Heap` (`heap.ts`), either page by page
 * (`page.ts`) or through an index (`indexes/`, over `hashing/`). A write appends a version or
 * stamps one as removed, and is noted in the undo log (`undo-log.ts`). A rollback undoes the log. A
 * commit checks for anomalies under SERIALIZABLE (`serializability.ts`), gives the logged versions
 * their final stamps, and frees those that no snapshot can see.
 *
 * Nothing here blocks: a statement that meets another transaction's lock throws a `LockWait`.
 */

import type { Catalog } from '../catalog/catalog.js';
import { FIRST_USER_OID } from '../catalog/objects.js';
import type { Relation, Sequence, SequenceState } from '../catalog/relations.js';
import type { Oid } from '../types/value.js';
import { Heap, type Position } from './heap.js';
import { WaitQueue } from './locks.js';
import type { Stamp } from './snapshot.js';
import type { Transaction } from './transaction.js';

/** A relation that has rows. `storage` names its heap, and changes when the table is rewritten. */
export interface Stored {
  readonly oid: Oid;
  readonly storage: number;
}

type AbortedList = { readonly xid: number; readonly earlier: AbortedList } | undefined;

/** The committed rows at one time. Nothing writes to these heaps. */
interface FrozenHeaps {
  readonly heaps: ReadonlyMap<number, Heap>;
  readonly clock: Stamp;
  readonly catalog: Catalog;
  readonly nextOid: Oid;
}

const FIRST_XID = 750;

/** All of one database's state, shared by its connections. */
export class Store {
  /** The time of the last commit. */
  clock: Stamp = 1;
  nextOid: Oid = FIRST_USER_OID;
  nextXid = FIRST_XID;
  /** Counts up whenever some table has had a good many rows added, so that plans can look again. */
  growth = 0;
  /**
   * The transactions that were given an ID and then rolled back, newest first. Forks share the
   * list.
   */
  private aborted: AbortedList = undefined;
  /** One for each connection, at its slot. Slot 0 is never used. */
  readonly transactions: (Transaction | undefined)[] = [undefined];
  readonly waits = new WaitQueue();
  /** Whether a statement is running. If so, any new request comes from inside that statement. */
  isBusy = false;
  /**
   * While a statement that may have to start again is running: the earlier state of each sequence
   * that it has moved.
   */
  movedCounters: Map<Sequence, SequenceState> | undefined = undefined;
  private readonly heaps = new Map<number, Heap>();
  /** In a fork: the parent's heaps at the time of forking. Each is forked in turn on first use. */
  private inherited: FrozenHeaps | undefined = undefined;
  /** The heaps that new forks inherit, valid until the next commit. */
  private frozen: FrozenHeaps | undefined = undefined;
  private readonly sharedState = new Map<unknown, unknown>();
  private counters = new Map<number, SequenceState>();
  /** Removed versions that some snapshot could still see, oldest first. */
  private readonly retained: {
    heap: Heap;
    position: Position;
    removed: Stamp;
    wasUpdated: boolean;
  }[] = [];

  constructor(
    /** As last committed. */
    public catalog: Catalog,
  ) {}

  /** An independent copy of what has been committed. */
  fork(): Store {
    const copy = new Store(this.catalog);
    copy.clock = this.clock;
    copy.nextOid = this.nextOid;
    copy.nextXid = this.nextXid;
    copy.aborted = this.aborted;
    copy.counters = new Map(this.counters);
    if (this.frozen?.clock !== this.clock || this.frozen.catalog !== this.catalog)
      this.frozen = this.freeze();
    copy.inherited = this.frozen;
    for (const transaction of this.transactions)
      if (transaction?.assignedXid) copy.noteAborted(transaction.assignedXid);
    return copy;
  }

  /** A heap comes into being, empty, when it is first asked for. */
  heap({ oid, storage }: Stored): Heap {
    const known = this.heaps.get(storage);
    if (known) return known;
    const { inherited } = this;
    const heap = inherited?.heaps.get(storage)?.fork(inherited.nextOid) ?? new Heap(storage, oid);
    this.heaps.set(storage, heap);
    return heap;
  }

  /** How many row versions a table has. Asking does not make a fork copy its heap. */
  sizeOf({ storage }: Stored): number {
    return (this.heaps.get(storage) ?? this.inherited?.heaps.get(storage))?.size ?? 0;
  }

  counter(sequence: Sequence): SequenceState {
    return this.counters.get(sequence.storage) ?? sequence.initial;
  }

  setCounter(sequence: Sequence, state: SequenceState): void {
    if (this.movedCounters?.has(sequence) === false)
      this.movedCounters.set(sequence, this.counter(sequence));
    this.counters.set(sequence.storage, state);
  }

  /**
   * Drops the rows, indexes and counters of old versions of relations, unless the committed catalog
   * still uses them.
   */
  discardUnused(versions: Iterable<Relation>): void {
    for (const old of versions) {
      const current = this.catalog.find('relation', old.oid);
      if (old.variant === 'index' && !current) {
        const table = this.catalog.find('relation', old.table);
        if (table && 'storage' in table) this.heaps.get(table.storage)?.dropIndex(old.oid);
      }
      if (!('storage' in old)) continue;
      if (current && 'storage' in current && current.storage === old.storage) continue;
      this.heaps.delete(old.storage);
      this.disinherit(old.storage);
      this.counters.delete(old.storage);
    }
  }

  /** The one instance of some state that all connections share. A fork starts without it. */
  shared<T>(create: new () => T): T {
    let state = this.sharedState.get(create);
    if (state === undefined) {
      state = new create();
      this.sharedState.set(create, state);
    }
    return state as T;
  }

  noteAborted(xid: number): void {
    this.aborted = { xid, earlier: this.aborted };
  }

  /** `xid` must be an ID that has been given out. */
  statusOf(xid: number): 'in progress' | 'aborted' | 'committed' {
    if (this.transactions.some((transaction) => transaction?.assignedXid === xid))
      return 'in progress';
    for (let link = this.aborted; link; link = link.earlier) if (link.xid === xid) return 'aborted';
    return 'committed';
  }

  /** The time of the oldest snapshot in use. */
  horizon(): Stamp {
    let horizon = this.clock;
    for (const transaction of this.transactions)
      if (transaction) horizon = Math.min(horizon, transaction.oldestSnapshot());
    return horizon;
  }

  /** Commits the removal of a version that some snapshot can still see. `prune` frees it later. */
  retain(heap: Heap, position: Position, removed: Stamp, wasUpdated: boolean): void {
    heap.setRemoved(position, removed);
    this.retained.push({ heap, position, removed, wasUpdated });
  }

  /** Whether a retained version was removed by a DELETE rather than an UPDATE. */
  wasDeleted(heap: Heap, position: Position): boolean {
    const removal = this.retained.findLast(
      (each) => each.position === position && each.heap === heap,
    );
    return removal?.wasUpdated === false;
  }

  /** Frees the retained versions that no snapshot can see any longer. */
  prune(): void {
    if (this.frozen && this.frozen.clock !== this.clock) this.frozen = undefined;
    if (this.retained.length === 0) return;
    const horizon = this.horizon();
    const firstKept = this.retained.findIndex(({ removed }) => removed > horizon);
    const unseen = this.retained.splice(0, firstKept < 0 ? this.retained.length : firstKept);
    for (const { heap, position } of unseen) heap.free(position);
  }

  /** Lets a closed database's rows be collected, even if a program still refers to the database. */
  discardRows(): void {
    this.heaps.clear();
    this.inherited = undefined;
    this.frozen = undefined;
  }

  /** Forks every heap, and takes uncommitted writes and removed versions out of the copies. */
  private freeze(): FrozenHeaps {
    const { clock, catalog, nextOid } = this;
    const heaps = new Map(this.inherited?.heaps);
    for (const [storage, heap] of this.heaps) heaps.set(storage, heap.fork(nextOid));
    for (const transaction of this.transactions)
      transaction?.undoWritesIn((heap) => heaps.get(heap.storage));
    for (const { heap, position } of this.retained) heaps.get(heap.storage)?.free(position);
    return { heaps, clock, catalog, nextOid };
  }

  private disinherit(storage: number): void {
    if (!this.inherited?.heaps.has(storage)) return;
    const heaps = new Map(this.inherited.heaps);
    heaps.delete(storage);
    this.inherited = { ...this.inherited, heaps };
  }
}
