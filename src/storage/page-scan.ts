import type { Row } from '../types/value.js';
import type { Heap, Position } from './heap.js';
import { FREED_PAGE, PAGE_BITS } from './page.js';
import type { Snapshot } from './snapshot.js';

/**
 * Goes through a heap's pages for a query. Visibility is settled here a page at a time, by code that
 * all queries share and V8 has therefore optimised, so that a new query's own loop has little to do.
 * Rows added during the scan are invisible to its snapshot, so the bounds are read only once.
 */
export class PageScan {
  /** The current page's rows, from `start` up to `end`. Those that are not visible are null. */
  rows: readonly (Row | null)[] = FREED_PAGE.rows;
  start = 0;
  end = 0;
  /** The position of the page's slot 0. */
  base: Position = 0;
  private readonly numbers: readonly number[];
  private readonly pageCount: number;
  private visited = 0;

  constructor(
    private readonly heap: Heap,
    private readonly snapshot: Snapshot,
  ) {
    this.numbers = heap.pageNumbers;
    this.pageCount = heap.pageNumbers.length;
  }

  /** Moves to the next page that has any versions. False if there is none. */
  advance(): boolean {
    while (this.visited < this.pageCount) {
      const number = this.numbers[this.visited++];
      const page = this.heap.pages[number];
      const rows = page.live > 0 ? page.rowsSeenBy(this.snapshot) : undefined;
      if (!rows) continue;
      this.rows = rows;
      this.start = page.firstLive;
      this.end = page.count;
      this.base = number << PAGE_BITS;
      return true;
    }
    return false;
  }
}
