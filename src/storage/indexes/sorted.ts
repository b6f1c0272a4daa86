import { sortedMapOf, type SortedMap } from '../../catalog/sorted-map.js';
import type { Comparator } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import type { Heap, Position } from '../heap.js';
import { isCommitted, type Snapshot, type Stamp } from '../snapshot.js';
import { HeapIndex, type FormIdentity } from './heap-index.js';

/** A key's values, and then the version's position, which makes every entry different. */
export type Entry = Row;

export interface EntryOrder {
  readonly compare: Comparator<Entry>;
  /** Sorts entries whose equal keys are already in the order of their positions. */
  sort(entries: Entry[]): Entry[];
}

/** The entries between two places in an index's order. Neither is itself an entry. */
export interface EntryRange {
  readonly from: Entry;
  readonly to: Entry;
}

/** A read that passes this many removed versions sets them aside. */
const LEAST_SET_ASIDE = 16;
const STOP = { break: true };

/** Entries of versions that have been removed but not yet freed. */
class SetAside {
  readonly entries: Entry[] = [];
  /** The latest of their removals, among the committed ones and among the others. */
  private committed: Stamp = 0;
  private uncommitted: Stamp = 0;

  constructor(private readonly revivals: number) {}

  add(entry: Entry, removed: Stamp): void {
    this.entries.push(entry);
    if (isCommitted(removed)) this.committed = Math.max(this.committed, removed);
    else this.uncommitted = Math.max(this.uncommitted, removed);
  }

  areAllGoneFor(heap: Heap, snapshot: Snapshot): boolean {
    return (
      heap.revivals === this.revivals &&
      snapshot.sees(this.committed) &&
      snapshot.sees(this.uncommitted)
    );
  }
}

/**
 * Keeps versions in the order of their keys.
 *
 * A transaction that drains a queue leaves removed versions at its head, which cannot be freed
 * before it commits. So that each read does not pass them all again, they are set aside until a
 * reader comes who might see one.
 */
export class SortedIndex extends HeapIndex<Value[]> {
  private added: Entry[] = [];
  private aside: SetAside | undefined = undefined;

  constructor(
    identity: FormIdentity,
    private readonly order: EntryOrder,
    private tree = treeOf([], order),
  ) {
    super(identity);
  }

  /**
   * Adds the visible versions in a range to `found`, until that has `wanted`. If it stops early it
   * returns the rest of the range, which stays valid when the index changes.
   */
  read(
    heap: Heap,
    snapshot: Snapshot,
    range: EntryRange,
    isBackward: boolean,
    wanted: number,
    found: Position[],
  ): EntryRange | undefined {
    if (this.aside?.areAllGoneFor(heap, snapshot) === false) this.restore(heap);
    const invisible: Entry[] = [];
    let last: Entry | undefined;
    const visit = (entry: Entry, position: Position): typeof STOP | undefined => {
      if (heap.visibleRow(position, snapshot) === null) invisible.push(entry);
      else found.push(position);
      if (found.length < wanted) return undefined;
      last = entry;
      return STOP;
    };
    if (isBackward) this.visitBackward(range, visit);
    else this.tree.forRange(range.from, range.to, true, visit);
    if (invisible.length > 0) this.shed(heap, snapshot, invisible);
    if (!last) return undefined;
    const beyond = last.with(-1, positionOf(last) + (isBackward ? -0.5 : 0.5));
    return isBackward ? { from: range.from, to: beyond } : { from: beyond, to: range.to };
  }

  /** All the versions in a range, visible or not. */
  versionsIn(heap: Heap, { from, to }: EntryRange): Position[] {
    this.restore(heap);
    const positions: Position[] = [];
    for (const [entry, position] of this.tree.getRange(from, to, true, Infinity)) {
      if (heap.row(position) === null) this.tree.delete(entry);
      else positions.push(position);
    }
    return positions;
  }

  /** A key ends in a slot for the position, and becomes the entry. */
  protected add(_heap: Heap, key: Value[], position: Position): void {
    key[key.length - 1] = position;
    this.added.push(key);
  }

  /** Sorting everything at once is several times faster than adding entries one by one. */
  protected settle(): void {
    const { added, tree, order } = this;
    if (added.length > 2 * tree.size)
      this.tree = treeOf(order.sort(tree.keysArray().concat(added)), order);
    else for (let i = 0; i < added.length; i++) tree.set(added[i], positionOf(added[i]));
    this.added = [];
  }

  protected sweep(heap: Heap): void {
    this.restore(heap);
    const entries = this.tree.keysArray().filter((entry) => heap.row(positionOf(entry)) !== null);
    this.tree = treeOf(entries, this.order);
  }

  protected copy(): SortedIndex {
    this.restore(undefined);
    return new SortedIndex(this.identity, this.order, this.tree.clone());
  }

  private visitBackward(
    { from, to }: EntryRange,
    visit: (entry: Entry, position: Position) => unknown,
  ): void {
    // Each step of the iterator overwrites `pair`.
    const pair: [Entry, Position] = [to, 0];
    const pairs = this.tree.entriesReversed(to, pair);
    while (!pairs.next().done)
      if (this.order.compare(pair[0], from) < 0 || visit(pair[0], pair[1])) return;
  }

  private shed(heap: Heap, snapshot: Snapshot, invisible: readonly Entry[]): void {
    for (const entry of invisible) {
      const position = positionOf(entry);
      const removed = heap.removedAt(position);
      if (heap.row(position) === null) this.tree.delete(entry);
      else if (invisible.length >= LEAST_SET_ASIDE && snapshot.sees(removed)) {
        this.tree.delete(entry);
        this.aside ??= new SetAside(heap.revivals);
        this.aside.add(entry, removed);
      }
    }
  }

  /** Puts back what was set aside, except what `heap` has freed since. */
  private restore(heap: Heap | undefined): void {
    for (const entry of this.aside?.entries ?? []) {
      const position = positionOf(entry);
      if (heap?.row(position) !== null) this.tree.set(entry, position);
    }
    this.aside = undefined;
  }
}

function positionOf(entry: Entry): Position {
  return entry[entry.length - 1] as Position;
}

function treeOf(sorted: Entry[], { compare }: EntryOrder): SortedMap<Entry, Position> {
  return sortedMapOf(sorted, sorted.map(positionOf), compare);
}
