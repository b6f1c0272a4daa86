import { collationOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import type { Index, IndexKey } from '../../catalog/relations.js';
import { js } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import { comparisonsIn } from '../../plan/access/comparisons.js';
import type { IndexAccess } from '../../plan/access/scan.js';
import type { Heap, Position } from '../../storage/heap.js';
import type { IndexedKey, KeyIndex, KeyRange, KeyRules } from '../../storage/key-index.js';
import type { Snapshot } from '../../storage/snapshot.js';
import type { Expression } from '../../tree/expression.js';
import type { Comparator } from '../../types/type.js';
import { isIndexable } from '../../types/unsupported-types.js';
import type { ArrayValue, Oid, Row, Value } from '../../types/value.js';
import { ascending, hashKeyOf, sortOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { rankersFor, type Ranker } from '../runtime/ranks.js';
import { agreeOn, NO_ROWS } from '../runtime/rows.js';
import { sortRows } from '../runtime/sort.js';
import { guardedBy } from '../sharing/guarded.js';

/** How to keep and search one index. Keys sort ascending with nulls last, whatever was declared. */
export class IndexRules implements KeyRules<ExecutionContext> {
  readonly width: number;
  readonly keyOf: (cx: ExecutionContext, row: Row) => IndexedKey | undefined;
  readonly hash: ((key: IndexedKey) => IndexedKey) | undefined;
  /**
   * Whether whole keys can be found by hashing. If so, the sorted form is built only for ranges.
   */
  private readonly isHashable: boolean;
  /** The key columns, if every key is a plain column and the index is not partial. */
  private readonly columns: readonly number[] | undefined;
  private readonly rankers: readonly Ranker[];
  /** The results of `leading`, by their width. */
  private readonly shorter: IndexRules[] = [];
  private compiledOrder: Comparator<Row> | undefined = undefined;
  private readonly orders: readonly Comparator<Value>[];

  /** `keys` and `predicate` read the table's row as OWN_ROW. */
  constructor(
    cx: ExecutionContext,
    readonly oid: Oid,
    private readonly keys: readonly Expression[],
    private readonly predicate?: Expression,
  ) {
    this.width = keys.length;
    this.isHashable = areHashable(cx.catalog, keys);
    this.hash = keyHasher(keys.map((key) => hashKeyOf(cx.catalog, [key])));
    this.orders = keys.map((key) => sortOrder(cx.catalog, ascending(key)));
    this.rankers = rankersFor(cx.catalog, keys.map(ascending));
    const columns = keys.flatMap((key) =>
      key.kind === 'column' && key.index >= 0 ? [key.index] : [],
    );
    this.columns = columns.length === keys.length && !predicate ? columns : undefined;
    this.keyOf = this.columns ? columnReader(columns) : keyReader(cx, keys, predicate);
  }

  get compare(): Comparator<IndexedKey> {
    return this.width === 1 ? this.orders[0] : (this.entryOrder as Comparator<IndexedKey>);
  }

  /** Most indexes are only ever hashed, so this is compiled on demand. */
  private get entryOrder(): Comparator<Row> {
    this.compiledOrder ??=
      this.width === 1 ? firstValueOrder(this.orders[0]) : compileKeyOrder(this.orders);
    return this.compiledOrder;
  }

  /**
   * An index on this one's leading keys alone, which answers a search for just those by hashing.
   */
  leading(cx: ExecutionContext, count: number): IndexRules {
    if (count === this.width) return this;
    this.shorter[count] ??= new IndexRules(cx, this.oid, this.keys.slice(0, count), this.predicate);
    return this.shorter[count];
  }

  /** The heap's index, up to date, in the form for looking up whole keys. */
  byKey(cx: ExecutionContext, heap: Heap): KeyIndex {
    return heap.index(this.oid, this.width, this.isHashable).catchUp(cx, heap, this);
  }

  /** The heap's index, up to date, in its sorted form. */
  inOrder(cx: ExecutionContext, heap: Heap): KeyIndex {
    return heap.index(this.oid, this.width, false).catchUp(cx, heap, this);
  }

  /** True if two rows plainly have the same key. They may have even when this is false. */
  hasSameColumns(a: Row, b: Row): boolean {
    return this.columns !== undefined && agreeOn(a, b, this.columns);
  }

  hasNull(key: IndexedKey): boolean {
    return this.width === 1 ? key === null : (key as Row).includes(null);
  }

  /** The versions with a key, visible or not. A key that contains a null matches none. */
  find(cx: ExecutionContext, heap: Heap, key: IndexedKey): readonly Position[] {
    return this.hasNull(key) ? NO_ROWS : this.byKey(cx, heap).find(heap, key);
  }

  /** Like `find`, for each key that is `prefix` followed by an element of `wanted`. */
  findAny(cx: ExecutionContext, heap: Heap, prefix: Row, wanted: ArrayValue | null): Position[] {
    const values = wanted?.elements ?? [];
    return mergePositions(
      values.map((value) => this.find(cx, heap, this.width === 1 ? value : [...prefix, value])),
    );
  }

  /**
   * The visible versions whose keys begin with `prefix` and go on with a value between the bounds
   * that are given.
   */
  findRange(
    cx: ExecutionContext,
    heap: Heap,
    snapshot: Snapshot,
    prefix: Row,
    low: Value | undefined,
    high: Value | undefined,
    order: IndexAccess['order'],
  ): Iterable<Position> {
    if (low === null || high === null || prefix.includes(null)) return NO_ROWS;
    const index = this.inOrder(cx, heap);
    const range =
      order === 'descending'
        ? this.range(prefix, high, low, true)
        : this.range(prefix, low, high, false);
    if (order) return readInBatches(index, heap, snapshot, range);
    const positions: Position[] = [];
    index.read(heap, snapshot, range, Infinity, positions);
    return inStoredOrder(positions);
  }

  sort(entries: Row[]): Row[] {
    return sortRows(entries, this.entryOrder, this.rankers);
  }

  private range(
    prefix: Row,
    from: Value | undefined,
    to: Value | undefined,
    descending: boolean,
  ): KeyRange {
    const { width, orders } = this;
    const start = from === undefined ? prefix.slice() : [...prefix, from];
    const hasStart = start.length > 0;
    // Nulls sort last, so padding with them reaches the end of a run of keys.
    while (descending && start.length < width) start.push(null);
    const isPast = (key: IndexedKey): boolean => {
      for (let i = 0; i < prefix.length; i++)
        if (orders[i]((key as Row)[i], prefix[i]) !== 0) return true;
      if (to === undefined) return false;
      const order = orders[prefix.length](width === 1 ? key : (key as Row)[prefix.length], to);
      return descending ? order < 0 : order > 0;
    };
    const startKey = width === 1 ? start[0] : start;
    return {
      start: hasStart ? startKey : undefined,
      skipsStart: false,
      descending,
      isPast: prefix.length > 0 || to !== undefined ? isPast : undefined,
    };
  }
}

const LARGEST_BATCH = 1024;

/** Batches start small: an index is read in order for the sake of a LIMIT, most often of 1. */
function* readInBatches(
  index: KeyIndex,
  heap: Heap,
  snapshot: Snapshot,
  whole: KeyRange,
): Generator<Position> {
  let range: KeyRange | undefined = whole;
  for (let wanted = 1; range; wanted = Math.min(wanted * 4, LARGEST_BATCH)) {
    const positions: Position[] = [];
    range = index.read(heap, snapshot, range, wanted, positions);
    for (let i = 0; i < positions.length; i++) yield positions[i];
  }
}

/** The union of several lists of positions, in the heap's order. */
export function mergePositions(lists: readonly (readonly Position[])[]): Position[] {
  const all: Position[] = [];
  for (const list of lists) for (const position of list) all.push(position);
  return inStoredOrder(all).filter((position, i) => i === 0 || position !== all[i - 1]);
}

function inStoredOrder(positions: Position[]): Position[] {
  for (let i = 1; i < positions.length; i++)
    if (positions[i - 1] > positions[i]) return positions.sort((a, b) => a - b);
  return positions;
}

function areHashable(catalog: Catalog, keys: readonly Expression[]): boolean {
  return keys.every(
    (key) =>
      catalog.type(key.type).key &&
      collatorFor(catalog, collationOf(catalog, key))?.deterministic !== false,
  );
}

function firstValueOrder(order: Comparator<Value>): Comparator<Row> {
  return (a, b) => order(a[0], b[0]);
}

/** A search may give only a prefix of a key, which sorts before every key that begins with it. */
function compileKeyOrder(orders: readonly Comparator<Value>[]): Comparator<Row> {
  const steps = orders.map(
    (order, i) => js`if (a.length === ${i} || b.length === ${i}) return a.length - b.length;
      if (a[${i}] !== b[${i}] && (order = ${order}(a[${i}], b[${i}])) !== 0) return order;`,
  );
  return compile(js`(a, b) => { let order; ${steps} return 0; }`);
}

/** `undefined` if every value is its own hash key. */
function keyHasher(parts: readonly ReturnType<typeof hashKeyOf>[]): IndexRules['hash'] {
  if (parts.every((part) => !part)) return undefined;
  const hashed = (value: Value, i: number): Value =>
    value === null ? null : (parts[i]?.(value) ?? value);
  return parts.length === 1 ? (key) => hashed(key, 0) : (key) => (key as Row).map(hashed);
}

function columnReader(columns: readonly number[]): IndexRules['keyOf'] {
  const [first, second] = columns;
  if (columns.length === 1) return (_, row) => row[first];
  return columns.length === 2
    ? (_, row) => [row[first], row[second]]
    : (_, row) => columns.map((column) => row[column]);
}

function keyReader(
  cx: ExecutionContext,
  keys: readonly Expression[],
  predicate: Expression | undefined,
): IndexRules['keyOf'] {
  const parts = keys.map((key) => compileExpression(cx, key));
  return computedKeyReader(parts, predicate && compileExpression(cx, predicate));
}

function computedKeyReader(
  parts: readonly CompiledExpression[],
  covers: CompiledExpression | undefined,
): IndexRules['keyOf'] {
  return (current, row) => {
    if (covers && !covers(current, NO_ROWS, row)) return undefined;
    return parts.length === 1
      ? parts[0](current, NO_ROWS, row)
      : parts.map((part) => part(current, NO_ROWS, row));
  };
}

/** An exclusion constraint's index holds only the keys that it compares with `=`. */
export const indexRules = guardedBy((cx, index: Index): IndexRules => {
  const isSearchable = ({ excludes, expression }: IndexKey): boolean =>
    isIndexable(cx.catalog.type(expression.type)) &&
    (!excludes || comparisonsIn(cx.catalog, excludes)[0]?.operator === '=');
  return new IndexRules(
    cx,
    index.oid,
    index.keys.filter(isSearchable).map(({ expression }) => expression),
    index.predicate,
  );
});
