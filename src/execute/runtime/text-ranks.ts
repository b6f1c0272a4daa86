/* Ranks for keys that are not numbers. Each function is given the key's value in every item. */

import { isAscii } from '../../types/characters.js';
import { compareText } from '../../types/text.js';
import type { Comparator } from '../../types/type.js';
import type { Datum, Value } from '../../types/value.js';

/** Numbers that stand in for one key of a sort: an item with a lesser rank has a lesser value. */
export interface Ranking {
  /** One for each item. A null's rank is infinite. */
  readonly ranks: Float64Array;
  /** Whether items with the same rank have the same value. If not, `finer` may tell them apart. */
  readonly isExact: boolean;
  readonly finer?: () => Ranking;
  /** Whether the ranks only come near the true order. Equal values still have equal ranks. */
  readonly isRough?: boolean;
}

/** Which way a key goes. */
export interface Direction {
  readonly sign: number;
  readonly nullRank: number;
}

/** More distinct values than this are not worth numbering. */
const MOST_DISTINCT = 2048;

/** For a key with few distinct values: sorts those, and ranks each item by its value's place. */
export function rankDistinct(
  values: readonly Value[],
  { sign, nullRank }: Direction,
  order: Comparator,
): Ranking | undefined {
  const numbers = new Map<Value, number>([[null, 0]]);
  const arrivals = new Int32Array(values.length);
  const most = Math.min(MOST_DISTINCT, values.length >> 2);
  if (!numberByArrival(values, most, numbers, arrivals)) return undefined;
  const places = new Float64Array(numbers.size).fill(nullRank);
  const distinct = [...numbers].slice(1) as [Datum, number][];
  distinct.sort((a, b) => order(a[0], b[0]));
  distinct.forEach(([, arrival], place) => {
    places[arrival] = sign * place;
  });
  return { ranks: lookedUp(places, arrivals), isExact: true };
}

/** Numbers the values in the order they first come. False if there are more than `most`. */
function numberByArrival(
  values: readonly Value[],
  most: number,
  numbers: Map<Value, number>,
  arrivals: Int32Array,
): boolean {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const { size } = numbers;
    if (size > most) return false;
    arrivals[i] = numbers.get(value) ?? size;
    if (arrivals[i] === size) numbers.set(value, size);
  }
  return true;
}

function lookedUp(table: Float64Array, indexes: Int32Array): Float64Array {
  const found = new Float64Array(indexes.length);
  for (let i = 0; i < indexes.length; i++) found[i] = table[indexes[i]];
  return found;
}

/**
 * A double holds this many characters as digits in base RADIX. The digit 0 is the end of the text,
 * and the greatest stands for any character beyond Latin-1.
 */
const CHARACTERS_PER_RANK = 6;
const RADIX = 258;
const MOST_TEXT_RANKINGS = 6;
/** How much of a text a rough ranking looks at. */
const ROUGH_LENGTH = 100;

/** For texts in the order of their code points. */
export function rankTexts(values: readonly Value[], direction: Direction): Ranking {
  return (
    rankDistinct(values, direction, compareText as Comparator) ??
    rankText(values, direction, sharedPrefix(values))
  );
}

/**
 * For texts in the order of a locale, whose sort keys `Intl` does not give out. Letters count before
 * accents and case in every locale, so the order of the bare letters is close.
 */
export function rankRoughly(values: readonly Value[], direction: Direction): Ranking {
  const bare = values.map((text) => (text === null ? null : bareLetters(text as string)));
  return { ...rankText(bare, direction, sharedPrefix(bare)), isRough: true };
}

function bareLetters(text: string): string {
  const start = text.slice(0, ROUGH_LENGTH).toLowerCase();
  return isAscii(start) ? start : start.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
}

/** Ranks texts by a few characters, starting at `from`. `finer` goes on with the next few. */
function rankText(
  values: readonly Value[],
  direction: Direction,
  from: number,
  depth = 1,
): Ranking {
  const ranks = new Float64Array(values.length);
  const to = from + CHARACTERS_PER_RANK;
  const left = rankCharacters(values, direction, from, ranks);
  const canRefine = left === 'more' && depth < MOST_TEXT_RANKINGS;
  return {
    ranks,
    isExact: left === 'nothing',
    finer: canRefine ? () => rankText(values, direction, to, depth + 1) : undefined,
  };
}

/** What ranks leave out: nothing, more characters, or some that no rank can tell apart. */
type Unranked = 'nothing' | 'more' | 'beyond Latin-1';

function rankCharacters(
  values: readonly Value[],
  { sign, nullRank }: Direction,
  from: number,
  ranks: Float64Array,
): Unranked {
  const to = from + CHARACTERS_PER_RANK;
  let left: Unranked = 'nothing';
  for (let i = 0; i < values.length; i++) {
    const text = values[i] as string | null;
    if (text === null) {
      ranks[i] = nullRank;
      continue;
    }
    let rank = 0;
    for (let at = from, end = text.length; at < to; at++) {
      const digit = at < end ? Math.min(text.charCodeAt(at) + 1, RADIX - 1) : 0;
      rank = rank * RADIX + digit;
      if (digit < RADIX - 1) continue;
      left = 'beyond Latin-1';
      end = at;
    }
    ranks[i] = sign * rank;
    if (text.length > to && left === 'nothing') left = 'more';
  }
  return left;
}

/** The length of the prefix that all the texts have in common. */
function sharedPrefix(values: readonly Value[]): number {
  const first = (values.find((value) => value !== null) ?? '') as string;
  let { length } = first;
  for (let i = 0; i < values.length && length > 0; i++) {
    const text = (values[i] ?? first) as string;
    let same = 0;
    while (same < length && same < text.length && text.charCodeAt(same) === first.charCodeAt(same))
      same++;
    length = same;
  }
  return length;
}
