/*
 * The hash tables behind indexes, joins and groups: `ValueMap` for a key of one value, `TupleMap`
 * for several, and `LayeredMap` over either, which forks can share.
 */

import type { HashKey } from '../../types/type.js';

export type Key = HashKey | null;

/**
 * Keys are the same when a `Map` would find them so. An item is never `undefined`, and nothing is
 * ever removed.
 */
export interface HashTable<K, Item> {
  readonly size: number;
  get(key: K): Item | undefined;
  set(key: K, item: Item): void;
  /** In no particular order. */
  forEach(visit: (item: Item, key: K) => void): void;
}
