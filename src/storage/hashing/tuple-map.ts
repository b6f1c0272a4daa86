import type { HashTable, Key } from './hash-table.js';

/** A typed array of up to 64 bytes is cheap to make, and many tables stay this small. */
const FIRST_CAPACITY = 8;

const DOUBLE = new Float64Array(1);
const DOUBLE_HALVES = new Int32Array(DOUBLE.buffer);

/** A table keyed by several values, with open addressing. It keeps no object for an entry. */
export class TupleMap<Item> implements HashTable<readonly Key[], Item> {
  size = 0;
  /**
   * Two numbers a slot: a hash, and the index of the entry's item in `entries`, or 0 if the slot is
   * free. At most half of the slots are taken.
   */
  private slots = new Int32Array(2 * FIRST_CAPACITY);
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
    if (this.size * 4 > slots.length) this.grow();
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

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.slots = slots;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let to = (old[from] << 1) & (slots.length - 1);
      while (slots[to + 1] !== 0) to = (to + 2) & (slots.length - 1);
      slots[to] = old[from];
      slots[to + 1] = old[from + 1];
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

function hashText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

function hashNumber(value: number): number {
  if ((value | 0) === value || value !== value) return value | 0;
  DOUBLE[0] = value;
  return mix(DOUBLE_HALVES[0], DOUBLE_HALVES[1]);
}

/**
 * Multiplying by 2³² over the golden ratio spreads a word upward, and the shift brings the high
 * bits back down.
 */
function mix(hash: number, word: number): number {
  const spread = Math.imul(Math.imul(hash, 0x2545f491) + word, 0x9e3779b1);
  return spread ^ (spread >>> 15);
}
