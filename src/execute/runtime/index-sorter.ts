/*
 * A sort is often over before V8 has optimised it. So each long loop has a small function to itself,
 * and nothing comes after the loop: code that has never run is left out of what V8 compiles, and
 * reaching it throws that away.
 */

import { outOfLine } from '../../codegen/out-of-line.js';

/** Runs of up to this many items are sorted by insertion. */
export const SHORT_RUN = 12;
/** Piles that are still long after so many deals have ranks too uneven for dealing. */
const MOST_DEALS = 4;

/** The least and the greatest rank that `findBounds` last saw. */
const BOUNDS = new Float64Array(2);

/** Sorts the indexes in `order` by their ranks, stably. */
export class IndexSorter {
  private readonly spare: Int32Array;
  /** The pile of the index at each place. */
  private readonly piles: Int32Array;

  constructor(private readonly order: Int32Array) {
    this.spare = new Int32Array(order.length);
    this.piles = new Int32Array(order.length);
  }

  /**
   * A bucket sort: deals the indexes into piles that each span an equal range of ranks, which for
   * most data leaves little to sort within a pile.
   */
  sort(start: number, end: number, ranks: Float64Array, deals = 0): void {
    const { order, spare, piles } = this;
    const count = end - start;
    if (count <= SHORT_RUN) return sortByInsertion(order, start, end, ranks);
    if (isSorted(order, start, end, ranks)) return;
    BOUNDS[0] = Infinity;
    BOUNDS[1] = -Infinity;
    findBounds(order, start, end, ranks);
    const last = count >> 1;
    const scale = last / (BOUNDS[1] - BOUNDS[0] || 1);
    if (deals === MOST_DEALS || !(scale > 0 && scale < Infinity))
      return sortByMerging(order, spare, start, end, ranks);
    // The first and the last pile are for the infinite ranks.
    const ends = new Int32Array(last + 3);
    choosePiles(order, start, end, ranks, BOUNDS[0], scale, piles, ends);
    turnIntoStarts(ends, start);
    deal(order, start, end, piles, ends, spare);
    order.set(spare.subarray(start, end), start);
    this.sortPiles(start, ends, ranks, deals + 1);
  }

  private sortPiles(start: number, ends: Int32Array, ranks: Float64Array, deals: number): void {
    for (let pile = 0, from = start; pile < ends.length; from = ends[pile++]) {
      const to = ends[pile];
      if (to - from > SHORT_RUN) sortAgain(this, from, to, ranks, deals);
      else if (to - from > 1) sortByInsertion(this.order, from, to, ranks);
    }
  }
}

const sortAgain = outOfLine(
  (sorter: IndexSorter, start: number, end: number, ranks: Float64Array, deals: number): void =>
    sorter.sort(start, end, ranks, deals),
);

function isSorted(order: Int32Array, start: number, end: number, ranks: Float64Array): boolean {
  for (let i = start + 1; i < end; i++) if (ranks[order[i - 1]] > ranks[order[i]]) return false;
  return true;
}

/** Widens BOUNDS to take in the finite ranks. */
function findBounds(order: Int32Array, start: number, end: number, ranks: Float64Array): void {
  for (let i = start; i < end; i++) {
    const rank = ranks[order[i]];
    if (rank - rank !== 0) continue;
    BOUNDS[0] = Math.min(BOUNDS[0], rank);
    BOUNDS[1] = Math.max(BOUNDS[1], rank);
  }
}

function choosePiles(
  order: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
  least: number,
  scale: number,
  piles: Int32Array,
  counts: Int32Array,
): void {
  const last = counts.length - 1;
  for (let i = start; i < end; i++) {
    const pile = Math.min(Math.max((ranks[order[i]] - least) * scale + 1, 0), last) | 0;
    piles[i] = pile;
    counts[pile]++;
  }
}

function turnIntoStarts(counts: Int32Array, first: number): void {
  for (let pile = 0, start = first; pile < counts.length; pile++) {
    const count = counts[pile];
    counts[pile] = start;
    start += count;
  }
}

/** Each pile's place in `places` moves from its start to its end. */
function deal(
  order: Int32Array,
  start: number,
  end: number,
  piles: Int32Array,
  places: Int32Array,
  dealt: Int32Array,
): void {
  for (let i = start; i < end; i++) dealt[places[piles[i]]++] = order[i];
}

function sortByInsertion(order: Int32Array, start: number, end: number, ranks: Float64Array): void {
  for (let i = start + 1; i < end; i++) {
    const item = order[i];
    const rank = ranks[item];
    let to = i;
    for (; to > start && ranks[order[to - 1]] > rank; to--) order[to] = order[to - 1];
    order[to] = item;
  }
}

function sortByMerging(
  order: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
): void {
  if (end - start <= SHORT_RUN) return sortByInsertion(order, start, end, ranks);
  const middle = (start + end) >>> 1;
  sortByMerging(order, spare, start, middle, ranks);
  sortByMerging(order, spare, middle, end, ranks);
  for (let i = start; i < middle; i++) spare[i] = order[i];
  for (let left = start, right = middle, to = start; left < middle; to++)
    order[to] =
      right < end && ranks[order[right]] < ranks[spare[left]] ? order[right++] : spare[left++];
}
