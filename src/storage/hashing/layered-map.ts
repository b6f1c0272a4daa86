import type { HashTable } from './hash-table.js';

/** Beyond this many shared layers, the newest two are merged. */
const MOST_LAYERS = 4;

/** A null item marks a deleted key, and hides the items of older layers. */
type Layer<Key, Item> = HashTable<Key, Item | null>;

/**
 * A hash map that is cheap to clone. Cloning freezes the current contents as a layer that both maps
 * read, and each writes to a new layer of its own.
 */
export class LayeredMap<Key, Item> {
  private own: Layer<Key, Item>;

  constructor(
    private readonly newLayer: () => Layer<Key, Item>,
    /** Newest first. */
    private shared: readonly Layer<Key, Item>[] = [],
  ) {
    this.own = newLayer();
  }

  get(key: Key): Item | undefined {
    let item = this.own.get(key);
    for (let i = 0; i < this.shared.length && item === undefined; i++)
      item = this.shared[i].get(key);
    return item ?? undefined;
  }

  set(key: Key, item: Item): void {
    this.own.set(key, item);
  }

  delete(key: Key): void {
    this.own.set(key, null);
  }

  clone(): LayeredMap<Key, Item> {
    if (this.own.size > 0) {
      const [newest, ...older] = this.shared;
      this.shared =
        this.shared.length < MOST_LAYERS
          ? [this.own, ...this.shared]
          : [this.merge(newest, this.own), ...older];
      this.own = this.newLayer();
    }
    return new LayeredMap(this.newLayer, this.shared);
  }

  forEachPair(visit: (key: Key, item: Item) => void): void {
    const layers = [this.own, ...this.shared];
    layers.forEach((layer, depth) => {
      const newer = layers.slice(0, depth);
      layer.forEach((item, key) => {
        if (item !== null && newer.every((each) => each.get(key) === undefined)) visit(key, item);
      });
    });
  }

  private merge(...oldestFirst: Layer<Key, Item>[]): Layer<Key, Item> {
    const merged = this.newLayer();
    for (const layer of oldestFirst) layer.forEach((item, key) => merged.set(key, item));
    return merged;
  }
}
