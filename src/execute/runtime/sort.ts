import type { Comparator } from '../../types/type.js';
import type { Datum, Row } from '../../types/value.js';

/** One key of a sort, as a position in the items. */
export interface SortColumn {
  readonly slot: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Whether values that are numbers sort as numbers do. */
  readonly numeric: boolean;
  /** For a type whose equal values are identical: its order, by which few distinct values can be numbered. */
  readonly primitiveOrder?: Comparator;
}

/** Fewer items than this are simply compared. */
const LEAST_FOR_COLUMNS = 200;
const RUN = 8;

/**
 * A stable sort, in place. Given `columns`, which must agree with `compare`, it sorts by one key at a time in typed
 * arrays, and then each run of ties by the next key.
 */
export function sortRows<T extends Row>(items: T[], compare: Comparator<T>, columns: readonly SortColumn[] = []): T[] {
  const [column, ...rest] = columns;
  const ranks = column && items.length >= LEAST_FOR_COLUMNS ? ranksOf(items, column) : undefined;
  if (!ranks) return items.sort(compare);
  const order = orderOfRanks(ranks);
  if (order) items.slice().forEach((_, i, unsorted) => (items[i] = unsorted[order[i]]));
  for (let start = 0, end = 1; rest.length > 0 && start < items.length; start = end++) {
    while (end < items.length && ranks[order ? order[end] : end] === ranks[order ? order[start] : start]) end++;
    if (end - start > 1)
      sortRows(items.slice(start, end), compare, rest).forEach((item, i) => (items[start + i] = item));
  }
  return items;
}

/** Numbers that ascend as the column does, with infinities for nulls. Nothing if its values cannot be made so. */
function ranksOf(
  items: readonly Row[],
  { slot, descending, nullsFirst, numeric, primitiveOrder }: SortColumn,
): Float64Array | undefined {
  const numbered = numeric ? undefined : primitiveOrder && numberDistinct(items, slot, primitiveOrder);
  if (!numeric && !numbered) return undefined;
  const ranks = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot];
    const rank = numbered && value !== null ? numbered.get(value) : value;
    if (rank === null) ranks[i] = nullsFirst ? -Infinity : Infinity;
    else if (typeof rank === 'number' && Number.isFinite(rank)) ranks[i] = descending ? -rank : rank;
    else return undefined;
  }
  return ranks;
}

/** Worth doing only where values repeat. */
function numberDistinct(items: readonly Row[], slot: number, order: Comparator): Map<Datum, number> | undefined {
  const numbers = new Map<Datum, number>();
  for (const item of items)
    if (item[slot] !== null && numbers.set(item[slot], 0).size * 4 > items.length) return undefined;
  [...numbers.keys()].sort(order).forEach((value, i) => numbers.set(value, i));
  return numbers;
}

/** The positions of the ranks from least to greatest; nothing if that is how they stand. */
function orderOfRanks(ranks: Float64Array): Int32Array | undefined {
  let [least, greatest, areWhole, isSorted] = [ranks[0], ranks[0], true, true];
  for (const rank of ranks) {
    if (rank < greatest) isSorted = false;
    else greatest = rank;
    if (rank < least) least = rank;
    areWhole &&= Number.isInteger(rank);
  }
  if (isSorted) return undefined;
  return areWhole && greatest - least < 4 * ranks.length ? countingOrder(ranks, least, greatest) : mergingOrder(ranks);
}

function countingOrder(ranks: Float64Array, least: number, greatest: number): Int32Array {
  const starts = new Int32Array(greatest - least + 2);
  const order = new Int32Array(ranks.length);
  for (let i = 0; i < ranks.length; i++) starts[ranks[i] - least + 1]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  for (let i = 0; i < ranks.length; i++) order[starts[ranks[i] - least]++] = i;
  return order;
}

/** The ranks move with their positions, so that merging reads memory in sequence. */
function mergingOrder(ranks: Float64Array): Int32Array {
  const { length } = ranks;
  let [keys, nextKeys] = [new Float64Array(length), new Float64Array(length)];
  let [order, nextOrder] = [new Int32Array(length), new Int32Array(length)];
  for (let i = 0; i < length; i++) {
    let to = i;
    for (; to % RUN !== 0 && keys[to - 1] > ranks[i]; to--) {
      keys[to] = keys[to - 1];
      order[to] = order[to - 1];
    }
    keys[to] = ranks[i];
    order[to] = i;
  }
  for (let width = RUN; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      for (let left = start, right = middle, to = start; to < end; to++) {
        const from = left < middle && (right === end || keys[left] <= keys[right]) ? left++ : right++;
        nextKeys[to] = keys[from];
        nextOrder[to] = order[from];
      }
    }
    [keys, nextKeys, order, nextOrder] = [nextKeys, keys, nextOrder, order];
  }
  return order;
}
