import type { Comparator } from '../../types/type.js';
import type { Row } from '../../types/value.js';
import { IndexSorter, SHORT_RUN } from './index-sorter.js';
import type { Ranker } from './ranks.js';
import type { Ranking } from './text-ranks.js';

/** Fewer items than this are simply compared. */
const LEAST_RANKED = 100;
/**
 * A stable sort, which may reorder `items` and return that same array. The `rankers`, one for each
 * key, must agree with `compare`.
 */
export function sortRows<T extends Row>(
  items: T[],
  compare: Comparator<T>,
  rankers: readonly Ranker[],
): T[] {
  if (isInOrder(items, compare)) return items;
  return items.length < LEAST_RANKED
    ? items.sort(compare)
    : new RankedSort(items, compare, rankers).run();
}

/** Rows often come in order already. If they do not, that mostly shows within the first few. */
function isInOrder<T>(items: readonly T[], compare: Comparator<T>): boolean {
  for (let i = 1; i < items.length; i++) if (compare(items[i - 1], items[i]) > 0) return false;
  return true;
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
  private readonly sorter: IndexSorter;
  private isRough = false;

  constructor(
    private readonly items: readonly T[],
    private readonly compare: Comparator<T>,
    private readonly rankers: readonly Ranker[],
  ) {
    this.order = countUpTo(items.length);
    this.sorter = new IndexSorter(this.order);
  }

  run(): T[] {
    const { items, order } = this;
    const first = this.levelOf(0, this.rankers[0]?.(items));
    if (first) this.sort(0, items.length, first);
    else this.sortByComparing(0, items.length);
    const sorted = permuted(items, order);
    // JavaScript's sort needs few comparisons for items that are nearly in order.
    return this.isRough ? sorted.sort(this.compare) : sorted;
  }

  private levelOf(key: number, ranking: Ranking | undefined): Level | null {
    if (!ranking) return null;
    const { ranks, isExact, finer, isRough = false } = ranking;
    this.isRough ||= isRough;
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
    this.sorter.sort(start, end, level.ranks);
    if (!level.isExact || level.key < this.rankers.length - 1) this.breakTies(start, end, level);
  }

  private breakTies(start: number, end: number, level: Level): void {
    const { order } = this;
    const { ranks } = level;
    for (let from = start, to; from < end; from = to) {
      to = endOfTies(order, from, end, ranks);
      if (to - from === 1) continue;
      const next = to - from > SHORT_RUN ? this.after(level) : level.next;
      if (next) this.sort(from, to, next);
      else this.sortByComparing(from, to);
    }
  }

  private sortByComparing(start: number, end: number): void {
    const { items, order, compare } = this;
    if (end - start > SHORT_RUN) {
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
