import imported from 'sorted-btree';
import { bulkLoad } from 'sorted-btree/extended/bulkLoad.js';

/**
 * A B+ tree that clones in constant time. The package is CommonJS, and loaders disagree on where
 * its default is.
 */
export const SortedMap = (imported as unknown as { default?: typeof imported }).default ?? imported;
export type SortedMap<Key, Item> = imported<Key, Item>;

const NODE_SIZE = 32;

/** From keys that are distinct and already in order. */
export function sortedMapOf<Key, Item>(
  keys: Key[],
  items: Item[],
  compare: (a: Key, b: Key) => number,
): SortedMap<Key, Item> {
  return bulkLoad(keys, items, NODE_SIZE, compare);
}
