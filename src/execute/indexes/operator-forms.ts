/* The forms that GIN and GiST indexes are kept in. Nulls are left out: their operators are strict. */
import type { Catalog } from '../../catalog/catalog.js';
import { valueOrder } from '../../catalog/expression-collations.js';
import { join, js } from '../../codegen/code.js';
import { compile } from '../../codegen/compile.js';
import type { Heap, Position } from '../../storage/heap.js';
import { ExtentIndex } from '../../storage/indexes/extents.js';
import { TermIndex } from '../../storage/indexes/hashed.js';
import type { FormIdentity, IndexForm } from '../../storage/indexes/heap-index.js';
import type { Extent, Extents, TermQuery } from '../../types/indexing.js';
import type { Comparator, HashKey } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { CompiledExpression } from '../evaluate.js';
import { NO_ROWS } from '../runtime/rows.js';
import { rowReader, valueReader, type CompiledKey, type KeyReader } from './key-readers.js';
import { distinctInOrder, inAtLeast } from './positions.js';

export class TermForm implements IndexForm<ExecutionContext, readonly HashKey[]> {
  private readonly read: KeyReader<Value>;

  constructor(
    readonly identity: FormIdentity,
    key: CompiledKey,
    private readonly termsOf: (value: never) => readonly HashKey[],
    covers: CompiledExpression | undefined,
  ) {
    this.read = valueReader(key, covers);
  }

  keyOf(cx: ExecutionContext, row: Row): readonly HashKey[] | undefined {
    const value = this.read(cx, row) ?? null;
    return value === null ? undefined : this.termsOf(value as never);
  }

  newIndex(): TermIndex {
    return new TermIndex(this.identity);
  }

  /** `undefined` if the query asks for nothing, and so any row may do. */
  find(cx: ExecutionContext, heap: Heap, query: TermQuery): readonly Position[] | undefined {
    if (typeof query !== 'object') return heap.index(cx, this).find(heap, query);
    if (query.least <= 0) return undefined;
    return inAtLeast(
      query.least,
      query.of.map((part) => this.find(cx, heap, part)),
    );
  }
}

/**
 * Rows that differ in the keys of `group` must not seem to touch. So if there are such keys, a point
 * of this index is a row: their values, and then a point of the type's own.
 */
export class ExtentForm implements IndexForm<ExecutionContext, Extent> {
  private readonly read: KeyReader<Value[]>;
  private readonly compare: Comparator;

  constructor(
    catalog: Catalog,
    readonly identity: FormIdentity,
    group: readonly CompiledKey[],
    key: CompiledKey,
    private readonly extents: Extents,
    covers: CompiledExpression | undefined,
  ) {
    const compare = extents.compare as Comparator;
    const orders = group.map(({ expression }) => valueOrder(catalog, expression));
    this.read = rowReader([...group, key], covers);
    this.compare = group.length > 0 ? rowOrder([...orders, compare]) : compare;
  }

  keyOf(cx: ExecutionContext, row: Row): Extent | undefined {
    const values = this.read(cx, row);
    const value = values?.pop() ?? null;
    if (!values || value === null || values.includes(null)) return undefined;
    return within(values, this.extents.of(value));
  }

  newIndex(): ExtentIndex {
    return new ExtentIndex(this.identity, this.compare);
  }

  /** The versions in a group that touch one of the extents, oldest first. Some may be freed. */
  find(cx: ExecutionContext, heap: Heap, group: Row, extents: readonly Extent[]): Position[] {
    const index = heap.index(cx, this);
    const found: Position[] = [];
    if (group.includes(null)) return found;
    for (let i = 0; i < extents.length; i++) index.find(within(group, extents[i]), found);
    return distinctInOrder(found);
  }

  /** The versions whose keys touch those of a row. */
  findNear(cx: ExecutionContext, heap: Heap, row: Row): Position[] {
    const extent = this.keyOf(cx, row);
    return extent ? this.find(cx, heap, NO_ROWS, [extent]) : [];
  }
}

function within(group: Row, extent: Extent): Extent {
  if (group.length === 0) return extent;
  return { lower: group.concat([extent.lower]), upper: group.concat([extent.upper]) };
}

function rowOrder(orders: readonly Comparator[]): Comparator {
  const steps = orders.map(
    (order, i) => js`(a[${i}] === b[${i}] ? 0 : ${order}(a[${i}], b[${i}]))`,
  );
  return compile(js`(a, b) => ${join(steps, js` || `)}`);
}
