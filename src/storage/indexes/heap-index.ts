/*
 * An index is a cache over its heap. It takes in new versions when it is next used, and sheds freed
 * ones as it meets them, so neither a rollback nor an index that nobody reads costs anything.
 *
 * One index of the catalog may be kept in several forms, each made when a search first needs it:
 * hashed by whole keys or by terms (`hashed.ts`), sorted (`sorted.ts`) or by extents (`extents.ts`).
 */
import type { Oid, Row } from '../../types/value.js';
import type { Heap, Position } from '../heap.js';

export interface FormIdentity {
  readonly oid: Oid;
  /** An OID that changes when the index is rebuilt. */
  readonly generation: Oid;
  /** Tells the form from every other of any index. */
  readonly name: string;
}

/** What one form of an index holds for a row. `execute` implements it. */
export interface IndexForm<Context, Key> {
  readonly identity: FormIdentity;
  /** `undefined` for a row that is left out. */
  keyOf(cx: Context, row: Row): Key | undefined;
  newIndex(): HeapIndex<Key>;
}

/** How many versions may be freed, beyond one for each that is left, before an index is swept. */
const SLACK = 1024;
/** An index over fewer versions than this takes them in one by one. */
const LEAST_LOADED = 2048;

export abstract class HeapIndex<Key = unknown> {
  /** The versions before this position have been taken in. */
  private indexedTo: Position = 0;
  /** The heap's count of freed versions when the index last held none. */
  private freedAtSweep = 0;

  constructor(readonly identity: FormIdentity) {}

  /** Takes in the versions appended since the last call. */
  catchUp<Context>(cx: Context, heap: Heap, form: IndexForm<Context, Key>): void {
    if (this.indexedTo === heap.end) return;
    if (this.indexedTo === 0) this.freedAtSweep = heap.freed;
    if (heap.freed - this.freedAtSweep > heap.size + SLACK) {
      this.sweep(heap);
      this.freedAtSweep = heap.freed;
    }
    try {
      if (this.indexedTo === 0 && isWorthLoading(heap)) this.load(cx, heap, form);
      for (; this.indexedTo < heap.end; this.indexedTo++) {
        const row = heap.row(this.indexedTo);
        const key = row === null ? undefined : form.keyOf(cx, row);
        if (key !== undefined) this.add(heap, key, this.indexedTo);
      }
    } finally {
      this.settle(heap);
    }
  }

  /** Whether copying an index over an earlier state of the heap would save much work. */
  isFarBehind(earlier: Heap): boolean {
    return this.indexedTo < earlier.end - SLACK;
  }

  /** A copy. The two share what they can, and neither sees the other's changes. */
  fork(): this {
    const copy = this.copy();
    copy.indexedTo = this.indexedTo;
    copy.freedAtSweep = this.freedAtSweep;
    return copy as this;
  }

  /** Takes the key at each position, if it can do so faster than one by one. */
  protected addAll?(heap: Heap, keys: readonly (Key | undefined)[]): void;

  private load<Context>(cx: Context, heap: Heap, form: IndexForm<Context, Key>): void {
    if (!this.addAll) return;
    const keys: (Key | undefined)[] = [];
    for (let position = 0; position < heap.end; position++) {
      const row = heap.row(position);
      keys.push(row === null ? undefined : form.keyOf(cx, row));
    }
    this.addAll(heap, keys);
    this.indexedTo = keys.length;
  }

  /** Positions come in ascending order. */
  protected abstract add(heap: Heap, key: Key, position: Position): void;

  /** Ends a run of `add`. */
  protected abstract settle(heap: Heap): void;

  /** Drops all freed versions. */
  protected abstract sweep(heap: Heap): void;

  protected abstract copy(): HeapIndex<Key>;
}

/** A heap that has freed most of its positions would make a long list of few keys. */
function isWorthLoading({ size, end }: Heap): boolean {
  return size > LEAST_LOADED && size * 2 > end;
}
