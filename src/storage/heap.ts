import type { Oid, Row } from '../types/value.js';
import type { HeapIndex, IndexForm } from './indexes/heap-index.js';
import { FREED_PAGE, HEADER_SIZE, MADE, Page, PAGE_BITS, PAGE_SIZE, REMOVED, XID } from './page.js';
import { NEVER, type Snapshot, type Stamp } from './snapshot.js';

/** Where a row version is. Positions only grow and are never reused, so a stale one is harmless. */
export type Position = number;

const SLOT_MASK = PAGE_SIZE - 1;

/** Most tables in tests have a few rows, so a heap's first page starts with this much room. */
const FIRST_CAPACITY = 16;

/**
 * A heap as it was when it was forked. An index that all the forks lack is built once over this
 * heap, and each fork copies it.
 */
export interface Origin {
  /** Never written to. */
  readonly heap: Heap;
  /**
   * Indexes from this OID on are not built here. Such an index may belong to one fork, and its
   * expressions may fail on rows that the fork has deleted.
   */
  readonly nextOid: Oid;
  /** By the `IndexForm` that built each. */
  readonly indexes: WeakMap<object, HeapIndex>;
}

/** The versions of one table's rows, in the order they were written. */
export class Heap {
  pages: Page[] = [];
  /**
   * The numbers of the pages to scan; some may have been freed. The array is only appended to or
   * replaced, so a running scan can keep using it.
   */
  pageNumbers: number[] = [];
  /** The next position. */
  end: Position = 0;
  /** How many versions have not been freed. */
  size = 0;
  /** How many removals have been undone. */
  revivals = 0;
  origin: Origin | undefined = undefined;
  private freedPages = 0;
  private indexes = new Map<string, HeapIndex>();
  /** Marks the pages that this heap may change in place. Replacing it makes them all shared. */
  private owner: object = {};
  /** Whether another heap has the same `pages` and `pageNumbers` arrays. */
  private sharesDirectory = false;

  constructor(
    readonly storage: number,
    readonly relation: Oid,
  ) {}

  /**
   * A copy-on-write copy. The two heaps share every page, and whichever writes to a page copies it
   * first.
   */
  fork(nextOid: Oid): Heap {
    const { origin, end } = this;
    const isOriginStale = origin?.nextOid !== nextOid || end - origin.heap.end > PAGE_SIZE;
    if (end > PAGE_SIZE && isOriginStale)
      this.origin = { heap: this.sharePages(), nextOid, indexes: new WeakMap() };
    const copy = this.sharePages();
    copy.origin = this.origin;
    for (const [name, index] of this.indexes) copy.indexes.set(name, index.fork());
    return copy;
  }

  private sharePages(): Heap {
    const copy = new Heap(this.storage, this.relation);
    copy.pages = this.pages;
    copy.pageNumbers = this.pageNumbers;
    copy.end = this.end;
    copy.size = this.size;
    copy.freedPages = this.freedPages;
    copy.sharesDirectory = true;
    this.sharesDirectory = true;
    this.owner = {};
    return copy;
  }

  /** How many versions have been freed. */
  get freed(): number {
    return this.end - this.size;
  }

  /** Null if the version has been freed. */
  row(position: Position): Row | null {
    return this.pages[position >> PAGE_BITS].rows[position & SLOT_MASK];
  }

  /** For a version that is known not to have been freed. */
  existingRow(position: Position): Row {
    const row = this.row(position);
    if (row === null) throw new Error('a row version was freed while it was in use');
    return row;
  }

  madeAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].headers[headerOf(position) + MADE];
  }

  removedAt(position: Position): Stamp {
    return this.pages[position >> PAGE_BITS].headers[headerOf(position) + REMOVED];
  }

  xidAt(position: Position): number {
    const page = this.pages[position >> PAGE_BITS];
    return page === FREED_PAGE ? 0 : Math.abs(page.headers[headerOf(position) + XID]);
  }

  /**
   * ON CONFLICT DO UPDATE leaves its lock on the new version, which people read as `xmax <> 0` to
   * tell it from an insert. The mark is the sign of the version's XID.
   */
  markUpserted(position: Position): void {
    this.writablePage(position).headers[headerOf(position) + XID] = -this.xidAt(position);
  }

  isUpserted(position: Position): boolean {
    return this.pages[position >> PAGE_BITS].headers[headerOf(position) + XID] < 0;
  }

  visibleRow(position: Position, snapshot: Snapshot): Row | null {
    const { rows, headers } = this.pages[position >> PAGE_BITS];
    const header = headerOf(position);
    const isVisible =
      snapshot.sees(headers[header + MADE]) && !snapshot.sees(headers[header + REMOVED]);
    return isVisible ? rows[position & SLOT_MASK] : null;
  }

  /** The visible rows, for commands. Queries use a `PageScan`. */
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
    if (stamp === NEVER) this.revivals++;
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
    page.live--;
    if (page.live > 0 || page.count < PAGE_SIZE) return;
    this.pages[position >> PAGE_BITS] = FREED_PAGE;
    this.freedPages++;
    if (this.freedPages * 2 > this.pageNumbers.length) {
      this.pageNumbers = this.pageNumbers.filter((number) => this.pages[number] !== FREED_PAGE);
      this.freedPages = 0;
    }
  }

  /** One form of an index, brought up to date. It is made when it is first asked for. */
  index<Context, Key, Index extends HeapIndex<Key>>(
    cx: Context,
    form: IndexForm<Context, Key> & { newIndex(): Index },
  ): Index {
    let index = this.indexes.get(form.identity.name) as HeapIndex<Key> | undefined;
    if (!index || this.originToBorrow(form, index)) index = this.startIndex(cx, form);
    index.catchUp(cx, this, form);
    return index as Index;
  }

  /** Forgets an index's forms, except those of the generation `kept`. */
  dropIndex(oid: Oid, kept?: Oid): void {
    for (const [name, { identity }] of this.indexes)
      if (identity.oid === oid && identity.generation !== kept) this.indexes.delete(name);
  }

  private originToBorrow(
    { identity }: IndexForm<never, unknown>,
    index: HeapIndex,
  ): Origin | undefined {
    const { origin } = this;
    const isOfUse =
      origin && index.isFarBehind(origin.heap) && identity.generation < origin.nextOid;
    return isOfUse ? origin : undefined;
  }

  /** Starts from nothing, or from a copy of the index over the heap that this was forked from. */
  private startIndex<Context, Key>(cx: Context, form: IndexForm<Context, Key>): HeapIndex<Key> {
    const { oid, generation, name } = form.identity;
    let index = form.newIndex();
    const origin = this.originToBorrow(form, index);
    if (origin) {
      const shared = (origin.indexes.get(form) as HeapIndex<Key> | undefined) ?? index;
      origin.indexes.set(form, shared);
      shared.catchUp(cx, origin.heap, form);
      index = shared.fork();
    }
    this.dropIndex(oid, generation);
    this.indexes.set(name, index);
    return index;
  }

  private makeRoomAt(position: Position): void {
    this.ownDirectory();
    if (position === FIRST_CAPACITY) {
      this.pages[0] = this.pages[0].copyFor(this.owner, PAGE_SIZE);
      return;
    }
    this.pageNumbers.push(this.pages.length);
    this.pages.push(new Page(this.owner, position === 0 ? FIRST_CAPACITY : PAGE_SIZE));
  }

  private writablePage(position: Position): Page {
    const page = this.pages[position >> PAGE_BITS];
    if (page.owner === this.owner) {
      page.summary = undefined;
      return page;
    }
    this.ownDirectory();
    const copy = page.copyFor(this.owner);
    this.pages[position >> PAGE_BITS] = copy;
    return copy;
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
