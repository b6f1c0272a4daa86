import { SortedMap } from '../catalog/sorted-map.js';
import type { Comparator } from '../types/type.js';
import type { Row, Value } from '../types/value.js';
import type { Heap, Position } from './heap.js';

/** A one-column index's key is the value itself, and a wider one's is a `Row`. */
export type IndexedKey = Value;

export interface KeyRules<Context> {
  /** Nothing for a row that a partial index leaves out. */
  keyOf(cx: Context, row: Row): IndexedKey | undefined;
  readonly compare: Comparator<IndexedKey>;
}

/** The versions with one key, newest first. The list is immutable, so forks can share it. */
type Chain = Position | { readonly position: Position; readonly earlier: Chain };

/** Stale entries that an index may hold beyond one for each live version. */
const SLACK = 1024;

/**
 * An index is a cache over its heap. It takes in new versions when it is next used, and sheds freed ones as it meets
 * them, so neither a rollback nor an index that nobody reads costs anything here.
 */
export class IndexTree {
  private tree: SortedMap<IndexedKey, Chain> | undefined = undefined;
  private indexedTo: Position = 0;
  private entries = 0;
  /** The last version that was the only one with its key when it was taken in. It spares a unique check its lookup. */
  lastAlone: Position = -1;

  fork(): IndexTree {
    const copy = new IndexTree();
    copy.tree = this.tree?.clone();
    copy.indexedTo = this.indexedTo;
    copy.entries = this.entries;
    return copy;
  }

  /** Must come before any lookup. */
  catchUp<Context>(cx: Context, heap: Heap, rules: KeyRules<Context>): this {
    if (!this.tree || this.entries > 2 * heap.size + SLACK) this.shedStale(heap, rules.compare);
    for (; this.indexedTo < heap.end; this.indexedTo++) {
      const row = heap.row(this.indexedTo);
      const key = row === null ? undefined : rules.keyOf(cx, row);
      if (key !== undefined) this.add(heap, key, this.indexedTo);
    }
    return this;
  }

  /** The versions with this key, oldest first. Some may not be visible. */
  find(heap: Heap, key: IndexedKey): Position[] {
    const positions: Position[] = [];
    const chain = this.tree!.get(key);
    if (chain !== undefined && collect(heap, chain, positions) > positions.length + 4) this.replace(key, positions);
    return positions;
  }

  /** Each key from `low` on, with its versions. It reads a batch at a time, so the index may change meanwhile. */
  *from(heap: Heap, low: IndexedKey | undefined, descending = false): Generator<[IndexedKey, Position[]]> {
    for (let batchSize = 4, resumed = false; ; batchSize = Math.min(batchSize * 4, 1024), resumed = true) {
      const batch: [IndexedKey, Chain][] = [];
      const pairs = descending ? this.tree!.entriesReversed(low) : this.tree!.entries(low);
      for (const pair of pairs) {
        if (resumed && batch.length === 0 && this.tree!._compare(pair[0], low!) === 0) continue;
        if (batch.push(pair) === batchSize) break;
      }
      for (const [key, chain] of batch) {
        const positions: Position[] = [];
        collect(heap, chain, positions);
        if (positions.length > 0) yield [key, positions];
        else if (this.tree!.get(key) === chain) this.tree!.delete(key);
      }
      if (batch.length < batchSize) return;
      low = batch[batchSize - 1][0];
    }
  }

  private add(heap: Heap, key: IndexedKey, position: Position): void {
    const tree = this.tree!;
    this.entries++;
    let earlier = tree.set(key, position, false) ? undefined : tree.get(key);
    if (earlier === undefined) return void (this.lastAlone = position);
    while (earlier !== undefined && heap.row(typeof earlier === 'number' ? earlier : earlier.position) === null) {
      earlier = typeof earlier === 'number' ? undefined : earlier.earlier;
      this.entries--;
    }
    tree.set(key, earlier === undefined ? position : { position, earlier });
  }

  private replace(key: IndexedKey, positions: readonly Position[]): void {
    if (positions.length === 0) this.tree!.delete(key);
    else
      this.tree!.set(
        key,
        positions.slice(1).reduce<Chain>((earlier, position) => ({ position, earlier }), positions[0]),
      );
  }

  private shedStale(heap: Heap, compare: Comparator<IndexedKey>): void {
    const old = this.tree;
    this.tree = new SortedMap(undefined, compare);
    this.entries = 0;
    old?.forEachPair((key, chain) => {
      const positions: Position[] = [];
      collect(heap, chain, positions);
      this.entries += positions.length;
      if (positions.length > 0) this.replace(key, positions);
    });
  }
}

/** Fills `positions` with the chain's versions that are not freed, oldest first, and counts those that are. */
function collect(heap: Heap, chain: Chain, positions: Position[]): number {
  let freed = 0;
  for (
    let link: Chain | undefined = chain;
    link !== undefined;
    link = typeof link === 'number' ? undefined : link.earlier
  ) {
    const position = typeof link === 'number' ? link : link.position;
    if (heap.row(position) === null) freed++;
    else positions.push(position);
  }
  if (positions.length > 1) positions.reverse();
  return freed;
}
