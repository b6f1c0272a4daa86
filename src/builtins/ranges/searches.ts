/* Where an index looks for the ranges and multiranges that satisfy an operator. */
import { byExtents, type Extent, type IndexUse, type Span } from '../../types/indexing.js';
import {
  ABOVE_ALL,
  BELOW_ALL,
  EMPTY_EXTENT,
  hull,
  includesLower,
  includesUpper,
  type Multirange,
  type Range,
} from '../../types/range/range.js';
import type { Datum } from '../../types/value.js';

/** Given the other operand, which is not empty. */
type Search = (other: Multirange) => readonly Extent[];

const touching: Search = (other) => other;
const containing: Search = ([{ lower }]) => [{ lower, upper: lower }];
const within: Search = (other) => [EMPTY_EXTENT, ...other];
const before: Search = ([{ lower }]) => [{ lower: BELOW_ALL, upper: lower }];
const after: Search = (other) => [{ lower: hull(other).upper, upper: ABOVE_ALL }];
const notAfter: Search = (other) => [{ lower: BELOW_ALL, upper: hull(other).upper }];
const notBefore: Search = ([{ lower }]) => [{ lower, upper: ABOVE_ALL }];

/** For each operator, the search for its left operand, and that for its right one. */
const SEARCHES: Readonly<Record<string, readonly Search[]>> = {
  '@>': [containing, within],
  '<@': [within, containing],
  '&&': [touching, touching],
  '-|-': [touching, touching],
  '<<': [before, after],
  '>>': [after, before],
  '&<': [notAfter],
  '&>': [notBefore],
};

/** `members` gives each operand as a multirange. */
export function rangeUses(
  symbol: string,
  members: readonly ((value: never) => Multirange)[],
): IndexUse[] {
  return SEARCHES[symbol].map((search, operand) =>
    byExtents(operand as 0 | 1, (value) => {
      const other = members[1 - operand](value);
      if (other.length > 0) return search(other);
      // Everything contains the empty range, and only the empty range lies within it.
      return search === containing ? undefined : [EMPTY_EXTENT];
    }),
  );
}

function spanOf(range: Range): Span {
  return {
    low: range.lower.value ?? undefined,
    high: range.upper.value ?? undefined,
    excludesLow: !includesLower(range),
    excludesHigh: !includesUpper(range),
  };
}

/** For `@>` and `<@` with an element. `container` says which operand the range is. */
export function elementUses(container: 0 | 1, members: (value: never) => Multirange): IndexUse[] {
  const around = (value: Datum): Extent[] => {
    const cut = { value, after: false };
    return [{ lower: cut, upper: cut }];
  };
  return [
    byExtents(container, around),
    {
      finds: 'span',
      operand: container === 0 ? 1 : 0,
      search: (value) => spanOf(hull(members(value))),
    },
  ];
}
