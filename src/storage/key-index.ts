import { SortedMap, sortedMapOf } from '../catalog/sorted-map.js';
import type { Comparator } from '../types/type.js';
import type { Oid, Row, Value } from '../types/value.js';
import type { HashTable } from './hashing/hash-table.js';
import { LayeredMap } from './hashing/layered-map.js';
import { TupleMap } from './hashing/tuple-map.js';
import { ValueMap } from './hashing/value-map.js';
import type { Heap, Origin, Position } from './heap.js';
import type { Snapshot } from './snapshot.js';

/** A one-column index's key is the value itself, and a wider one's is a `Row`. */
export type IndexedKey = Value;

/** How an index computes and orders its keys. `execute` implements it. */
export interface KeyRules<Context> {
  readonly oid: Oid;
  readonly width: number;
  /** `undefined` for a row that a partial index leaves out. */
  keyOf(cx: Context, row: Row): IndexedKey | undefined;
  readonly compare: Comparator<IndexedKey>;
  /** A stable sort of rows that begin with a key's values. */
  sort(entries: Row[]): Row[];
  /**
   * For the hashed form: maps equal keys to identical ones. `undefined` if equal keys are identical
   * already.
   */
  readonly hash: ((key: IndexedKey) => IndexedKey) | undefined;
}

export interface KeyRange {
  /** `undefined` starts at the first key, or at the last if descending. */
  readonly start: IndexedKey | undefined;
  readonly skipsStart: boolean;
  readonly descending: boolean;
  /** Whether a key is beyond the end of the range. `undefined` if the range has no end. */
  readonly isPast: ((key: IndexedKey) => boolean) | undefined;
}

/** The versions with one key, newest first. The list is immutable, so forks can share it. */
type Chain = Position | { readonly position: Position; readonly earlier: Chain };

type Chains = SortedMap<IndexedKey, Chain> | LayeredMap<IndexedKey, Chain>;

/** Stale entries that an index may hold beyond one for each live version. */
const SLACK = 1024;

/**
 * An index is a cache over its heap. It takes in new versions when it is next used, and sheds freed
 * ones as it meets them, so neither a rollback nor an index that nobody reads costs anything here.
 */
export class KeyIndex {
  /** `undefined` until the first `catchUp`. */
  private chains: Chains | undefined = undefined;
  /** The versions before this position have been taken in. */
  private indexedTo: Position = 0;
  private entries = 0;
  private hash: KeyRules<never>['hash'] = undefined;
  /**
   * The last version that was alone with its key when it was taken in. The uniqueness check of that
   * version needs no lookup.
   */
  lastAlone: Position = -1;

  constructor(private readonly hashed: boolean) {}

  fork(): KeyIndex {
    return new KeyIndex(this.hashed).copy(this);
  }

  /** Takes in the versions appended since the last call. It must come before any lookup. */
  catchUp<Context>(cx: Context, heap: Heap, rules: KeyRules<Context>): this {
    if (this.hashed) this.hash = rules.hash;
    if (heap.origin && this.indexedTo < heap.origin.heap.end - SLACK)
      this.borrow(cx, heap.origin, rules);
    if (!this.chains && !this.hashed) this.build(cx, heap, rules);
    if (!this.chains || this.entries > 2 * heap.size + SLACK) this.shedStale(heap, rules);
    for (; this.indexedTo < heap.end; this.indexedTo++) {
      const row = heap.row(this.indexedTo);
      const key = row === null ? undefined : rules.keyOf(cx, row);
      if (key !== undefined) this.add(heap, this.hash ? this.hash(key) : key, this.indexedTo);
    }
    return this;
  }

  /** The versions with this key, oldest first. Some may not be visible. */
  find(heap: Heap, wanted: IndexedKey): Position[] {
    const key = this.hash ? this.hash(wanted) : wanted;
    const chains = this.chains!;
    const chain = chains.get(key);
    if (typeof chain === 'number' && heap.row(chain) !== null) return [chain];
    const positions: Position[] = [];
    if (chain === undefined) return positions;
    const freed = collect(heap, chain, positions);
    if (freed > positions.length + 4) setChain(chains, key, positions);
    return positions;
  }

  /**
   * For the sorted form: adds the visible versions in a range to `found`, until there are `wanted`
   * or more. If it stops early it returns the rest of the range, which stays valid when the index
   * changes.
   */
  read(
    heap: Heap,
    snapshot: Snapshot,
    range: KeyRange,
    wanted: number,
    found: Position[],
  ): KeyRange | undefined {
    const { start, skipsStart, descending, isPast } = range;
    const tree = this.chains as SortedMap<IndexedKey, Chain>;
    const pair: [IndexedKey, Chain] = [null, 0];
    const pairs = descending ? tree.entriesReversed(start, pair) : tree.entries(start, pair);
    const freedKeys: IndexedKey[] = [];
    let rest: KeyRange | undefined;
    // Each step of the iterator overwrites `pair`.
    for (let isFirst = true; !pairs.next().done; isFirst = false) {
      const { 0: key, 1: chain } = pair;
      if (isPast?.(key)) break;
      if (isFirst && skipsStart && start !== undefined && tree._compare(key, start) === 0) continue;
      const isAnyLeft = collectVisible(heap, snapshot, chain, descending, found);
      if (!isAnyLeft) freedKeys.push(key);
      if (found.length >= wanted) {
        rest = { start: key, skipsStart: true, descending, isPast };
        break;
      }
    }
    for (let i = 0; i < freedKeys.length; i++) tree.delete(freedKeys[i]);
    return rest;
  }

  /** Sorting everything at once is several times faster than adding keys one by one. */
  private build<Context>(cx: Context, heap: Heap, rules: KeyRules<Context>): void {
    const { width, compare } = rules;
    const entries: Row[] = [];
    for (let position = 0; position < heap.end; position++) {
      const row = heap.row(position);
      const key = row === null ? undefined : rules.keyOf(cx, row);
      if (key !== undefined)
        entries.push(width === 1 ? [key, position] : [...(key as Row), position]);
    }
    const keys: IndexedKey[] = [];
    const chains: Chain[] = [];
    const sorted = rules.sort(entries);
    for (let i = 0; i < sorted.length; i++) {
      const key = width === 1 ? sorted[i][0] : sorted[i].slice(0, width);
      const position = sorted[i][width] as Position;
      const last = keys.length - 1;
      if (i > 0 && compare(keys[last], key) === 0)
        chains[last] = { position, earlier: chains[last] };
      else {
        keys.push(key);
        chains.push(position);
      }
    }
    this.chains = sortedMapOf(keys, chains, compare);
    this.entries = sorted.length;
    this.indexedTo = heap.end;
  }

  private copy(other: KeyIndex): this {
    this.chains = other.chains?.clone();
    this.indexedTo = other.indexedTo;
    this.entries = other.entries;
    return this;
  }

  /** Starts from a copy of the index over the heap that this one was forked from. */
  private borrow<Context>(
    cx: Context,
    { heap, nextOid, indexes }: Origin,
    rules: KeyRules<Context>,
  ): void {
    if (rules.oid >= nextOid) return;
    let forms = indexes.get(rules);
    if (!forms) {
      forms = [new KeyIndex(false), new KeyIndex(true)];
      indexes.set(rules, forms);
    }
    this.copy(forms[this.hashed ? 1 : 0].catchUp(cx, heap, rules));
  }

  private add(heap: Heap, key: IndexedKey, position: Position): void {
    const chains = this.chains!;
    this.entries++;
    let earlier = chains.get(key);
    // Freed versions at the head of the chain are dropped on the way.
    while (earlier !== undefined) {
      const newest = typeof earlier === 'number' ? earlier : earlier.position;
      if (heap.row(newest) !== null) break;
      earlier = typeof earlier === 'number' ? undefined : earlier.earlier;
      this.entries--;
    }
    if (earlier === undefined) this.lastAlone = position;
    chains.set(key, earlier === undefined ? position : { position, earlier });
  }

  /** Builds the map again without its freed versions, or makes the first, empty one. */
  private shedStale(heap: Heap, { width, compare }: KeyRules<never>): void {
    const old = this.chains;
    const chains: Chains = this.hashed
      ? new LayeredMap(layerMaker(width))
      : new SortedMap(undefined, compare);
    this.chains = chains;
    this.entries = 0;
    old?.forEachPair((key, chain) => {
      const positions: Position[] = [];
      collect(heap, chain, positions);
      this.entries += positions.length;
      if (positions.length > 0) setChain(chains, key, positions);
    });
  }
}

/** Makes `positions`, which are oldest first, the only versions with a key. */
function setChain(chains: Chains, key: IndexedKey, positions: readonly Position[]): void {
  if (positions.length === 0) {
    chains.delete(key);
    return;
  }
  let chain: Chain = positions[0];
  for (let i = 1; i < positions.length; i++) chain = { position: positions[i], earlier: chain };
  chains.set(key, chain);
}

function layerMaker(width: number): () => HashTable<IndexedKey, Chain | null> {
  return () => (width === 1 ? new ValueMap() : new TupleMap(width));
}

/**
 * Fills `positions` with the chain's unfreed versions, oldest first. Returns the number of freed
 * ones.
 */
function collect(heap: Heap, chain: Chain, positions: Position[]): number {
  let freed = 0;
  let link: Chain | undefined = chain;
  while (link !== undefined) {
    const position = typeof link === 'number' ? link : link.position;
    if (heap.row(position) === null) freed++;
    else positions.push(position);
    link = typeof link === 'number' ? undefined : link.earlier;
  }
  if (positions.length > 1) positions.reverse();
  return freed;
}

/** Adds the chain's visible versions to `found`. False if all of its versions have been freed. */
function collectVisible(
  heap: Heap,
  snapshot: Snapshot,
  chain: Chain,
  descending: boolean,
  found: Position[],
): boolean {
  if (typeof chain === 'number') {
    if (heap.visibleRow(chain, snapshot) === null) return heap.row(chain) !== null;
    found.push(chain);
    return true;
  }
  const positions: Position[] = [];
  collect(heap, chain, positions);
  if (descending) positions.reverse();
  for (let i = 0; i < positions.length; i++)
    if (heap.visibleRow(positions[i], snapshot)) found.push(positions[i]);
  return positions.length > 0;
}
