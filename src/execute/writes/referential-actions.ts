/* What a foreign key does when a row that it references is updated or deleted. */

import { coerce } from '../../analyze/coerce.js';
import { rowMapper } from '../../catalog/partitions.js';
import type {
  Column,
  ForeignKey,
  ReferentialAction,
  Relation,
  Table,
} from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { defaultOf, nullFor } from '../../plan/rewrite/defaults.js';
import type { IndexedKey } from '../../storage/indexes/hashed.js';
import { LOCK_MODE, ROW_LOCK_MODE } from '../../storage/locks.js';
import { parameterOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { isIdentical } from '../../types/text-io.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { agreeOn, NO_ROWS } from '../runtime/rows.js';
import { guardedBy } from '../sharing/guarded.js';
import { describeKey, type Reference } from './foreign-keys.js';
import { rowsWithKey, sideOf, type KeySide } from './key-lookups.js';
import { asKeyStatement, assignedColumns, requireOwnersRights } from './key-statements.js';
import { tableFields } from './messages.js';
import type { QueuedEvent, WriteScope } from './scope.js';
import { plainWritePlan, type WritePlan } from './write-plan.js';

/** A referenced row whose key is gone. */
interface KeyChange {
  readonly reference: Reference;
  readonly action: ReferentialAction;
  readonly side: KeySide;
  readonly old: Row;
  /** Null if the row was deleted. */
  readonly row: Row | null;
  /** Whether an update took the row to another partition. */
  readonly moved: boolean;
}

/**
 * The action to queue for a referenced row of `leaf` that was deleted, or updated to `row`.
 * `undefined` if no referencing row can be affected.
 */
export function actionEvent(
  cx: ExecutionContext,
  reference: Reference,
  leaf: Table,
  old: Row,
  row: Row | null,
  moved: boolean,
): QueuedEvent | undefined {
  const side = sideOf(reference.lookups.get(cx).referenced, leaf.oid);
  if (row !== null && agreeOn(old, row, side.columns)) return undefined;
  const action = row ? reference.key.onUpdate : reference.key.onDelete;
  return changeEvent(cx, { reference, action, side, old, row, moved });
}

function changeEvent(cx: ExecutionContext, change: KeyChange): QueuedEvent | undefined {
  const { reference, action, side, old, row } = change;
  if (side.columns.some((column) => old[column] === null)) return undefined;
  if (row && hasIdenticalKey(cx, side, old, row)) return undefined;
  return {
    relation: side.table.oid,
    // Only NO ACTION can be deferred.
    constraint: action === 'no action' ? reference.key : undefined,
    run: (current, scope) => act(current, scope, change),
  };
}

function hasIdenticalKey(
  cx: ExecutionContext,
  { table, columns }: KeySide,
  old: Row,
  row: Row,
): boolean {
  return columns.every(
    (column) =>
      Object.is(old[column], row[column]) ||
      isIdentical(cx.type(table.columns[column].type), old[column], row[column], cx),
  );
}

function act(cx: ExecutionContext, scope: WriteScope, change: KeyChange): void {
  const { reference, action, side, old } = change;
  const lookups = reference.lookups.get(cx);
  const key = side.index.keyOf(cx, old)!;
  if (action !== 'no action' && action !== 'restrict') changeReferrers(cx, scope, change, key);
  // SET DEFAULT goes on, because the default may be the very key that is gone.
  if (action === 'cascade' || action === 'set null') return;
  const latest = cx.transaction.latestSnapshot();
  // Except under RESTRICT, another row may have taken the key over.
  if (action !== 'restrict') {
    if (!lookups.ownersHaveAllRights) requireOwnersRights(cx, reference.key, 'find referenced');
    if (rowsWithKey(cx, lookups.referenced, key, latest).length > 0) return;
  }
  if (!lookups.ownersHaveAllRights) requireOwnersRights(cx, reference.key, 'find referencing');
  const [referrer] = rowsWithKey(cx, lookups.referencing, key, latest);
  if (!referrer) return;
  // If another transaction is removing the referrer, this waits for it instead of failing.
  const [position, heap] = referrer.location;
  cx.transaction.claimRow(heap, position, ROW_LOCK_MODE['key share'], latest.command);
  throw stillReferenced(cx, change);
}

/**
 * Changes the rows that refer to `key`. As in PostgreSQL, this is a statement that a trigger runs, as
 * the owner of their table.
 */
function changeReferrers(
  cx: ExecutionContext,
  scope: WriteScope,
  { reference, action, side, row }: KeyChange,
  key: IndexedKey,
): void {
  const newKey = row && side.columns.map((column) => row[column]);
  const child = cx.catalog.get('relation', reference.key.on);
  const { plan, columns, values } = row ? onUpdate(cx, reference.key) : onDelete(cx, reference.key);
  const changed = (old: Row): Row =>
    old.map((value, i) =>
      columns.includes(i) ? values[columns.indexOf(i)](cx, newKey ?? NO_ROWS) : value,
    );
  const write = (): void => {
    cx.transaction.lockRelation(child, LOCK_MODE.rowExclusive);
    const snapshot = cx.transaction.latestSnapshot();
    const writer = scope.begin(plan, snapshot);
    for (const referrer of rowsWithKey(cx, reference.lookups.get(cx).referencing, key, snapshot)) {
      const { location } = referrer;
      const { table } = referrer.side;
      const stored = location[1].row(location[0]);
      if (!stored) continue;
      const old = table.oid === child.oid ? stored : rowMapper(table, child)(stored);
      if (action === 'cascade' && !row) writer.delete(location, old);
      else writer.update(location, old, changed(old));
    }
    writer.end();
  };
  const kind = row ? 'on update' : 'on delete';
  if (!reference.lookups.get(cx).ownersHaveAllRights) requireOwnersRights(cx, reference.key, kind);
  cx.triggerDepth++;
  try {
    asKeyStatement(cx, reference.key, kind, () => scope.asRole(child.owner, write));
  } finally {
    cx.triggerDepth--;
  }
}

function stillReferenced(cx: ExecutionContext, change: KeyChange): SqlError {
  const { key } = change.reference;
  const { table, columns } = change.side;
  const isRestrict = change.action === 'restrict';
  const child = cx.catalog.get('relation', key.on);
  const partitionName = change.moved
    ? undefined
    : key.targetPartitions?.find(({ partition }) => partition === table.oid)?.name;
  const name = partitionName ?? key.name;
  const parent = partitionName ? table : cx.catalog.get('relation', key.target);
  const broken = `${isRestrict ? 'RESTRICT setting of ' : ''}foreign key constraint "${name}"`;
  const detail = `Key ${describeKey(cx, table, columns, change.old)}is ${isRestrict ? '' : 'still '}referenced from table "${child.name}".`;
  const message = `update or delete on table "${parent.name}" violates ${broken} on table "${child.name}"`;
  const condition = isRestrict ? 'restrict_violation' : 'foreign_key_violation';
  return sqlError(condition, message, tableFields(cx, child, name, detail));
}

/** For a row that changes partition while `key` references a table between it and the root. */
export function cannotMove(cx: ExecutionContext, key: ForeignKey, root: Relation): SqlError {
  const { name } = cx.catalog.get('relation', key.target);
  const message =
    'cannot move tuple across partitions when a non-root ancestor of the source partition is directly referenced in a foreign key';
  return sqlError('feature_not_supported', message, {
    detail: `A foreign key points to ancestor "${name}" but not the root ancestor "${root.name}".`,
    hint: `Consider defining the foreign key on table "${root.name}".`,
  });
}

/**
 * How CASCADE, SET NULL or SET DEFAULT changes a referencing row. `values` get the referenced row's
 * new key as parameters.
 */
interface ActionPlan {
  readonly plan: WritePlan;
  readonly columns: readonly number[];
  readonly values: readonly CompiledExpression[];
}

function planAction(
  cx: ExecutionContext,
  key: ForeignKey,
  action: ReferentialAction,
  columns: readonly number[],
): ActionPlan {
  const { catalog } = cx;
  const child = catalog.get('relation', key.on);
  const parent = catalog.get('relation', key.target);
  const valueFor = (column: Column, i: number): Expression => {
    if (action === 'cascade') {
      const newValue = parameterOf(i, parent.columns[key.targetColumns[i]].type);
      return coerce(cx, newValue, column.type, column.typmod, 'plpgsql')!;
    }
    return (action === 'set default' && defaultOf(catalog, column)) || nullFor(catalog, column);
  };
  const values = columns.map((index, i) =>
    compileExpression(cx, valueFor(child.columns[index], i)),
  );
  return {
    plan: plainWritePlan(cx, child, [columns.length > 0 ? 'UPDATE' : 'DELETE'], columns),
    columns,
    values,
  };
}

const onUpdate = guardedBy((cx, key: ForeignKey) => planAction(cx, key, key.onUpdate, key.columns));

const onDelete = guardedBy((cx, key: ForeignKey) =>
  planAction(cx, key, key.onDelete, assignedColumns(key, 'on delete')),
);
