import type { HashTable, Key } from './hash-table.js';

/**
 * Integers go into an array once there are this many, and they fill at least this share of their
 * range.
 */
const LEAST_DENSE_COUNT = 32;
const LEAST_DENSITY = 1 / 4;

/**
 * Far enough from the ends of V8's small integers that a window's bounds are small integers too.
 */
const GREATEST_MAGNITUDE = 2 ** 28;
/** V8 makes a dictionary of a longer array. */
const LONGEST_WINDOW = 2 ** 25;

/**
 * Every window is the same kind of array to V8, whatever its items, so that one compiled lookup
 * serves them all.
 */
function newWindow<Item>(length: number): (Item | undefined)[] {
  const window = new Array<Item | undefined>(length);
  window[0] = undefined;
  return window;
}

const NO_WINDOW = newWindow<never>(1).slice(1);

/**
 * A table keyed by one value. Most keys are serial numbers or dates, and those are kept in an
 * array: a lookup there reads one place in memory, next to that of the key before it, where a `Map`
 * reads three that are far apart.
 */
export class ValueMap<Item> implements HashTable<Key, Item> {
  size = 0;
  /** The items of the integer keys from `base` on, each at `key - base`. `others` has the rest. */
  private window: (Item | undefined)[] = NO_WINDOW;
  private base = 0;
  private others = new Map<Key, Item>();
  private least = GREATEST_MAGNITUDE;
  private greatest = -GREATEST_MAGNITUDE;

  get(key: Key): Item | undefined {
    const slot = this.slotOf(key);
    return slot < 0 ? this.others.get(key) : this.window[slot];
  }

  set(key: Key, item: Item): void {
    const slot = this.slotOf(key);
    if (slot < 0) {
      const before = this.others.size;
      this.others.set(key, item);
      this.size += this.others.size - before;
    } else {
      if (this.window[slot] === undefined) this.size++;
      this.window[slot] = item;
    }
    if (!isSmallInteger(key)) return;
    this.least = Math.min(this.least, key | 0);
    this.greatest = Math.max(this.greatest, key | 0);
    if (slot < 0 && this.size >= LEAST_DENSE_COUNT) this.widenIfDense();
  }

  forEach(visit: (item: Item, key: Key) => void): void {
    const { window, base } = this;
    for (let slot = 0; slot < window.length; slot++) {
      const item = window[slot];
      if (item !== undefined) visit(item, base + slot);
    }
    this.others.forEach(visit);
  }

  /** Negative for a key that is outside the window. */
  private slotOf(key: Key): number {
    if (!isSmallInteger(key)) return -1;
    const slot = (key | 0) - this.base;
    return slot < this.window.length ? slot : -1;
  }

  /** The new window has room to spare on both sides, so widening is rare whichever way keys run. */
  private widenIfDense(): void {
    const { window, base, others, least } = this;
    const span = this.greatest - least + 1;
    const below = least > 0 ? Math.min(least, span >> 1) : span >> 1;
    if (this.size < span * LEAST_DENSITY || below + 2 * span > LONGEST_WINDOW) return;
    this.base = least - below;
    this.window = newWindow(below + 2 * span);
    this.others = new Map();
    for (let slot = 0; slot < window.length; slot++)
      if (window[slot] !== undefined) this.window[slot + base - this.base] = window[slot];
    others.forEach((item, key) => {
      const slot = this.slotOf(key);
      if (slot < 0) this.others.set(key, item);
      else this.window[slot] = item;
    });
  }
}

function isSmallInteger(key: Key): key is number {
  return (
    typeof key === 'number' &&
    (key | 0) === key &&
    key < GREATEST_MAGNITUDE &&
    key > -GREATEST_MAGNITUDE
  );
}
