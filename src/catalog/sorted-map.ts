import imported from 'sorted-btree';

/** A B+ tree that clones in constant time. The package is CommonJS, and loaders disagree on where its default is. */
export const SortedMap = (imported as unknown as { default?: typeof imported }).default ?? imported;
export type SortedMap<Key, Item> = imported<Key, Item>;
