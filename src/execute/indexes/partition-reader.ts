/* Reads the partitions of a scan one after another, or merges them in an order. */
import type { RowMapper } from '../../catalog/partitions.js';
import type { Table } from '../../catalog/relations.js';
import type { Partitions } from '../../plan/access/scan.js';
import type { Heap, Position } from '../../storage/heap.js';
import type { Snapshot } from '../../storage/snapshot.js';
import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { batchesOf, type Finder } from './finders.js';
import type { Batches } from './positions.js';

/** A partition that holds rows, and how a scan reads it. */
export interface Leaf {
  readonly table: Table;
  readonly toParent: RowMapper;
  readonly find: Finder | undefined;
}

/** What is needed to start reading any leaf. */
export interface Reading {
  readonly cx: ExecutionContext;
  readonly snapshot: Snapshot;
  readonly values: Row;
}

/** Batches that come from several heaps. The two fields describe the latest. */
export interface LeafBatches extends Batches {
  readonly heap: Heap | undefined;
  readonly toParent: RowMapper | undefined;
}

function open({ cx, snapshot, values }: Reading, { find }: Leaf, heap: Heap): Batches {
  return batchesOf(find?.(cx, heap, snapshot, values), heap);
}

export class Concatenation implements LeafBatches {
  heap: Heap | undefined = undefined;
  toParent: RowMapper | undefined = undefined;
  private batches: Batches | undefined = undefined;
  private opened = 0;

  constructor(
    private readonly reading: Reading,
    private readonly leaves: readonly Leaf[],
  ) {}

  next(): readonly Position[] | undefined {
    for (;;) {
      const batch = this.batches?.next();
      if (batch || this.opened === this.leaves.length) return batch;
      const leaf = this.leaves[this.opened++];
      this.heap = this.reading.cx.transaction.store.heap(leaf.table);
      this.toParent = leaf.toParent;
      this.batches = open(this.reading, leaf, this.heap);
    }
  }
}

/** One partition in a merge, standing on its next row. */
interface Head {
  readonly heap: Heap;
  readonly toParent: RowMapper;
  readonly batches: Batches;
  batch: readonly Position[];
  at: number;
  keys: Row;
}

export interface MergeOrder {
  /** Takes a row in the layout of the partitioned table. */
  readonly keysOf: (row: Row) => Row;
  readonly compare: Comparator<Row>;
}

class Merge implements LeafBatches {
  heap: Heap | undefined = undefined;
  toParent: RowMapper | undefined = undefined;
  /** The one whose row comes next is the last. */
  private readonly heads: Head[] = [];
  private taken: Head | undefined = undefined;

  constructor(
    private readonly reading: Reading,
    leaves: readonly Leaf[],
    private readonly order: MergeOrder,
  ) {
    for (const leaf of leaves) {
      const heap = reading.cx.transaction.store.heap(leaf.table);
      const batches = open(reading, leaf, heap);
      this.advance({ heap, toParent: leaf.toParent, batches, batch: [], at: -1, keys: [] });
    }
  }

  next(): readonly Position[] | undefined {
    if (this.taken) this.advance(this.taken);
    const head = this.heads.pop();
    this.taken = head;
    this.heap = head?.heap;
    this.toParent = head?.toParent;
    return head && [head.batch[head.at]];
  }

  /** Moves a head to its next visible row, and puts it in its place unless it has none. */
  private advance(head: Head): void {
    let row: Row | null = null;
    while (row === null) {
      head.at++;
      if (head.at < head.batch.length) {
        row = head.heap.visibleRow(head.batch[head.at], this.reading.snapshot);
        continue;
      }
      const batch = head.batches.next();
      if (!batch) return;
      head.batch = batch;
      head.at = -1;
    }
    const { heads, order } = this;
    head.keys = order.keysOf(head.toParent(row));
    let low = 0;
    let high = heads.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (order.compare(heads[middle].keys, head.keys) > 0) low = middle + 1;
      else high = middle;
    }
    heads.splice(low, 0, head);
  }
}

/** `leaves` are in the order of their bounds. */
export function readInOrder(
  reading: Reading,
  leaves: Leaf[],
  boundsRun: Partitions['boundsRun'],
  order: MergeOrder,
): LeafBatches {
  const hasDefault = leaves.at(-1)?.table.partitionOf?.bound.strategy === 'default';
  if (leaves.length > 1 && (!boundsRun || hasDefault)) return new Merge(reading, leaves, order);
  return new Concatenation(reading, boundsRun === 'backward' ? leaves.reverse() : leaves);
}
