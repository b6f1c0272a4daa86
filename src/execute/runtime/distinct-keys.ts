import { ValueMap } from '../../storage/hashing/value-map.js';
import type { HashKey } from '../../types/type.js';

const BATCH = 2048;

/**
 * Counts the distinct keys of one group. Rows come to the groups in turn, and the tables of them
 * all would not fit in the processor's cache, so keys wait and are hashed a batch at a time.
 */
export class DistinctKeys {
  private waiting: HashKey[] = [];
  /** A group that never fills a batch keeps no table. */
  private seen: ValueMap<true> | undefined = undefined;

  add(key: HashKey): this {
    this.waiting.push(key);
    if (this.waiting.length < BATCH) return this;
    this.seen = withKeys(this.seen ?? new ValueMap(), this.waiting);
    this.waiting = [];
    return this;
  }

  count(): number {
    return withKeys(this.seen ?? new ValueMap(), this.waiting).size;
  }
}

function withKeys(table: ValueMap<true>, keys: readonly HashKey[]): ValueMap<true> {
  for (let i = 0; i < keys.length; i++) table.set(keys[i], true);
  return table;
}
