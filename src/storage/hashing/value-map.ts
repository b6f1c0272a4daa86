import type { HashTable, Key } from './hash-table.js';
import { NumberMap } from './number-map.js';
import { TextMap } from './text-map.js';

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

/** A `Map` is faster for fewer texts, and for longer ones, since V8 remembers a text's hash. */
const MANY_TEXTS = 2048;
const LONGEST_SHORT_TEXT = 80;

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
  /** The items of the integer keys from `base` on, each at `key - base`. */
  private window: (Item | undefined)[] = NO_WINDOW;
  private base = 0;
  private inWindow = 0;
  /** Those of numbers that are not small integers. */
  private numbers: NumberMap<Item> | undefined = undefined;
  /** Those of short texts, once there are many. */
  private texts: TextMap<Item> | undefined = undefined;
  private others = new Map<Key, Item>();
  private least = GREATEST_MAGNITUDE;
  private greatest = -GREATEST_MAGNITUDE;

  get size(): number {
    return this.inWindow + this.others.size + (this.numbers?.size ?? 0) + (this.texts?.size ?? 0);
  }

  get(key: Key): Item | undefined {
    if (!isSmallInteger(key)) return this.getOther(key);
    const slot = this.slotOf(key);
    return slot < 0 ? this.others.get(key) : this.window[slot];
  }

  set(key: Key, item: Item): void {
    if (isSmallInteger(key)) this.setInteger(key | 0, item);
    else this.setOther(key, item);
  }

  forEach(visit: (item: Item, key: Key) => void): void {
    const { window, base } = this;
    for (let slot = 0; slot < window.length; slot++) {
      const item = window[slot];
      if (item !== undefined) visit(item, base + slot);
    }
    this.numbers?.forEach(visit);
    this.texts?.forEach(visit);
    this.others.forEach(visit);
  }

  private setInteger(key: number, item: Item): void {
    this.least = Math.min(this.least, key);
    this.greatest = Math.max(this.greatest, key);
    const slot = this.slotOf(key);
    if (slot >= 0) {
      if (this.window[slot] === undefined) this.inWindow++;
      this.window[slot] = item;
      return;
    }
    this.others.set(key, item);
    const count = this.inWindow + this.others.size;
    const span = this.greatest - this.least + 1;
    if (count >= LEAST_DENSE_COUNT && count >= span * LEAST_DENSITY) this.widen(span);
  }

  private getOther(key: Key): Item | undefined {
    if (isNumber(key)) return this.numbers?.get(key);
    return this.texts !== undefined && isShortText(key)
      ? this.texts.get(key)
      : this.others.get(key);
  }

  private setOther(key: Key, item: Item): void {
    if (isNumber(key)) {
      this.numbers ??= new NumberMap();
      this.numbers.set(key, item);
    } else if (this.texts !== undefined && isShortText(key)) this.texts.set(key, item);
    else {
      this.others.set(key, item);
      if (this.others.size === MANY_TEXTS && this.texts === undefined) this.moveTexts();
    }
  }

  private moveTexts(): void {
    const texts = new TextMap<Item>();
    this.texts = texts;
    for (const [key, item] of this.others) {
      if (!isShortText(key)) continue;
      texts.set(key, item);
      this.others.delete(key);
    }
  }

  /** Negative for a key that is outside the window. */
  private slotOf(key: number): number {
    const slot = (key | 0) - this.base;
    return slot < this.window.length ? slot : -1;
  }

  /** The new window has room to spare on both sides, so widening is rare whichever way keys run. */
  private widen(span: number): void {
    const { window, base, others, least } = this;
    const below = least > 0 ? Math.min(least, span >> 1) : span >> 1;
    if (below + 2 * span > LONGEST_WINDOW) return;
    this.base = least - below;
    this.window = newWindow(below + 2 * span);
    this.others = new Map();
    for (let slot = 0; slot < window.length; slot++)
      if (window[slot] !== undefined) this.window[slot + base - this.base] = window[slot];
    others.forEach((item, key) => {
      const slot = isSmallInteger(key) ? this.slotOf(key) : -1;
      if (slot < 0) this.others.set(key, item);
      else {
        this.window[slot] = item;
        this.inWindow++;
      }
    });
  }
}

function isShortText(key: Key): key is string {
  return typeof key === 'string' && key.length <= LONGEST_SHORT_TEXT;
}

function isNumber(key: Key): key is number {
  return typeof key === 'number' && key === key;
}

/** The brand keeps TypeScript from concluding that any other key is no number. */
type SmallInteger = number & { readonly isSmall: true };

function isSmallInteger(key: Key): key is SmallInteger {
  return (
    typeof key === 'number' &&
    (key | 0) === key &&
    key < GREATEST_MAGNITUDE &&
    key > -GREATEST_MAGNITUDE
  );
}
