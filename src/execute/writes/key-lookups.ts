import { coerce } from '../../analyze/coerce.js';
import { applyOperator } from '../../analyze/operators.js';
import { areComparedAsTheyAre } from '../../catalog/index-methods.js';
import { orderedLeaves } from '../../catalog/partition-order.js';
import {
  columnIndex,
  type Column,
  type ForeignKey,
  type Index,
  type Table,
} from '../../catalog/relations.js';
import { SqlError } from '../../errors/sql-error.js';
import type { Heap, Position } from '../../storage/heap.js';
import type { IndexedKey } from '../../storage/indexes/hashed.js';
import { ROW_LOCK_MODE } from '../../storage/locks.js';
import { isCommitted, type Snapshot } from '../../storage/snapshot.js';
import type { Transaction } from '../../storage/transaction.js';
import { allOf, columnOf } from '../../tree/build.js';
import type { ColumnReference, Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { formsOf, unlistedIndex } from '../indexes/forms.js';
import type { IndexRules } from '../indexes/index-rules.js';
import type { Location } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { ownerHasAllRights } from './key-statements.js';
import { isLive, lineageOf } from './keys.js';

/** One table's side of a foreign key: where its columns are, and how to find rows by them. */
export interface KeySide {
  readonly table: Table;
  readonly columns: readonly number[];
  /** Gives keys in the referenced columns' types, and in the order of the referenced index. */
  readonly index: IndexRules;
}

/** Both sides of a foreign key, as the tables that hold their rows. */
export interface KeyLookups {
  readonly referencing: readonly KeySide[];
  readonly referenced: readonly KeySide[];
  /** If so, there is no need for `requireOwnersRights`. */
  readonly ownersHaveAllRights: boolean;
}

export const keyLookups = guardedBy((cx, key: ForeignKey): KeyLookups => {
  const { catalog } = cx;
  const child = catalog.get('relation', key.on) as Table;
  const parent = catalog.get('relation', key.target) as Table;
  const indexOrder = (catalog.get('relation', key.index) as Index).keys.map(({ expression }) =>
    key.targetColumns.indexOf((expression as ColumnReference).index),
  );
  const positionsIn = (leaf: Table, whole: Table, columns: readonly number[]): number[] =>
    columns.map((column) => columnIndex(leaf, whole.columns[column].name));
  const referenced = orderedLeaves(catalog, parent).map((table) => {
    const index = catalog
      .indexesOn(table.oid)
      .find((each) => lineageOf(catalog, each).includes(key.index))!;
    return {
      table,
      columns: positionsIn(table, parent, key.targetColumns),
      index: formsOf(cx, index).lookup(cx),
    };
  });
  // Every foreign key has an index of its own on the referencing columns. It is built only if it is
  // ever searched.
  const referencing = orderedLeaves(catalog, child).map((table) => {
    const columns = positionsIn(table, child, key.columns);
    const values = indexOrder.map((i) => columnOf(OWN_ROW, columns[i], table.columns[columns[i]]));
    const keys = indexOrder.map((i, at) =>
      asReferenced(cx, values[at], parent.columns[key.targetColumns[i]]),
    );
    const isExact = allOf(values.map((value, at) => exactnessOf(cx, value, keys[at])));
    const covers =
      isExact && unlessOutOfRange([isExact, ...keys].map((each) => compileExpression(cx, each)));
    const index = unlistedIndex(cx, key.oid, keys, covers);
    return { table, columns, index };
  });
  const ownersHaveAllRights = [child, parent].every((table) => ownerHasAllRights(catalog, table));
  return { referencing, referenced, ownersHaveAllRights };
});

/** Converts a referencing value, so that it hashes and compares as the referenced `column` does. */
function asReferenced(cx: ExecutionContext, value: Expression, column: Column): Expression {
  const type = baseOf(cx.type(column.type)).oid;
  const isInteger = (oid: Oid): boolean =>
    oid === TYPE.int2 || oid === TYPE.int4 || oid === TYPE.int8;
  if (isInteger(type) && isInteger(baseOf(cx.type(value.type)).oid))
    return { ...value, type: TYPE.int8 };
  const converted = coerce(cx, value, type, NO_TYPMOD, 'assignment') ?? value;
  return column.collation
    ? { kind: 'collate', arg: converted, collation: column.collation, type, typmod: NO_TYPMOD }
    : converted;
}

/**
 * Types of one family are compared as they are, so a timestamp of noon equals no date. This is the
 * test that converting `value` lost nothing, or undefined if there is no need for one.
 */
function exactnessOf(
  cx: ExecutionContext,
  value: Expression,
  converted: Expression,
): Expression | undefined {
  const from = baseOf(cx.type(value.type)).oid;
  const isWidened = from === converted.type || converted.type === TYPE.int8;
  if (isWidened || !areComparedAsTheyAre(from, converted.type)) return undefined;
  return applyOperator(cx, ['pg_catalog', '='], value, converted);
}

/** The predicate of an index, which also leaves out a row whose keys the referenced types cannot hold. */
function unlessOutOfRange([isExact, ...keys]: readonly CompiledExpression[]): CompiledExpression {
  return (cx, parameters, row) => {
    try {
      for (const key of keys) key(cx, parameters, row);
      return isExact(cx, parameters, row);
    } catch (error) {
      if (error instanceof SqlError && error.code.startsWith('22')) return false;
      throw error;
    }
  };
}

/** The rows with a key that `snapshot` sees. */
export function rowsWithKey(
  cx: ExecutionContext,
  sides: readonly KeySide[],
  key: IndexedKey,
  snapshot: Snapshot,
): { side: KeySide; location: Location }[] {
  const { transaction } = cx;
  const found: { side: KeySide; location: Location }[] = [];
  for (const side of sides) {
    const heap = transaction.store.heap(side.table);
    for (const position of side.index.find(cx, heap, key))
      if (heap.visibleRow(position, snapshot)) found.push({ side, location: [position, heap] });
  }
  return found;
}

/**
 * Whether a referenced row with the key exists. If so, it is kept from being deleted until this
 * transaction ends.
 */
export function holdReferencedRow(
  cx: ExecutionContext,
  { referenced }: KeyLookups,
  key: IndexedKey,
): boolean {
  const { transaction } = cx;
  const latest = transaction.latestSnapshot();
  for (let side = 0; side < referenced.length; side++) {
    const heap = transaction.store.heap(referenced[side].table);
    const versions = referenced[side].index.find(cx, heap, key);
    for (let i = versions.length - 1; i >= 0; i--) {
      const position = versions[i];
      if (!heap.visibleRow(position, latest)) continue;
      // Under REPEATABLE READ, a key that was committed after the snapshot does not count.
      const mustBeInSnapshot = transaction.isRepeatable && isCommitted(heap.madeAt(position));
      if (mustBeInSnapshot && !isAnyVisible(heap, versions, cx.snapshot)) return false;
      // Another transaction's update is no obstacle if it kept the key.
      const rival = transaction.rivalAt(heap.removedAt(position));
      const successor = rival && successorBy(rival, heap, versions.slice(i + 1));
      if (successor === undefined)
        transaction.claimRow(heap, position, ROW_LOCK_MODE['key share'], latest.command);
      transaction.lockRow(heap, position, ROW_LOCK_MODE['key share']);
      if (successor !== undefined) transaction.lockRow(heap, successor, ROW_LOCK_MODE['key share']);
      return true;
    }
  }
  return false;
}

function isAnyVisible(heap: Heap, versions: readonly Position[], snapshot: Snapshot): boolean {
  return versions.some((position) => heap.visibleRow(position, snapshot));
}

function successorBy(
  rival: Transaction,
  heap: Heap,
  later: readonly Position[],
): Position | undefined {
  return later.find((position) => isLive(heap, position) && rival.owns(heap.madeAt(position)));
}

/** The entry for `table`, which must be among `sides`. */
export function sideOf(sides: readonly KeySide[], table: Oid): KeySide {
  let position = 0;
  while (sides[position].table.oid !== table) position++;
  return sides[position];
}
