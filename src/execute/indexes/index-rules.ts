import { collationOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { collatorFor } from '../../catalog/collators.js';
import type { Heap, Position } from '../../storage/heap.js';
import { HashedIndex, type IndexedKey } from '../../storage/indexes/hashed.js';
import type { FormIdentity, IndexForm } from '../../storage/indexes/heap-index.js';
import { PositionLists } from '../../storage/indexes/position-lists.js';
import { ascending } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Comparator } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import { hashKeyOf, sortOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import type { CompiledExpression } from '../evaluate.js';
import { agreeOn, NO_ROWS } from '../runtime/rows.js';
import { FIRST, LAST } from './key-order.js';
import {
  columnsOfKeys,
  rowReader,
  valueReader,
  type CompiledKey,
  type KeyReader,
} from './key-readers.js';
import { SortedForm } from './sorted-form.js';

/** Finds rows by whole keys: by hashing, or else, if the keys cannot be hashed, in a sorted index. */
export class IndexRules {
  readonly width: number;
  readonly keyOf: KeyReader<IndexedKey>;
  private readonly form: HashedForm | SortedForm;
  /** The key columns, if every key is a plain column and the index is not partial. */
  private readonly columns: readonly number[] | undefined;
  private readonly orders: readonly Comparator<Value>[];

  constructor(
    catalog: Catalog,
    identity: FormIdentity,
    keys: readonly CompiledKey[],
    covers?: CompiledExpression,
  ) {
    const expressions = keys.map(({ expression }) => expression);
    this.width = keys.length;
    this.keyOf = keys.length === 1 ? valueReader(keys[0], covers) : rowReader(keys, covers);
    this.columns = covers ? undefined : columnsOfKeys(keys);
    this.orders = expressions.map((key) => sortOrder(catalog, ascending(key)));
    this.form = areHashable(catalog, expressions)
      ? new HashedForm(identity, keys.length, this.keyOf, keyHasher(catalog, expressions))
      : new SortedForm(
          catalog,
          identity,
          keys.map((key) => ({ ...key, descending: false, nullsFirst: false })),
          covers,
        );
  }

  /** Takes in the heap's new rows, and tells whether the last of them is alone with its key. */
  catchUp(cx: ExecutionContext, heap: Heap): boolean {
    const { form } = this;
    if (form instanceof HashedForm) return heap.index(cx, form).lastAlone === heap.end - 1;
    heap.index(cx, form);
    return false;
  }

  /** True if two rows plainly have the same key. They may have even when this is false. */
  hasSameColumns(a: Row, b: Row): boolean {
    return this.columns !== undefined && agreeOn(a, b, this.columns);
  }

  isSameKey(a: IndexedKey, b: IndexedKey): boolean {
    if (this.width === 1) return a === b || this.orders[0](a, b) === 0;
    return this.orders.every((order, i) => order((a as Row)[i], (b as Row)[i]) === 0);
  }

  hasNull(key: IndexedKey): boolean {
    return this.width === 1 ? key === null : (key as Row).includes(null);
  }

  /** As `versionsWith`, but a key that contains a null matches none. */
  find(cx: ExecutionContext, heap: Heap, key: IndexedKey): readonly Position[] {
    return this.hasNull(key) ? NO_ROWS : this.versionsWith(cx, heap, key);
  }

  /** The versions with a key, oldest first. Some may be invisible, or freed. */
  versionsWith(cx: ExecutionContext, heap: Heap, key: IndexedKey): readonly Position[] {
    const { form } = this;
    if (form instanceof HashedForm)
      return heap.index(cx, form).find(heap, form.hash ? form.hash(key) : key);
    const values = this.width === 1 ? [key] : (key as Row);
    return heap
      .index(cx, form)
      .versionsIn(heap, { from: [...values, FIRST], to: [...values, LAST] });
  }
}

/** Maps equal keys to identical ones. */
type Hasher = (key: IndexedKey) => IndexedKey;

class HashedForm implements IndexForm<ExecutionContext, IndexedKey> {
  constructor(
    readonly identity: FormIdentity,
    private readonly width: number,
    private readonly read: KeyReader<IndexedKey>,
    /** `undefined` if equal keys are identical already. */
    readonly hash: Hasher | undefined,
  ) {}

  keyOf(cx: ExecutionContext, row: Row): IndexedKey | undefined {
    const key = this.read(cx, row);
    return this.hash && key !== undefined ? this.hash(key) : key;
  }

  newIndex(): HashedIndex {
    return new HashedIndex(this.identity, new PositionLists(this.width));
  }
}

export function areHashable(catalog: Catalog, keys: readonly Expression[]): boolean {
  return keys.every(
    (key) =>
      catalog.type(key.type).key &&
      collatorFor(catalog, collationOf(catalog, key))?.deterministic !== false,
  );
}

function keyHasher(catalog: Catalog, keys: readonly Expression[]): Hasher | undefined {
  const parts = keys.map((key) => hashKeyOf(catalog, [key]));
  return parts.some((part) => part) ? hasherOf(parts) : undefined;
}

function hasherOf(parts: readonly ReturnType<typeof hashKeyOf>[]): Hasher {
  const hashed = (value: Value, i: number): Value =>
    value === null ? null : (parts[i]?.(value) ?? value);
  return parts.length === 1 ? (key) => hashed(key, 0) : (key) => (key as Row).map(hashed);
}
