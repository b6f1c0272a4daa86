/**
 * Ranges and multiranges, and the operations on them. type.ts builds their types from a subtype,
 * literal.ts reads and writes them, and built-in.ts lists PostgreSQL's own.
 */
import { sqlError } from '../../errors/sql-error.js';
import type { Comparator } from '../type.js';
import type { Datum, Value } from '../value.js';

/**
 * A cut through the subtype's values: just before or just after one of them, or beyond them all. An
 * inclusive lower bound and an exclusive upper bound are the same cut, so every question about
 * ranges is one about the order of cuts.
 */
export interface Cut {
  /** Null for the two cuts at infinity. */
  readonly value: Value;
  readonly after: boolean;
}

export const BELOW_ALL: Cut = { value: null, after: false };
export const ABOVE_ALL: Cut = { value: null, after: true };

/** What lies between two cuts. */
export interface Range {
  readonly lower: Cut;
  readonly upper: Cut;
}

/** The only empty range, so `===` tests for it. */
export const EMPTY_RANGE: Range = { lower: ABOVE_ALL, upper: BELOW_ALL };

/** Where an index places the empty range. */
export const EMPTY_EXTENT: Range = { lower: BELOW_ALL, upper: BELOW_ALL };

/** Ranges in order, none of them empty and no two touching. */
export type Multirange = readonly Range[];

export function lowerCut(value: Value, inclusive: boolean): Cut {
  return value === null ? BELOW_ALL : { value, after: !inclusive };
}

export function upperCut(value: Value, inclusive: boolean): Cut {
  return value === null ? ABOVE_ALL : { value, after: inclusive };
}

export function includesLower({ lower }: Range): boolean {
  return lower.value !== null && !lower.after;
}

export function includesUpper({ upper }: Range): boolean {
  return upper.value !== null && upper.after;
}

/** The smallest range that covers a multirange. */
export function hull(ranges: Multirange): Range {
  if (ranges.length <= 1) return ranges[0] ?? EMPTY_RANGE;
  return { lower: ranges[0].lower, upper: ranges[ranges.length - 1].upper };
}

export function asMultirange(range: Range): Multirange {
  return range === EMPTY_RANGE ? [] : [range];
}

/** Ranges and multiranges over one subtype. */
export class RangeAlgebra {
  /**
   * Only a discrete subtype has `successor`. It returns `undefined` for a value that has no
   * successor, such as an infinite date.
   */
  constructor(
    private readonly compareValues: Comparator,
    private readonly successor?: (value: Datum) => Datum | undefined,
  ) {}

  compareCuts(a: Cut, b: Cut): number {
    if (a.value === null) {
      if (b.value === null && a.after === b.after) return 0;
      return a.after ? 1 : -1;
    }
    if (b.value === null) return b.after ? -1 : 1;
    return this.compareValues(a.value, b.value) || Number(a.after) - Number(b.after);
  }

  compare(a: Range, b: Range): number {
    if (a === EMPTY_RANGE || b === EMPTY_RANGE)
      return Number(b === EMPTY_RANGE) - Number(a === EMPTY_RANGE);
    return this.compareCuts(a.lower, b.lower) || this.compareCuts(a.upper, b.upper);
  }

  /** Makes a range in canonical form from a user's bounds, which may be out of order. */
  make(lower: Cut, upper: Cut): Range {
    if (
      lower.value !== null &&
      upper.value !== null &&
      this.compareValues(lower.value, upper.value) > 0
    ) {
      throw sqlError(
        'data_exception',
        'range lower bound must be less than or equal to range upper bound',
      );
    }
    if (this.compareCuts(lower, upper) >= 0) return EMPTY_RANGE;
    return this.between(this.canonical(lower), this.canonical(upper));
  }

  private canonical(cut: Cut): Cut {
    const next = cut.after && cut.value !== null ? this.successor?.(cut.value) : undefined;
    return next === undefined ? cut : { value: next, after: false };
  }

  private between(lower: Cut, upper: Cut): Range {
    return this.compareCuts(lower, upper) < 0 ? { lower, upper } : EMPTY_RANGE;
  }

  private earlier(a: Cut, b: Cut): Cut {
    return this.compareCuts(a, b) < 0 ? a : b;
  }

  private later(a: Cut, b: Cut): Cut {
    return this.compareCuts(a, b) > 0 ? a : b;
  }

  containsValue({ lower, upper }: Range, value: Datum): boolean {
    const cut = { value, after: false };
    return this.compareCuts(lower, cut) <= 0 && this.compareCuts(cut, upper) < 0;
  }

  contains(outer: Range, inner: Range): boolean {
    return (
      this.compareCuts(outer.lower, inner.lower) <= 0 &&
      this.compareCuts(inner.upper, outer.upper) <= 0
    );
  }

  overlaps(a: Range, b: Range): boolean {
    return this.compareCuts(a.lower, b.upper) < 0 && this.compareCuts(b.lower, a.upper) < 0;
  }

  intersect(a: Range, b: Range): Range {
    const lower = this.compareCuts(a.lower, b.lower) >= 0 ? a.lower : b.lower;
    return this.between(lower, this.compareCuts(a.upper, b.upper) <= 0 ? a.upper : b.upper);
  }

  merge(a: Range, b: Range): Range {
    if (a === EMPTY_RANGE || b === EMPTY_RANGE) return a === EMPTY_RANGE ? b : a;
    return { lower: this.earlier(a.lower, b.lower), upper: this.later(a.upper, b.upper) };
  }

  /** The union of any ranges. */
  normalize(ranges: readonly Range[]): Multirange {
    const result: Range[] = [];
    const sorted = ranges
      .filter((range) => range !== EMPTY_RANGE)
      .sort((a, b) => this.compare(a, b));
    for (const range of sorted) {
      const last = result.length - 1;
      if (last >= 0 && this.compareCuts(range.lower, result[last].upper) <= 0)
        result[last] = this.merge(result[last], range);
      else result.push(range);
    }
    return result;
  }

  intersectAll(a: Multirange, b: Multirange): Multirange {
    const result: Range[] = [];
    for (let i = 0, j = 0; i < a.length && j < b.length;) {
      const common = this.intersect(a[i], b[j]);
      if (common !== EMPTY_RANGE) result.push(common);
      if (this.compareCuts(a[i].upper, b[j].upper) < 0) i++;
      else j++;
    }
    return result;
  }

  subtractAll(a: Multirange, b: Multirange): Multirange {
    const gaps = [...b, EMPTY_RANGE].map((range, i) =>
      this.between(b[i - 1]?.upper ?? BELOW_ALL, range.lower),
    );
    return this.intersectAll(
      a,
      gaps.filter((gap) => gap !== EMPTY_RANGE),
    );
  }
}
