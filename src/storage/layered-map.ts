/** Beyond this many shared layers, the newest two are merged. */
const MOST_LAYERS = 4;

/** A hash map that clones in constant time: what it held at each clone becomes a layer that nobody writes again. */
export class LayeredMap<Key, Item> {
  /** An entry without an item hides those of older layers. */
  private own = new Map<Key, Item | undefined>();

  constructor(
    /** Newest first. */
    private shared: readonly ReadonlyMap<Key, Item | undefined>[] = [],
  ) {}

  get(key: Key): Item | undefined {
    const item = this.own.get(key);
    if (item !== undefined || this.shared.length === 0 || this.own.has(key)) return item;
    return this.shared.find((layer) => layer.has(key))?.get(key);
  }

  set(key: Key, item: Item): void {
    this.own.set(key, item);
  }

  delete(key: Key): void {
    if (this.shared.length === 0) this.own.delete(key);
    else this.own.set(key, undefined);
  }

  clone(): LayeredMap<Key, Item> {
    if (this.own.size > 0) {
      const [newest, ...older] = this.shared;
      this.shared =
        this.shared.length < MOST_LAYERS ? [this.own, ...this.shared] : [new Map([...newest, ...this.own]), ...older];
      this.own = new Map();
    }
    return new LayeredMap(this.shared);
  }

  forEachPair(visit: (key: Key, item: Item) => void): void {
    const layers = [this.own, ...this.shared];
    layers.forEach((layer, depth) => {
      const newer = layers.slice(0, depth);
      for (const [key, item] of layer) if (item !== undefined && !newer.some((each) => each.has(key))) visit(key, item);
    });
  }
}
