import { EMPTY_RANGE, includesLower, includesUpper, type Range } from './range.js';

/** The byte of flags that PostgreSQL keeps with a range. Its hash and its binary form hold it. */
export const RANGE_FLAG = {
  empty: 1,
  includesLower: 2,
  includesUpper: 4,
  noLower: 8,
  noUpper: 16,
} as const;

export function rangeFlags(range: Range): number {
  if (range === EMPTY_RANGE) return RANGE_FLAG.empty;
  let flags = 0;
  if (range.lower.value === null) flags |= RANGE_FLAG.noLower;
  else if (includesLower(range)) flags |= RANGE_FLAG.includesLower;
  if (range.upper.value === null) flags |= RANGE_FLAG.noUpper;
  else if (includesUpper(range)) flags |= RANGE_FLAG.includesUpper;
  return flags;
}
