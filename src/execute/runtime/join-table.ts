import type { HashTable } from '../../storage/hashing/hash-table.js';

export const NO_MATCH = -1;

/**
 * The stored side of a join. Tuples with one key are linked in the order they came, so that none
 * needs a list.
 */
export class JoinTable<Key> {
  readonly tuples: unknown[] = [];
  /** For each tuple: the next with its key. */
  readonly next: number[] = [];
  /** For the first tuple with each key: the last. */
  private readonly last: number[] = [];

  constructor(private readonly firsts: HashTable<Key, number>) {}

  add(key: Key, tuple: unknown): void {
    const position = this.tuples.push(tuple) - 1;
    const first = this.first(key);
    this.next.push(NO_MATCH);
    this.last.push(position);
    if (first === NO_MATCH) this.firsts.set(key, position);
    else this.last[first] = this.next[this.last[first]] = position;
  }

  first(key: Key): number {
    return this.firsts.get(key) ?? NO_MATCH;
  }
}
