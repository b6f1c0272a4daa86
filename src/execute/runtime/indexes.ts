import { collationOf } from '../../analyze/properties.js';
import type { Index, IndexKey } from '../../catalog/relations.js';
import { comparisonsIn } from '../../plan/access.js';
import type { IndexAccess } from '../../plan/plan.js';
import { Heap, type Position } from '../../storage/heap.js';
import { KeyIndex, type IndexedKey, type KeyRules } from '../../storage/key-index.js';
import type { Expression } from '../../tree/expression.js';
import type { Comparator } from '../../types/type.js';
import { ArrayValue, type Oid, type Row, type Value } from '../../types/value.js';
import { ascending, collatorFor, hashKeyOf, sortOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression } from '../evaluate.js';
import { guardedBy } from '../guard.js';
import { agreeOn, NO_ROWS } from './rows.js';

/** How to keep and search one index. Keys sort ascending with nulls last, whatever was declared. */
export class IndexRules implements KeyRules<ExecutionContext> {
  readonly width: number;
  readonly compare: Comparator<IndexedKey>;
  readonly keyOf: (cx: ExecutionContext, row: Row) => IndexedKey | undefined;
  readonly hash: ((key: IndexedKey) => IndexedKey) | undefined;
  /** Then the sorted form of the index is built only for ranges. */
  private readonly isHashable: boolean;
  /** If every key is a column, and every row has a key. */
  private readonly columns: readonly number[] | undefined;
  private readonly orders: readonly Comparator<Value>[];

  /** `keys` and `predicate` read the table's row as OWN_ROW. */
  constructor(
    cx: ExecutionContext,
    readonly oid: Oid,
    private readonly keys: readonly Expression[],
    private readonly predicate?: Expression,
  ) {
    this.width = keys.length;
    this.isHashable = keys.every(
      (key) => cx.type(key.type).key && collatorFor(cx.catalog, collationOf(cx.catalog, key))?.deterministic !== false,
    );
    this.hash = keyHasher(keys.map((key) => hashKeyOf(cx.catalog, [key])));
    this.orders = keys.map((key) => sortOrder(cx.catalog, ascending(key)));
    this.compare = keys.length === 1 ? this.orders[0] : (prefixOrder(this.orders) as Comparator<IndexedKey>);
    const columns = keys.flatMap((key) => (key.kind === 'column' && key.index >= 0 ? [key.index] : []));
    this.columns = columns.length === keys.length && !predicate ? columns : undefined;
    this.keyOf = this.columns ? columnReader(columns) : keyReader(cx, keys, predicate);
  }

  /** An index on this one's leading keys alone, which answers a search for just those by hashing. */
  leading(cx: ExecutionContext, count: number): IndexRules {
    return count === this.width ? this : new IndexRules(cx, this.oid, this.keys.slice(0, count), this.predicate);
  }

  /** For looking up whole keys. */
  byKey(cx: ExecutionContext, heap: Heap): KeyIndex {
    return heap.index(this.oid, this.width, this.isHashable).catchUp(cx, heap, this);
  }

  /** A quick way to tell that two rows have the same key. False means nothing. */
  hasSameColumns(a: Row, b: Row): boolean {
    return this.columns !== undefined && agreeOn(a, b, this.columns);
  }

  valuesOf(key: IndexedKey): Row {
    return this.width === 1 ? [key] : (key as Row);
  }

  hasNull(key: IndexedKey): boolean {
    return this.width === 1 ? key === null : (key as Row).includes(null);
  }

  /** Like the searches below, it gives versions that may not be visible, and none for a null. */
  find(cx: ExecutionContext, heap: Heap, key: IndexedKey): readonly Position[] {
    return this.hasNull(key) ? NO_ROWS : this.byKey(cx, heap).find(heap, key);
  }

  findAny(cx: ExecutionContext, heap: Heap, prefix: Row, wanted: ArrayValue | null): Position[] {
    const positions = (wanted?.elements ?? []).flatMap((value) =>
      this.find(cx, heap, this.width === 1 ? value : [...prefix, value]),
    );
    return [...new Set(positions)].sort((a, b) => a - b);
  }

  /** Keys that begin with `prefix` and go on with a value between the bounds that are given. */
  findRange(
    cx: ExecutionContext,
    heap: Heap,
    prefix: Row,
    low: Value | undefined,
    high: Value | undefined,
    order: IndexAccess['order'],
  ): Iterable<Position> {
    if (low === null || high === null || prefix.includes(null)) return NO_ROWS;
    const positions = this.walk(
      heap.index(this.oid, this.width, false).catchUp(cx, heap, this),
      heap,
      prefix,
      low,
      high,
      order === 'descending',
    );
    return order ? positions : [...positions].sort((a, b) => a - b);
  }

  private *walk(
    tree: KeyIndex,
    heap: Heap,
    prefix: Row,
    low: Value | undefined,
    high: Value | undefined,
    descending: boolean,
  ): Generator<Position> {
    const [from, to] = descending ? [high, low] : [low, high];
    const start = from === undefined ? [...prefix] : [...prefix, from];
    const isWhole = start.length === 0;
    // Nulls sort last, so padding with them reaches the end of a run of keys.
    while (descending && start.length < this.width) start.push(null);
    for (const [key, positions] of tree.from(
      heap,
      isWhole ? undefined : this.width === 1 ? start[0] : start,
      descending,
    )) {
      const values = this.valuesOf(key);
      if (prefix.some((value, i) => this.orders[i](values[i], value) !== 0)) return;
      if (to !== undefined && this.orders[prefix.length](values[prefix.length], to) * (descending ? -1 : 1) > 0) return;
      yield* descending ? positions.reverse() : positions;
    }
  }
}

/** A shorter key, which only a search has, sorts before all that it begins. */
function prefixOrder(orders: readonly Comparator<Value>[]): Comparator<Row> {
  return (a, b) => {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = orders[i](a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** Nothing if every value is its own hash key. */
function keyHasher(parts: readonly ReturnType<typeof hashKeyOf>[]): IndexRules['hash'] {
  if (parts.every((part) => !part)) return undefined;
  const hashed = (value: Value, i: number): Value => (value === null ? null : (parts[i]?.(value) ?? value));
  return parts.length === 1 ? (key) => hashed(key, 0) : (key) => (key as Row).map(hashed);
}

function columnReader(columns: readonly number[]): IndexRules['keyOf'] {
  const [first, second] = columns;
  if (columns.length === 1) return (_, row) => row[first];
  return columns.length === 2 ? (_, row) => [row[first], row[second]] : (_, row) => columns.map((column) => row[column]);
}

function keyReader(
  cx: ExecutionContext,
  keys: readonly Expression[],
  predicate: Expression | undefined,
): IndexRules['keyOf'] {
  const parts = keys.map((key) => compileExpression(cx, key));
  const covers = predicate && compileExpression(cx, predicate);
  return (current, row) => {
    if (covers && !covers(current, NO_ROWS, row)) return undefined;
    return parts.length === 1 ? parts[0](current, NO_ROWS, row) : parts.map((part) => part(current, NO_ROWS, row));
  };
}

/** An exclusion constraint's index holds only the keys that it compares with `=`. */
export const indexRules = guardedBy((cx, index: Index): IndexRules => {
  const isSearchable = ({ excludes, expression }: IndexKey): boolean =>
    cx.catalog.type(expression.type).compare !== undefined &&
    (!excludes || comparisonsIn(cx.catalog, excludes)[0]?.operator === '=');
  return new IndexRules(
    cx,
    index.oid,
    index.keys.filter(isSearchable).map(({ expression }) => expression),
    index.predicate,
  );
});
