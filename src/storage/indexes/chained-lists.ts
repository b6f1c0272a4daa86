/*
 * The first search of a large table waits for its index to be built. Most keys are integers that lie
 * close together, and for those the build can be one pass that allocates nothing for a row.
 */

import type { Value } from '../../types/value.js';
import type { Position } from '../heap.js';

const END = -1;
/** The keys may be spread over this many slots for each row. */
const MOST_SLOTS_PER_ROW = 4;

/** Positions by integer key, as chains through two arrays. It never changes once it is built. */
export class ChainedLists {
  private constructor(
    private readonly least: number,
    /** For each key from `least` on, its first position. */
    private readonly first: Int32Array,
    /** For each position, the next with the same key. */
    private readonly next: Int32Array,
  ) {}

  /**
   * `keys` has the key at each position. Those that are `null` or `undefined` are left out. Nothing
   * if the others are not integers, or lie too far apart.
   */
  static of(keys: readonly (Value | undefined)[]): ChainedLists | undefined {
    let least = Infinity;
    let greatest = -Infinity;
    for (let position = 0; position < keys.length; position++) {
      const key = keys[position];
      if (key === null || key === undefined) continue;
      if (typeof key !== 'number' || (key | 0) !== key) return undefined;
      if (key < least) least = key;
      if (key > greatest) greatest = key;
    }
    if (least > greatest || greatest - least > keys.length * MOST_SLOTS_PER_ROW) return undefined;
    const lists = new ChainedLists(
      least,
      new Int32Array(greatest - least + 1),
      new Int32Array(keys.length),
    );
    lists.link(keys);
    return lists;
  }

  /** In ascending order. */
  positionsOf(key: Value): Position[] {
    const positions: Position[] = [];
    if (typeof key !== 'number') return positions;
    for (let at = this.first[key - this.least] ?? END; at !== END; at = this.next[at])
      positions.push(at);
    return positions;
  }

  forEachKey(visit: (key: number) => void): void {
    this.first.forEach((position, slot) => {
      if (position !== END) visit(this.least + slot);
    });
  }

  private link(keys: readonly (Value | undefined)[]): void {
    const { least, first, next } = this;
    first.fill(END);
    for (let position = keys.length - 1; position >= 0; position--) {
      const key = keys[position];
      if (typeof key !== 'number') continue;
      next[position] = first[key - least];
      first[key - least] = position;
    }
  }
}
