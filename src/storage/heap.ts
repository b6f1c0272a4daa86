import type { Oid, Row } from '../types/value.js';
import { KeyIndex } from './key-index.js';
import { FREED_PAGE, HEADER_SIZE, MADE, Page, PAGE_BITS, PAGE_SIZE, REMOVED, XID } from './page.js';
import { NEVER, type Snapshot, type Stamp } from './snapshot.js';

/** Where a row version is. Positions only grow and are never reused, so a stale one is harmless. */
export type Position = number;

const SLOT_MASK = PAGE_SIZE - 1;

/** Most tables in tests have a few rows, so a heap's first page starts with this much room. */
const FIRST_CAPACITY = 16;

/** More than twice the 32 keys that an index can have. */
const FORMS = 128;

/**
 * A heap as it was when it was forked. An index that its forks all lack is built once, here, and
 * not once in each.
 */
export interface Origin {
  /** It is never written to. */
  readonly heap: Heap;
  /** Later indexes may be one fork's own, with expressions that fail on rows it has deleted. */
  readonly nextOid: Oid;
  /** By the rules that they were built with: sorted, then hashed. */
  readonly indexes: WeakMap<object, KeyIndex[]>;
}

/** The versions of one table's rows, in the order they were written. */
export class Heap {
  pages: Page[] = [];
  /**
   * The numbers of the pages worth scanning. It is appended to or replaced, so a scan can hold on
   * to it.
   */
  pageNumbers: number[] = [];
  /** The next position. */
  end: Position = 0;
  /** Versions that have not been freed. */
  size = 0;
  origin: Origin | undefined = undefined;
  private freedPages = 0;
  private indexes = new Map<number, KeyIndex>();
  private owner: object = {};
  private sharesDirectory = false;

  constructor(
    readonly storage: number,
    readonly relation: Oid,
  ) {}

  /** Both heaps go on to copy whatever they change. */
  fork(nextOid: Oid): Heap {
    const { origin, end } = this;
    if (end > PAGE_SIZE && (origin?.nextOid !== nextOid || end - origin.heap.end > PAGE_SIZE))
      this.origin = { heap: this.sharePages(), nextOid, indexes: new WeakMap() };
    const copy = this.sharePages();
    copy.origin = this.origin;
    for (const [oid, index] of this.indexes) copy.indexes.set(oid, index.fork());
    return copy;
  }

  private sharePages(): Heap {
    const copy = new Heap(this.storage, this.relation);
    copy.pages = this.pages;
    copy.pageNumbers = this.pageNumbers;
    copy.end = this.end;
    copy.size = this.size;
    copy.freedPages = this.freedPages;
    copy.sharesDirectory = this.sharesDirectory = true;
    this.owner = {};
    return copy;
  }

  /** Null if the version has been freed. */
  row(position: Position): Row | null {
    return this.pages[position >> PAGE_BITS].rows[position & SLOT_MASK];
  }

  madeAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].headers[headerOf(position) + MADE];
  }

  removedAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].headers[headerOf(position) + REMOVED];
  }

  xidAt(position: Position): number {
    const page = this.pages[position >> PAGE_BITS];
    return page === FREED_PAGE ? 0 : page.headers[headerOf(position) + XID];
  }

  visibleRow(position: Position, snapshot: Snapshot): Row | null {
    const { rows, headers } = this.pages[position >> PAGE_BITS];
    const header = headerOf(position);
    const isVisible =
      snapshot.sees(headers[header + MADE]) && !snapshot.sees(headers[header + REMOVED]);
    return isVisible ? rows[position & SLOT_MASK] : null;
  }

  /** For commands. Queries have this loop written into them. */
  *scan(snapshot: Snapshot): Generator<[Row, Position]> {
    for (const number of this.pageNumbers.slice()) {
      const { count } = this.pages[number];
      for (let position = number << PAGE_BITS, end = position + count; position < end; position++) {
        const row = this.visibleRow(position, snapshot);
        if (row) yield [row, position];
      }
    }
  }

  append(row: Row, stamp: Stamp, xid: number): Position {
    const position = this.end++;
    const slot = position & SLOT_MASK;
    if (slot === 0 || position === FIRST_CAPACITY) this.makeRoomAt(position);
    const page = this.writablePage(position);
    const { headers } = page;
    page.rows[slot] = row;
    headers[slot * HEADER_SIZE + MADE] = stamp;
    headers[slot * HEADER_SIZE + REMOVED] = NEVER;
    headers[slot * HEADER_SIZE + XID] = xid;
    page.count++;
    page.live++;
    this.size++;
    return position;
  }

  setMade(position: Position, stamp: Stamp): void {
    if (this.row(position)) this.writablePage(position).headers[headerOf(position) + MADE] = stamp;
  }

  setRemoved(position: Position, stamp: Stamp): void {
    if (this.row(position))
      this.writablePage(position).headers[headerOf(position) + REMOVED] = stamp;
  }

  /** Forgets a version that no snapshot can see. */
  free(position: Position): void {
    if (!this.row(position)) return;
    const page = this.writablePage(position);
    page.rows[position & SLOT_MASK] = null;
    page.headers[headerOf(position) + MADE] = NEVER;
    while (page.firstLive < page.count && page.rows[page.firstLive] === null) page.firstLive++;
    this.size--;
    if (--page.live > 0 || page.count < PAGE_SIZE) return;
    this.pages[position >> PAGE_BITS] = FREED_PAGE;
    if (++this.freedPages * 2 > this.pageNumbers.length) {
      this.pageNumbers = this.pageNumbers.filter((number) => this.pages[number] !== FREED_PAGE);
      this.freedPages = 0;
    }
  }

  /**
   * An index exists in each form that has been asked for: hashed or sorted, on its first `width`
   * keys.
   */
  index(oid: Oid, width: number, hashed: boolean): KeyIndex {
    const key = oid * FORMS + width * 2 + Number(hashed);
    let index = this.indexes.get(key);
    if (!index) this.indexes.set(key, (index = new KeyIndex(hashed)));
    return index;
  }

  dropIndex(oid: Oid): void {
    for (const key of this.indexes.keys())
      if (Math.floor(key / FORMS) === oid) this.indexes.delete(key);
  }

  private makeRoomAt(position: Position): void {
    this.ownDirectory();
    if (position === FIRST_CAPACITY) this.pages[0] = this.pages[0].copyFor(this.owner, PAGE_SIZE);
    else
      this.pageNumbers.push(
        this.pages.push(new Page(this.owner, position === 0 ? FIRST_CAPACITY : PAGE_SIZE)) - 1,
      );
  }

  private writablePage(position: Position): Page {
    const page = this.pages[position >> PAGE_BITS];
    if (page.owner === this.owner) return page;
    this.ownDirectory();
    return (this.pages[position >> PAGE_BITS] = page.copyFor(this.owner));
  }

  private ownDirectory(): void {
    if (!this.sharesDirectory) return;
    this.pages = this.pages.slice();
    this.pageNumbers = this.pageNumbers.slice();
    this.sharesDirectory = false;
  }
}

function headerOf(position: Position): number {
  return (position & SLOT_MASK) * HEADER_SIZE;
}
