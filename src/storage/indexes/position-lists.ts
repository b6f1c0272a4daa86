import type { Value } from '../../types/value.js';
import type { HashTable } from '../hashing/hash-table.js';
import { LayeredMap } from '../hashing/layered-map.js';
import { TupleMap } from '../hashing/tuple-map.js';
import { ValueMap } from '../hashing/value-map.js';
import type { Heap, Position } from '../heap.js';
import { ChainedLists } from './chained-lists.js';

interface List {
  /** The token of the map that may change this list in place. Any other map copies it first. */
  readonly owner: object;
  readonly positions: Position[];
  /** The heap's count of freed versions when the list last held none. */
  readonly freedAtSweep: number;
}

type Item = Position | List;

interface Loaded {
  readonly chains: ChainedLists;
  readonly freedAtSweep: number;
}

const NONE: readonly Position[] = [];

/** A queue is emptied from the front. This many freed versions there are cut off at once. */
const LONGEST_FREED_FRONT = 32;

/** For each key, the positions that have it, in ascending order. Some may have been freed. */
export class PositionLists {
  private owner: object = {};

  /** Keys are single values if `width` is 1, and otherwise rows of that many. */
  constructor(
    private readonly width: number,
    private readonly items = new LayeredMap<Value, Item>(layerMaker(width)),
    /** The lists of the keys that `items` has nothing for. */
    private readonly loaded?: Loaded,
  ) {}

  /** Lists that begin with the key at each position, if those can be loaded all at once. */
  static loadedWith(heap: Heap, keys: readonly (Value | undefined)[]): PositionLists | undefined {
    const chains = ChainedLists.of(keys);
    if (!chains) return undefined;
    const lists = new PositionLists(1, undefined, { chains, freedAtSweep: heap.freed });
    for (let at = keys.indexOf(null); at >= 0; at = keys.indexOf(null, at + 1))
      lists.add(heap, null, at);
    return lists;
  }

  /** The caller must not change the list. It may grow, by versions that are added later. */
  get(heap: Heap, key: Value): readonly Position[] {
    const item = this.items.get(key) ?? this.loadedItem(key);
    if (typeof item === 'number') return [item];
    if (item === undefined) return NONE;
    const positions = unfreed(heap, item);
    if (positions !== item.positions) this.put(heap, key, positions);
    return positions;
  }

  /** Returns true if the position is the only one with its key. */
  add(heap: Heap, key: Value, position: Position): boolean {
    const item = this.items.get(key) ?? this.loadedItem(key);
    if (item === undefined || item === position || (typeof item === 'number' && !heap.row(item))) {
      this.items.set(key, position);
      return true;
    }
    if (typeof item === 'number') {
      this.put(heap, key, [item, position]);
      return false;
    }
    let positions = unfreed(heap, item);
    if (positions[positions.length - 1] === position) return false;
    if (positions === item.positions && item.owner !== this.owner) positions = positions.slice();
    positions.push(position);
    if (positions !== item.positions) this.put(heap, key, positions);
    return positions.length === 1;
  }

  clone(): PositionLists {
    this.owner = {};
    return new PositionLists(this.width, this.items.clone(), this.loaded);
  }

  withoutFreed(heap: Heap): PositionLists {
    const swept = new PositionLists(this.width);
    const keep = (key: Value, item: Item): void => {
      const all = typeof item === 'number' ? [item] : item.positions;
      const positions = all.filter((position) => heap.row(position) !== null);
      if (positions.length > 0) swept.put(heap, key, positions);
    };
    this.items.forEachPair(keep);
    this.loaded?.chains.forEachKey((key) => {
      const item = this.items.get(key) === undefined ? this.loadedItem(key) : undefined;
      if (item !== undefined) keep(key, item);
    });
    return swept;
  }

  /** A list is made of a chain when it is first asked for. */
  private loadedItem(key: Value): Item | undefined {
    if (!this.loaded) return undefined;
    const { chains, freedAtSweep } = this.loaded;
    const positions = chains.positionsOf(key);
    if (positions.length < 2) return positions.at(0);
    const list = { owner: this.owner, positions, freedAtSweep };
    this.items.set(key, list);
    return list;
  }

  private put(heap: Heap, key: Value, positions: Position[]): void {
    // An empty list must stay, to hide what was loaded for its key.
    if (positions.length === 0 && !this.loaded) this.items.delete(key);
    else if (positions.length === 1) this.items.set(key, positions[0]);
    else this.items.set(key, { owner: this.owner, positions, freedAtSweep: heap.freed });
  }
}

/** The list's own array, unless it is worth making one without its freed versions. */
function unfreed(heap: Heap, list: List): Position[] {
  const { positions } = list;
  const freedSince = heap.freed - list.freedAtSweep;
  if (freedSince <= 0) return positions;
  if (freedSince * 2 >= positions.length) {
    const kept: Position[] = [];
    for (let i = 0; i < positions.length; i++)
      if (heap.row(positions[i]) !== null) kept.push(positions[i]);
    return kept;
  }
  let front = 0;
  while (front < positions.length && heap.row(positions[front]) === null) front++;
  return front > LONGEST_FREED_FRONT ? positions.slice(front) : positions;
}

function layerMaker(width: number): () => HashTable<Value, Item | null> {
  return () => (width === 1 ? new ValueMap() : new TupleMap(width));
}
