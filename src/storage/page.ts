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
   * What `oldest` and `newest` are the bounds of: the stamps that made the versions here, if none has
   * been removed, or those that removed them, if all have. Every write to the page clears this.
   */
  summary: 'made' | 'removed' | undefined = undefined;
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

  /** Like `rows`, but also null where the snapshot does not see the version. Nothing if it sees none. */
  rowsSeenBy(snapshot: Snapshot): readonly (Row | null)[] | undefined {
    if (!this.summary || !snapshot.seesAll(this.oldest, this.newest)) return this.sift(snapshot);
    return this.summary === 'made' ? this.rows : undefined;
  }

  private sift(snapshot: Snapshot): readonly (Row | null)[] {
    const { rows, headers, count } = this;
    const isFirstRemoved = headers[this.firstLive * HEADER_SIZE + REMOVED] !== NEVER;
    let seen = rows;
    let oldest = NEVER;
    let newest = 0;
    let isMixed = false;
    for (let slot = this.firstLive; slot < count; slot++) {
      if (rows[slot] === null) continue;
      const made = headers[slot * HEADER_SIZE + MADE];
      const removed = headers[slot * HEADER_SIZE + REMOVED];
      const stamp = isFirstRemoved ? removed : made;
      if (stamp < oldest) oldest = stamp;
      if (stamp > newest) newest = stamp;
      if ((removed !== NEVER) !== isFirstRemoved) isMixed = true;
      if (snapshot.sees(made) && !snapshot.sees(removed)) continue;
      if (seen === rows) seen = rows.slice(0, count);
      seen[slot] = null;
    }
    this.oldest = oldest;
    this.newest = newest;
    if (!isMixed) this.summary = isFirstRemoved ? 'removed' : 'made';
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
