import type { HashKey } from '../../types/type.js';

type Key = HashKey | null;

class Leaf<Item> {
  constructor(
    readonly keys: readonly Key[],
    readonly item: Item,
  ) {}
}

type Level<Item> = Map<Key, Level<Item> | Leaf<Item>>;

/** A map keyed by several values: a trie that branches only where two keys share a prefix. */
export class TupleMap<Item> {
  private readonly root: Level<Item> = new Map();

  get(keys: readonly Key[]): Item | undefined {
    let node = this.root.get(keys[0]);
    let depth = 1;
    while (node instanceof Map) node = node.get(keys[depth++]);
    if (node === undefined) return undefined;
    for (; depth < keys.length; depth++) if (!isSame(node.keys[depth], keys[depth])) return undefined;
    return node.item;
  }

  /** The keys must be new. */
  set(keys: readonly Key[], item: Item): void {
    let level = this.root;
    for (let depth = 0; ; depth++) {
      const node = level.get(keys[depth]);
      if (node === undefined) return void level.set(keys[depth], new Leaf(keys, item));
      if (node instanceof Leaf) level.set(keys[depth], (level = new Map([[node.keys[depth + 1], node]])));
      else level = node;
    }
  }
}

function isSame(a: Key, b: Key): boolean {
  return a === b || (a !== a && b !== b);
}
