import type { HashKey } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { Heap, Position } from '../heap.js';
import { HeapIndex, type FormIdentity } from './heap-index.js';
import { PositionLists } from './position-lists.js';

/** A one-column index's key is the value itself, and a wider one's is a `Row`. */
export type IndexedKey = Value;

abstract class ListIndex<Key> extends HeapIndex<Key> {
  constructor(
    identity: FormIdentity,
    protected lists: PositionLists,
  ) {
    super(identity);
  }

  /** The versions under a key or a term, oldest first. Some may be invisible, or freed. */
  find(heap: Heap, key: IndexedKey): readonly Position[] {
    return this.lists.get(heap, key);
  }

  protected settle(): void {}

  protected sweep(heap: Heap): void {
    this.lists = this.lists.withoutFreed(heap);
  }
}

/** Files each version under its whole key. Equal keys must have been made identical. */
export class HashedIndex extends ListIndex<IndexedKey> {
  /**
   * The last version that was alone with its key when it was taken in. The uniqueness check of that
   * version needs no lookup.
   */
  lastAlone: Position = -1;

  protected add(heap: Heap, key: IndexedKey, position: Position): void {
    if (this.lists.add(heap, key, position)) this.lastAlone = position;
  }

  protected override addAll(heap: Heap, keys: readonly (IndexedKey | undefined)[]): void {
    const loaded = PositionLists.loadedWith(heap, keys);
    if (loaded) this.lists = loaded;
    else {
      for (let position = 0; position < keys.length; position++) {
        const key = keys[position];
        if (key !== undefined) this.add(heap, key, position);
      }
    }
  }

  protected copy(): HashedIndex {
    return new HashedIndex(this.identity, this.lists.clone());
  }
}

/** Files each version under all of its terms, as a GIN index does. */
export class TermIndex extends ListIndex<readonly HashKey[]> {
  constructor(identity: FormIdentity, lists = new PositionLists(1)) {
    super(identity, lists);
  }

  protected add(heap: Heap, terms: readonly HashKey[], position: Position): void {
    for (let i = 0; i < terms.length; i++) this.lists.add(heap, terms[i], position);
  }

  protected copy(): TermIndex {
    return new TermIndex(this.identity, this.lists.clone());
  }
}
