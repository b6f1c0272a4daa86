import type { HashTable } from './hash-table.js';
import { firstSlots, grown, hashText, mix } from './slots.js';

/**
 * A table keyed by texts. A `Map` has no room for hashes, so it visits every text that is in the way
 * of a search, and all of them when it grows. This is `NumberMap` again, and not one class for both,
 * because V8 would box the numbers in code that had seen both kinds of key.
 */
export class TextMap<Item> implements HashTable<string, Item> {
  size = 0;
  /** See `slots.ts`. An entry is an index into `keys` and `items`, whose index 0 is unused. */
  private slots = firstSlots();
  private readonly keys: string[] = [''];
  private readonly items: (Item | undefined)[] = [undefined];

  get(key: string): Item | undefined {
    return this.items[this.slots[this.find(key, mix(0, hashText(key))) + 1]];
  }

  set(key: string, item: Item): void {
    const { slots, items } = this;
    const hash = mix(0, hashText(key));
    const slot = this.find(key, hash);
    if (slots[slot + 1] !== 0) {
      items[slots[slot + 1]] = item;
      return;
    }
    slots[slot] = hash;
    slots[slot + 1] = items.length;
    this.keys.push(key);
    items.push(item);
    this.size++;
    if (this.size * 4 > slots.length) this.slots = grown(slots);
  }

  forEach(visit: (item: Item, key: string) => void): void {
    const { keys, items } = this;
    for (let entry = 1; entry < keys.length; entry++) visit(items[entry] as Item, keys[entry]);
  }

  /** The slot that has the key, or else the free one where it belongs. */
  private find(key: string, hash: number): number {
    const { slots, keys } = this;
    for (let slot = (hash << 1) & (slots.length - 1); ; slot = (slot + 2) & (slots.length - 1)) {
      const entry = slots[slot + 1];
      if (entry === 0 || (slots[slot] === hash && keys[entry] === key)) return slot;
    }
  }
}
