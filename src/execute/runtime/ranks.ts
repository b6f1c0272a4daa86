import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import { collationOf, valueOrder } from '../../catalog/expression-collations.js';
import type { Expression } from '../../tree/expression.js';
import type { SortKey } from '../../tree/query.js';
import { spanOf, type Interval } from '../../types/datetime/interval/interval.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import { TYPE } from '../../types/oids.js';
import { compareText } from '../../types/text.js';
import { baseOf, type HashKey } from '../../types/type.js';
import type { Datum, Row, Value } from '../../types/value.js';
import { hashKeyOf } from '../comparing.js';
import {
  rankDistinct,
  rankRoughly,
  rankTexts,
  type Direction,
  type Ranking,
} from './text-ranks.js';

/**
 * Ranks items by one key. Returns `undefined` if the key cannot be ranked, and must be compared.
 */
export type Ranker = (items: readonly Row[]) => Ranking | undefined;

/** Where a key is in the items, and which way it goes. */
interface Column extends Direction {
  readonly slot: number;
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
    return rankerOf(catalog, expression, column);
  });
}

function rankerOf(catalog: Catalog, expression: Expression, column: Column): Ranker {
  const { oid, category, primitive, compare, key } = baseOf(catalog.type(expression.type));
  const order = valueOrder(catalog, expression);
  const isFloat = oid === TYPE.float4 || oid === TYPE.float8;
  // The categories are numbers, dates and times, enums and booleans.
  if (isFloat || (primitive && 'NDEB'.includes(category)))
    return (items) => rankBy(rankNumbers, items, column);
  if (oid === TYPE.numeric) return (items) => rankBy(rankNumerics, items, column);
  if (oid === TYPE.interval) return (items) => rankBy(rankIntervals, items, column);
  const { slot } = column;
  if (oid === TYPE.bpchar && order === compare && key)
    return (items) => rankTexts(keysOf(valuesIn(items, slot), key), column);
  if (category === 'S' && collatorFor(catalog, collationOf(catalog, expression))?.deterministic)
    return (items) => {
      const texts = key && !primitive ? keysOf(valuesIn(items, slot), key) : valuesIn(items, slot);
      return rankDistinct(texts, column, order) ?? rankRoughly(texts, column);
    };
  if (!primitive || hashKeyOf(catalog, [expression])) return () => undefined;
  if (order === compareText || oid === TYPE.uuid)
    return (items) => rankTexts(valuesIn(items, slot), column);
  return (items) => rankDistinct(valuesIn(items, slot), column, order);
}

function keysOf(values: readonly Value[], key: (value: Datum) => HashKey): readonly Value[] {
  return values.map((value) => (value === null ? null : key(value)));
}

/** Reading the rows in a loop that does nothing else lets the processor fetch many at once. */
function valuesIn(items: readonly Row[], slot: number): readonly Value[] {
  const values: Value[] = items.slice();
  for (let i = 0; i < items.length; i++) values[i] = items[i][slot];
  return values;
}

// As in `index-sorter.ts`, nothing comes after a long loop in its function.

/** Fills in the ranks, and says whether they are exact. */
type RankLoop = (items: readonly Row[], column: Column, ranks: Float64Array) => boolean;

function rankBy(loop: RankLoop, items: readonly Row[], column: Column): Ranking {
  const ranks = new Float64Array(items.length);
  return { ranks, isExact: loop(items, column, ranks) };
}

const rankNumbers: RankLoop = (items, { slot, sign, nullRank }, ranks) => {
  let isExact = true;
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot];
    if (value === null) ranks[i] = nullRank;
    else if (typeof value === 'number' && value - value === 0) ranks[i] = sign * value;
    else {
      ranks[i] = sign * withNaNLast(Number(value));
      isExact &&= typeof value === 'boolean';
    }
  }
  return isExact;
};

const rankNumerics: RankLoop = (items, { slot, sign, nullRank }, ranks) => {
  let isExact = true;
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot] as Numeric | null;
    ranks[i] = value === null ? nullRank : sign * withNaNLast(value.toNumber());
    isExact &&= value === null || value.isShort;
  }
  return isExact;
};

const rankIntervals: RankLoop = (items, { slot, sign, nullRank }, ranks) => {
  let isExact = true;
  for (let i = 0; i < items.length; i++) {
    const value = items[i][slot] as Interval | null;
    const span = value === null ? 0 : spanOf(value);
    ranks[i] = value === null ? nullRank : sign * Number(span);
    isExact &&= Number.isSafeInteger(span);
  }
  return isExact;
};

function withNaNLast(value: number): number {
  return value === value ? value : Infinity;
}
