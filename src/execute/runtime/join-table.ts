import type { HashTable } from '../../storage/hashing/hash-table.js';
import { emptyList } from './row-list.js';

export const NO_MATCH = -1;

/**
 * The stored side of a hash join. Tuples with the same key are linked in order of arrival, so a key
 * needs no array of its own.
 */
export class JoinTable<Key> {
  readonly tuples: unknown[] = emptyList();
  /** For each tuple, the position of the next one with its key. */
  readonly next: number[] = [];
  /** For the first tuple with each key, the position of the last. */
  private readonly last: number[] = [];

  constructor(private readonly firsts: HashTable<Key, number>) {}

  add(key: Key, tuple: unknown): void {
    const position = this.tuples.length;
    this.tuples.push(tuple);
    const first = this.first(key);
    this.next.push(NO_MATCH);
    this.last.push(position);
    if (first === NO_MATCH) this.firsts.set(key, position);
    else {
      this.next[this.last[first]] = position;
      this.last[first] = position;
    }
  }

  first(key: Key): number {
    return this.firsts.get(key) ?? NO_MATCH;
  }
}
