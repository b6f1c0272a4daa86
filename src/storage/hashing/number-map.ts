import type { HashTable } from './hash-table.js';
import { firstSlots, grown, hashNumber, mix } from './slots.js';

/**
 * A table keyed by numbers other than NaN. A `Map` keeps an object for each number that is not a
 * small integer, such as a timestamp or a price, and must visit that object to compare it.
 */
export class NumberMap<Item> implements HashTable<number, Item> {
  size = 0;
  /** See `slots.ts`. An entry is an index into `keys` and `items`, whose index 0 is unused. */
  private slots = firstSlots();
  private readonly keys: number[] = [NaN];
  private readonly items: (Item | undefined)[] = [undefined];

  get(key: number): Item | undefined {
    return this.items[this.slots[this.find(key, mix(0, hashNumber(key))) + 1]];
  }

  set(key: number, item: Item): void {
    const { slots, items } = this;
    const hash = mix(0, hashNumber(key));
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

  forEach(visit: (item: Item, key: number) => void): void {
    const { keys, items } = this;
    for (let entry = 1; entry < keys.length; entry++) visit(items[entry] as Item, keys[entry]);
  }

  /** The slot that has the key, or else the free one where it belongs. */
  private find(key: number, hash: number): number {
    const { slots, keys } = this;
    for (let slot = (hash << 1) & (slots.length - 1); ; slot = (slot + 2) & (slots.length - 1)) {
      const entry = slots[slot + 1];
      if (entry === 0 || (slots[slot] === hash && keys[entry] === key)) return slot;
    }
  }
}
