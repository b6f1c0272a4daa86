import type { Catalog } from '../../catalog/catalog.js';
import type { SortKey } from '../../tree/query.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { compareText } from '../../types/text.js';
import { baseOf, type Comparator, type Type } from '../../types/type.js';
import type { Datum, Row } from '../../types/value.js';
import { hashKeyOf, valueOrder } from '../comparing.js';

/** Numbers that stand in for one key of a sort: an item with a lesser rank has a lesser value. */
export interface Ranking {
  /** One for each item. A null's rank is infinite. */
  readonly ranks: Float64Array;
  /** Whether items with the same rank have the same value. If not, `finer` may tell them apart. */
  readonly isExact: boolean;
  readonly finer?: () => Ranking;
}

/**
 * Ranks items by one key. Returns `undefined` if the key cannot be ranked, and must be compared.
 */
export type Ranker = (items: readonly Row[]) => Ranking | undefined;

/** Where a key is in the items, and which way it goes. */
interface Column {
  readonly slot: number;
  readonly sign: number;
  readonly nullRank: number;
}

export function rankersFor(
  catalog: Catalog,
  keys: readonly SortKey[],
  slotOf = (key: number): number => key,
): Ranker[] {
  return keys.map(({ expression, descending, nullsFirst }, i): Ranker => {
    const column = {
      slot: slotOf(i),
      sign: descending ? -1 : 1,
      nullRank: nullsFirst ? -Infinity : Infinity,
    };
    const type = baseOf(catalog.type(expression.type));
    const order = valueOrder(catalog, expression);
    const isOwnKey = !hashKeyOf(catalog, [expression]);
    return rankerOf(type, column, order, isOwnKey);
  });
}

function rankerOf(
  { oid, category, primitive }: Type,
  column: Column,
  order: Comparator,
  isOwnKey: boolean,
): Ranker {
  // The categories are numbers, dates and times, enums and booleans.
  if (oid === TYPE.numeric || (primitive && 'NDEB'.includes(category)))
    return (items) => rankNumbers(items, column);
  if (!primitive || !isOwnKey) return () => undefined;
  if (order !== compareText && oid !== TYPE.uuid)
    return (items) => rankDistinct(items, column, order);
  return (items) =>
    rankDistinct(items, column, order) ?? rankText(items, column, sharedPrefix(items, column));
}

function rankNumbers(items: readonly Row[], { slot, sign, nullRank }: Column): Ranking {
  const ranks = new Float64Array(items.length);
  let isExact = true;
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot];
    if (value === null) {
      ranks[i] = nullRank;
      continue;
    }
    let rank: number;
    if (typeof value === 'number') rank = value;
    else rank = value instanceof Numeric ? value.toNumber() : Number(value);
    // NaN sorts after everything else.
    ranks[i] = sign * (rank === rank ? rank : Infinity);
    const mayBeRounded = value instanceof Numeric ? !value.isShort : typeof value === 'bigint';
    if (mayBeRounded || !Number.isFinite(rank)) isExact = false;
  }
  return { ranks, isExact };
}

/** More distinct values than this are not worth numbering. */
const MOST_DISTINCT = 2048;

/** For a key with few distinct values: sorts those, and ranks each item by its value's place. */
function rankDistinct(
  items: readonly Row[],
  { slot, sign, nullRank }: Column,
  order: Comparator,
): Ranking | undefined {
  const arrivals = new Map<Datum, number>();
  const ranks = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot];
    if (value === null) {
      ranks[i] = -1;
      continue;
    }
    let arrival = arrivals.get(value);
    if (arrival === undefined) {
      if (arrivals.size >= MOST_DISTINCT || arrivals.size * 4 > items.length) return undefined;
      arrival = arrivals.size;
      arrivals.set(value, arrival);
    }
    ranks[i] = arrival;
  }
  const places = new Float64Array(arrivals.size + 1).fill(nullRank);
  const sorted = [...arrivals].sort((a, b) => order(a[0], b[0]));
  for (let place = 0; place < sorted.length; place++) places[sorted[place][1] + 1] = sign * place;
  for (let i = 0; i < ranks.length; i++) ranks[i] = places[ranks[i] + 1];
  return { ranks, isExact: true };
}

/**
 * A double holds this many characters as digits in base RADIX. The digit 0 is the end of the text,
 * and the greatest stands for any character beyond Latin-1.
 */
const CHARACTERS_PER_RANK = 6;
const RADIX = 258;
const MOST_TEXT_RANKINGS = 6;

/** Ranks texts by a few characters, starting at `from`. `finer` goes on with the next few. */
function rankText(items: readonly Row[], column: Column, from: number, depth = 1): Ranking {
  const { slot, sign, nullRank } = column;
  const ranks = new Float64Array(items.length);
  const to = from + CHARACTERS_PER_RANK;
  let isLatin = true;
  let goesOn = false;
  for (let i = 0; i < items.length; i++) {
    const text = items[i][slot] as string | null;
    if (text === null) {
      ranks[i] = nullRank;
      continue;
    }
    let rank = 0;
    for (let at = from, end = text.length; at < to; at++) {
      const digit = at < end ? Math.min(text.charCodeAt(at) + 1, RADIX - 1) : 0;
      rank = rank * RADIX + digit;
      if (digit < RADIX - 1) continue;
      isLatin = false;
      end = at;
    }
    ranks[i] = sign * rank;
    if (text.length > to) goesOn = true;
  }
  const canRefine = isLatin && goesOn && depth < MOST_TEXT_RANKINGS;
  return {
    ranks,
    isExact: isLatin && !goesOn,
    finer: canRefine ? () => rankText(items, column, to, depth + 1) : undefined,
  };
}

/** The length of the prefix that all the texts have in common. */
function sharedPrefix(items: readonly Row[], { slot }: Column): number {
  const first = (items.find((item) => item[slot] !== null)?.[slot] ?? '') as string;
  let { length } = first;
  for (let i = 0; i < items.length && length > 0; i++) {
    const text = (items[i][slot] ?? first) as string;
    let same = 0;
    while (same < length && same < text.length && text.charCodeAt(same) === first.charCodeAt(same))
      same++;
    length = same;
  }
  return length;
}
