import type { Oid, Row } from '../types/value.js';
import { KeyIndex } from './key-index.js';
import { NEVER, type Snapshot, type Stamp } from './snapshot.js';

/** Where a row version is. Positions only grow and are never reused, so a stale one is harmless. */
export type Position = number;

export const PAGE_BITS = 8;
const PAGE_SIZE = 1 << PAGE_BITS;
const SLOT_MASK = PAGE_SIZE - 1;

/** More than twice the 32 keys that an index can have. */
const FORMS = 128;

export class Page {
  /** How many versions have not been freed, and the first slot that may hold one. */
  live = 0;
  firstLive = 0;

  constructor(
    /** The heap that may change this page in place. Any other copies it first. */
    readonly owner: object,
    readonly rows: (Row | null)[] = [],
    readonly made: Stamp[] = [],
    readonly removed: Stamp[] = [],
    readonly xids: number[] = [],
  ) {}

  copyFor(owner: object): Page {
    const copy = new Page(owner, this.rows.slice(), this.made.slice(), this.removed.slice(), this.xids.slice());
    copy.live = this.live;
    copy.firstLive = this.firstLive;
    return copy;
  }
}

/** Stands in for every page whose versions have all been freed. */
const FREED_PAGE = new Page({});

/** A heap as it was when it was forked. An index that its forks all lack is built once, here, and not once in each. */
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
  /** The numbers of the pages worth scanning. It is appended to or replaced, so a scan can hold on to it. */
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
    return this.pages[position >> PAGE_BITS].rows[position & SLOT_MASK] ?? null;
  }

  madeAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].made[position & SLOT_MASK] ?? NEVER;
  }

  removedAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].removed[position & SLOT_MASK] ?? NEVER;
  }

  xidAt(position: Position): number {
    return this.pages[position >> PAGE_BITS].xids[position & SLOT_MASK];
  }

  visibleRow(position: Position, snapshot: Snapshot): Row | null {
    const page = this.pages[position >> PAGE_BITS];
    const slot = position & SLOT_MASK;
    if (page === FREED_PAGE || !snapshot.sees(page.made[slot]) || snapshot.sees(page.removed[slot])) return null;
    return page.rows[slot];
  }

  /** For commands. Queries have this loop written into them. */
  *scan(snapshot: Snapshot): Generator<[Row, Position]> {
    for (const number of this.pageNumbers.slice()) {
      const { length } = this.pages[number].rows;
      for (let position = number << PAGE_BITS, end = position + length; position < end; position++) {
        const row = this.visibleRow(position, snapshot);
        if (row) yield [row, position];
      }
    }
  }

  append(row: Row, stamp: Stamp, xid: number): Position {
    const position = this.end++;
    if ((position & SLOT_MASK) === 0) {
      this.ownDirectory();
      this.pageNumbers.push(this.pages.length);
      this.pages.push(new Page(this.owner));
    }
    const page = this.writablePage(position);
    page.rows.push(row);
    page.made.push(stamp);
    page.removed.push(NEVER);
    page.xids.push(xid);
    page.live++;
    this.size++;
    return position;
  }

  setMade(position: Position, stamp: Stamp): void {
    if (this.row(position)) this.writablePage(position).made[position & SLOT_MASK] = stamp;
  }

  setRemoved(position: Position, stamp: Stamp): void {
    if (this.row(position)) this.writablePage(position).removed[position & SLOT_MASK] = stamp;
  }

  /** Forgets a version that no snapshot can see. */
  free(position: Position): void {
    if (!this.row(position)) return;
    const page = this.writablePage(position);
    page.rows[position & SLOT_MASK] = null;
    page.made[position & SLOT_MASK] = NEVER;
    while (page.rows[page.firstLive] === null) page.firstLive++;
    this.size--;
    if (--page.live > 0 || page.rows.length < PAGE_SIZE) return;
    this.pages[position >> PAGE_BITS] = FREED_PAGE;
    if (++this.freedPages * 2 > this.pageNumbers.length) {
      this.pageNumbers = this.pageNumbers.filter((number) => this.pages[number] !== FREED_PAGE);
      this.freedPages = 0;
    }
  }

  /** An index exists in each form that has been asked for: hashed or sorted, on its first `width` keys. */
  index(oid: Oid, width: number, hashed: boolean): KeyIndex {
    const key = oid * FORMS + width * 2 + Number(hashed);
    let index = this.indexes.get(key);
    if (!index) this.indexes.set(key, (index = new KeyIndex(hashed)));
    return index;
  }

  dropIndex(oid: Oid): void {
    for (const key of this.indexes.keys()) if (Math.floor(key / FORMS) === oid) this.indexes.delete(key);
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
