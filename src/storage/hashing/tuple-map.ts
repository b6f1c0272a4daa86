import type { HashTable, Key } from './hash-table.js';
import { firstSlots, grown, hashNumber, hashText, mix } from './slots.js';

/** A table keyed by several values, with open addressing. It keeps no object for an entry. */
export class TupleMap<Item> implements HashTable<readonly Key[], Item> {
  size = 0;
  /** See `slots.ts`. An entry is the index of its item in `entries`. */
  private slots = firstSlots();
  /** Each entry's keys and then its item, end to end. Index 0 is unused. */
  private readonly entries: (Key | Item)[] = [null];

  constructor(private readonly width: number) {}

  get(keys: readonly Key[]): Item | undefined {
    const end = this.slots[this.find(keys, hashOf(keys)) + 1];
    return end === 0 ? undefined : (this.entries[end] as Item);
  }

  set(keys: readonly Key[], item: Item): void {
    const { slots, entries } = this;
    const hash = hashOf(keys);
    const slot = this.find(keys, hash);
    const end = slots[slot + 1];
    if (end !== 0) {
      entries[end] = item;
      return;
    }
    for (let i = 0; i < keys.length; i++) entries.push(keys[i]);
    slots[slot] = hash;
    slots[slot + 1] = entries.length;
    entries.push(item);
    this.size++;
    if (this.size * 4 > slots.length) this.slots = grown(slots);
  }

  forEach(visit: (item: Item, keys: readonly Key[]) => void): void {
    const { entries, width } = this;
    for (let end = width + 1; end < entries.length; end += width + 1)
      visit(entries[end] as Item, entries.slice(end - width, end) as Key[]);
  }

  /** The slot that has the keys, or else the free one where they belong. */
  private find(keys: readonly Key[], hash: number): number {
    const { slots, entries, width } = this;
    for (let slot = (hash << 1) & (slots.length - 1); ; slot = (slot + 2) & (slots.length - 1)) {
      const end = slots[slot + 1];
      if (end === 0) return slot;
      if (slots[slot] !== hash) continue;
      let same = 0;
      while (same < width && isSame(entries[end - width + same] as Key, keys[same])) same++;
      if (same === width) return slot;
    }
  }
}

/** As in a `Map`, NaN is the same as NaN. */
function isSame(a: Key, b: Key): boolean {
  return a === b || (a !== a && b !== b);
}

function hashOf(keys: readonly Key[]): number {
  let hash = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (typeof key === 'string') hash = mix(hash, hashText(key));
    else hash = mix(hash, hashNumber(typeof key === 'number' ? key : Number(key)));
    if (typeof key === 'bigint') hash = mix(hash, Number(BigInt.asIntN(32, key)));
  }
  return hash;
}
