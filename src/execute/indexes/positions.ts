/* Lists of positions in ascending order, and readers that give positions a batch at a time. */
import type { Heap, Position } from '../../storage/heap.js';
import type { EntryRange, SortedIndex } from '../../storage/indexes/sorted.js';
import { PAGE_BITS, PAGE_SIZE } from '../../storage/page.js';
import type { Snapshot } from '../../storage/snapshot.js';

/** The scan's loop tests which of the positions it can see. */
export interface Batches {
  /** `undefined` at the end. */
  next(): readonly Position[] | undefined;
}

const FEW_POSITIONS = 24;

/** An insertion sort of a list whose first `sorted` are in order. */
function insertRest(positions: Position[], sorted: number): Position[] {
  for (let i = sorted; i < positions.length; i++) {
    const position = positions[i];
    let to = i;
    for (; to > 0 && positions[to - 1] > position; to--) positions[to] = positions[to - 1];
    positions[to] = position;
  }
  return positions;
}

/** Sorts in place. */
function inOrder(positions: Position[]): Position[] {
  let sorted = 1;
  while (sorted < positions.length && positions[sorted - 1] <= positions[sorted]) sorted++;
  if (sorted >= positions.length) return positions;
  if (positions.length <= FEW_POSITIONS) return insertRest(positions, sorted);
  const numbers = new Int32Array(positions).sort();
  for (let i = 0; i < numbers.length; i++) positions[i] = numbers[i];
  return positions;
}

/** Changes the list, and returns it. */
export function distinctInOrder(positions: Position[]): Position[] {
  if (positions.length < 2) return positions;
  inOrder(positions);
  let count = 1;
  for (let i = 1; i < positions.length; i++)
    if (positions[i] !== positions[count - 1]) positions[count++] = positions[i];
  positions.length = count;
  return positions;
}

/**
 * The positions that are in at least `least` of the lists. `undefined` stands for all positions.
 * Any that qualifies is in one of the shortest few lists, so the long ones are only probed.
 */
export function inAtLeast(
  least: number,
  all: readonly (readonly Position[] | undefined)[],
): readonly Position[] | undefined {
  const lists = all.filter((list) => list !== undefined);
  const needed = least - (all.length - lists.length);
  if (needed <= 0) return undefined;
  if (needed > lists.length) return [];
  if (needed > 1) lists.sort((a, b) => a.length - b.length);
  const candidates = unionOf(lists.slice(0, lists.length - needed + 1));
  return needed === 1
    ? candidates
    : candidates.filter((position) => isInAtLeast(needed, lists, position));
}

export function unionOf(lists: readonly (readonly Position[])[]): readonly Position[] {
  if (lists.length === 1) return lists[0];
  const all: Position[] = [];
  for (let l = 0; l < lists.length; l++)
    for (let i = 0; i < lists[l].length; i++) all.push(lists[l][i]);
  return distinctInOrder(all);
}

function isInAtLeast(
  least: number,
  lists: readonly (readonly Position[])[],
  position: Position,
): boolean {
  let missing = least;
  for (let i = 0; missing > 0 && missing <= lists.length - i; i++)
    if (has(lists[i], position)) missing--;
  return missing === 0;
}

function has(list: readonly Position[], position: Position): boolean {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < position) low = middle + 1;
    else high = middle;
  }
  return low < list.length && list[low] === position;
}

export class OneBatch implements Batches {
  constructor(private positions: readonly Position[] | undefined) {}

  next(): readonly Position[] | undefined {
    const { positions } = this;
    this.positions = undefined;
    return positions;
  }
}

/** Every position from `start` up to `end`, a page at a time. */
export class Stretch implements Batches {
  constructor(
    private readonly heap: Heap,
    private start: Position = 0,
    private readonly end: Position = heap.end,
  ) {}

  next(): Position[] | undefined {
    while (this.start < this.end) {
      const number = this.start >> PAGE_BITS;
      const { live, firstLive } = this.heap.pages[number];
      const first = Math.max(this.start, number * PAGE_SIZE + firstLive);
      this.start = Math.min((number + 1) * PAGE_SIZE, this.end);
      if (live === 0) continue;
      const positions: Position[] = [];
      for (let position = first; position < this.start; position++) positions.push(position);
      return positions;
    }
    return undefined;
  }
}

const LARGEST_BATCH = 4096;
/** Up to this many rows of a table come in the order they are stored, however they are found. */
const SMALL_TABLE = 2048;
const FIRST_ORDERED_BATCH = 3;
const FIRST_UNORDERED_BATCH = 128;

/**
 * Reads ranges of a sorted index. Batches start small and grow, since a LIMIT or EXISTS may want
 * only the first row. With no `direction`, each batch is put in the heap's order.
 */
export class RangeReader implements Batches {
  private wanted: number;
  private range: EntryRange | undefined;

  /** `ranges` are in the index's order, and are used up. */
  constructor(
    private readonly index: SortedIndex,
    private readonly heap: Heap,
    private readonly snapshot: Snapshot,
    private readonly ranges: EntryRange[],
    private readonly direction: 'forward' | 'backward' | undefined,
  ) {
    if (direction !== 'backward') ranges.reverse();
    this.range = ranges.pop();
    const unordered = heap.size <= SMALL_TABLE ? SMALL_TABLE : FIRST_UNORDERED_BATCH;
    this.wanted = direction ? FIRST_ORDERED_BATCH : unordered;
  }

  next(): Position[] | undefined {
    if (!this.range) return undefined;
    const { index, heap, snapshot, direction, wanted } = this;
    const found: Position[] = [];
    while (this.range && found.length < wanted)
      this.range =
        index.read(heap, snapshot, this.range, direction === 'backward', wanted, found) ??
        this.ranges.pop();
    this.wanted = Math.min(wanted * 8, LARGEST_BATCH);
    return direction ? found : inOrder(found);
  }
}

/** All that a reader has left, in the heap's order. */
export function drain(batches: Batches): readonly Position[] {
  const lists: (readonly Position[])[] = [];
  for (let batch = batches.next(); batch; batch = batches.next()) lists.push(batch);
  return unionOf(lists);
}
