import type { Row } from '../types/value.js';
import { NEVER, type Snapshot, type Stamp } from './snapshot.js';

export const PAGE_BITS = 8;
export const PAGE_SIZE = 1 << PAGE_BITS;

/** A slot's header is these three numbers in `headers`, from `slot * HEADER_SIZE` on. */
export const MADE = 0;
export const REMOVED = 1;
export const XID = 2;
export const HEADER_SIZE = 3;

/**
 * Up to PAGE_SIZE row versions. Their headers are in a typed array, which the garbage collector
 * never has to move.
 */
export class Page {
  /** How many slots have been used. */
  count = 0;
  /** How many versions have not been freed, and the first slot that may hold one. */
  live = 0;
  firstLive = 0;
  /** Null where there is no version. */
  readonly rows: (Row | null)[];
  readonly headers: Float64Array;
  /**
   * Whether `oldest` and `newest` are still the bounds of the stamps that made the versions here,
   * none of which has been removed. Every write to the page clears this.
   */
  isSummarised = false;
  private oldest: Stamp = NEVER;
  private newest: Stamp = NEVER;

  constructor(
    /** The token of the heap that may change this page in place. Any other heap copies it first. */
    readonly owner: object,
    capacity: number,
  ) {
    this.rows = new Array<Row | null>(capacity).fill(null);
    this.headers = new Float64Array(capacity * HEADER_SIZE);
  }

  /** Like `rows`, but also null where the snapshot does not see the version. */
  rowsSeenBy(snapshot: Snapshot): readonly (Row | null)[] {
    return this.isSummarised && snapshot.seesAll(this.oldest, this.newest)
      ? this.rows
      : this.sift(snapshot);
  }

  private sift(snapshot: Snapshot): readonly (Row | null)[] {
    const { rows, headers, count } = this;
    let seen = rows;
    let oldest = NEVER;
    let newest = 0;
    let hasRemoved = false;
    for (let slot = this.firstLive; slot < count; slot++) {
      if (rows[slot] === null) continue;
      const made = headers[slot * HEADER_SIZE + MADE];
      const removed = headers[slot * HEADER_SIZE + REMOVED];
      if (made < oldest) oldest = made;
      if (made > newest) newest = made;
      if (removed !== NEVER) hasRemoved = true;
      if (snapshot.sees(made) && !snapshot.sees(removed)) continue;
      if (seen === rows) seen = rows.slice(0, count);
      seen[slot] = null;
    }
    this.oldest = oldest;
    this.newest = newest;
    this.isSummarised = !hasRemoved;
    return seen;
  }

  copyFor(owner: object, capacity = this.rows.length): Page {
    const copy = new Page(owner, capacity);
    for (let slot = this.firstLive; slot < this.count; slot++) copy.rows[slot] = this.rows[slot];
    copy.headers.set(this.headers);
    copy.count = this.count;
    copy.live = this.live;
    copy.firstLive = this.firstLive;
    return copy;
  }
}

/** Stands in for every page whose versions have all been freed. */
export const FREED_PAGE = new Page({}, PAGE_SIZE);
FREED_PAGE.headers.fill(NEVER);
