import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';
import type { Ranker, Ranking } from './ranks.js';

/** Fewer items than this are simply compared. */
const LEAST_RANKED = 100;
/** Runs of up to this many items are sorted by insertion. */
const RUN = 8;

/**
 * A stable sort, which may reorder `items` and return that same array. The `rankers`, one for each
 * key, must agree with `compare`.
 */
export function sortRows<T extends Row>(
  items: T[],
  compare: Comparator<T>,
  rankers: readonly Ranker[],
): T[] {
  return items.length < LEAST_RANKED
    ? items.sort(compare)
    : new RankedSort(items, compare, rankers).run();
}

/** One ranking in a chain of them, each of which breaks the ties of the one before. */
interface Level extends Ranking {
  readonly key: number;
  /** `undefined` until it is first needed, and null if there is none. */
  next: Level | null | undefined;
}

/**
 * Sorts the items' indexes by one ranking, and then each run of ties by the next. Ranking reads the
 * rows sequentially and sorting reads only numbers, which makes this several times faster than
 * comparing rows.
 */
class RankedSort<T extends Row> {
  private readonly order: Int32Array;
  private readonly spare: Int32Array;

  constructor(
    private readonly items: readonly T[],
    private readonly compare: Comparator<T>,
    private readonly rankers: readonly Ranker[],
  ) {
    this.order = countUpTo(items.length);
    this.spare = new Int32Array(items.length);
  }

  run(): T[] {
    const { items, order } = this;
    const first = this.levelOf(0, this.rankers[0]?.(items));
    if (first) this.sort(0, items.length, first);
    else this.sortByComparing(0, items.length);
    return permuted(items, order);
  }

  private levelOf(key: number, ranking: Ranking | undefined): Level | null {
    if (!ranking) return null;
    const { ranks, isExact, finer } = ranking;
    return { ranks, isExact, finer, key, next: undefined };
  }

  private after(level: Level): Level | null {
    const { key, isExact, finer } = level;
    if (level.next === undefined)
      level.next = isExact
        ? this.levelOf(key + 1, this.rankers[key + 1](this.items))
        : this.levelOf(key, finer?.());
    return level.next;
  }

  private sort(start: number, end: number, level: Level): void {
    const { order } = this;
    const { ranks } = level;
    sortByRank(order, this.spare, start, end, ranks);
    if (level.isExact && level.key === this.rankers.length - 1) return;
    for (let from = start, to; from < end; from = to) {
      to = endOfTies(order, from, end, ranks);
      if (to - from === 1) continue;
      const next = to - from > RUN ? this.after(level) : level.next;
      if (next) this.sort(from, to, next);
      else this.sortByComparing(from, to);
    }
  }

  private sortByComparing(start: number, end: number): void {
    const { items, order, compare } = this;
    if (end - start > RUN) {
      const sorted = Array.from(order.subarray(start, end)).sort((a, b) =>
        compare(items[a], items[b]),
      );
      return order.set(sorted, start);
    }
    for (let i = start + 1; i < end; i++) {
      const item = order[i];
      let to = i;
      for (; to > start && compare(items[order[to - 1]], items[item]) > 0; to--)
        order[to] = order[to - 1];
      order[to] = item;
    }
  }
}

// Each long loop has a function to itself, so that V8 optimises it without waiting for the others
// to have run.

function countUpTo(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

function permuted<T>(items: readonly T[], order: Int32Array): T[] {
  const sorted = items.slice();
  for (let i = 0; i < order.length; i++) sorted[i] = items[order[i]];
  return sorted;
}

function endOfTies(order: Int32Array, start: number, end: number, ranks: Float64Array): number {
  const rank = ranks[order[start]];
  let to = start + 1;
  while (to < end && ranks[order[to]] === rank) to++;
  return to;
}

/** A stable sort of the indexes in `order` from `start` up to `end`. `spare` is scratch space. */
function sortByRank(
  order: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
): void {
  if (end - start <= RUN) return sortByInsertion(order, start, end, ranks);
  if (isSorted(order, start, end, ranks)) return;
  const { least, greatest } = boundsOf(order, start, end, ranks);
  const scale = (end - start - 1) / (greatest - least);
  if (scale > 0 && Number.isFinite(scale))
    sortByDealing(order, spare, start, end, ranks, least, scale);
  else sortByMerging(order, spare, start, end, ranks);
}

function isSorted(order: Int32Array, start: number, end: number, ranks: Float64Array): boolean {
  for (let i = start + 1; i < end; i++) if (ranks[order[i - 1]] > ranks[order[i]]) return false;
  return true;
}

function boundsOf(
  order: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
): { least: number; greatest: number } {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = start; i < end; i++) {
    const rank = ranks[order[i]];
    if (rank < least) least = rank;
    if (rank > greatest) greatest = rank;
  }
  return { least, greatest };
}

/**
 * A bucket sort: deals the items into piles that each span an equal range of ranks, which for most
 * data leaves little to sort within a pile.
 */
function sortByDealing(
  order: Int32Array,
  spare: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
  least: number,
  scale: number,
): void {
  const ends = pileStarts(order, start, end, ranks, least, scale);
  for (let i = start; i < end; i++) {
    const pile = ((ranks[order[i]] - least) * scale) | 0;
    spare[ends[pile]++] = order[i];
  }
  order.set(spare.subarray(start, end), start);
  sortPiles(order, spare, start, ends, ranks);
}

function pileStarts(
  order: Int32Array,
  start: number,
  end: number,
  ranks: Float64Array,
  least: number,
  scale: number,
): Int32Array {
  const starts = new Int32Array(end - start + 1);
  starts[0] = start;
  for (let i = start; i < end; i++) starts[(((ranks[order[i]] - least) * scale) | 0) + 1]++;
  return runningTotals(starts);
}

function runningTotals(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

function sortPiles(
  order: Int32Array,
  spare: Int32Array,
  start: number,
  ends: Int32Array,
  ranks: Float64Array,
): void {
  for (let pile = 0, from = start; pile < ends.length; from = ends[pile++]) {
    const to = ends[pile];
    if (to - from > 1 && !isSorted(order, from, to, ranks))
      sortByMerging(order, spare, from, to, ranks);
  }
}

function sortByInsertion(order: Int32Array, start: number, end: number, ranks: Float64Array): void {
  for (let i = start + 1; i < end; i++) {
    const item = order[i];
    let to = i;
    for (; to > start && ranks[order[to - 1]] > ranks[item]; to--) order[to] = order[to - 1];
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
  if (end - start <= RUN) return sortByInsertion(order, start, end, ranks);
  const middle = (start + end) >>> 1;
  sortByMerging(order, spare, start, middle, ranks);
  sortByMerging(order, spare, middle, end, ranks);
  for (let i = start; i < middle; i++) spare[i] = order[i];
  for (let left = start, right = middle, to = start; left < middle; to++)
    order[to] =
      right < end && ranks[order[right]] < ranks[spare[left]] ? order[right++] : spare[left++];
}
