/* What commands need of the write path. */

import type { ForeignKey, Index, Relation, Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Expression } from '../../tree/expression.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression } from '../evaluate.js';
import { EntryLimit } from '../indexes/entry-size.js';
import { formsOf } from '../indexes/forms.js';
import { NO_ROWS } from '../runtime/rows.js';
import { DeferredEvents } from './deferred.js';
import { Reference } from './foreign-keys.js';
import { keyLookups } from './key-lookups.js';
import { hasExpressions, isKey, KeyRule } from './keys.js';
import { overOwnRow } from './own-row.js';
import { partitionTest } from './partitions.js';
import { rowFiller } from './row-filler.js';
import { withWrites } from './scope.js';
import { tableRules } from './table-rules.js';
import { fireStatementTriggers } from './triggers.js';
import { plainWritePlan } from './write-plan.js';

export function requireWritableTransaction(cx: ExecutionContext, command: string): void {
  if (cx.transaction.readOnly)
    throw sqlError(
      'read_only_sql_transaction',
      `cannot execute ${command} in a read-only transaction`,
    );
}

/**
 * Inserts as COPY does. Each row has values for `columns`, and the filter sees the whole row as
 * OWN_ROW.
 */
export function insertRows(
  cx: ExecutionContext,
  relation: Relation,
  columns: readonly number[],
  rows: Iterable<Row>,
  { filter, onRowsEnd }: InsertOptions = {},
): number {
  const plan = { ...plainWritePlan(cx, relation, ['INSERT'], []), supplied: columns };
  const fill = rowFiller(cx, relation, columns, 'COPY');
  const passes = filter && compileExpression(cx, overOwnRow(cx.catalog, filter, relation));
  return withWrites(cx, (scope) => {
    const writer = scope.begin(plan);
    let count = 0;
    for (const values of rows) {
      cx.tick();
      const row = fill(cx, values);
      if (passes && !passes(cx, NO_ROWS, row)) continue;
      const stored = writer.insert(row);
      if (stored !== null) count++;
    }
    onRowsEnd?.();
    writer.end();
    return count;
  });
}

export interface InsertOptions {
  readonly filter?: Expression;
  /** Runs before the AFTER triggers do. */
  readonly onRowsEnd?: () => void;
}

/** Checks a new index against the rows that its table already has. */
export function validateIndex(cx: ExecutionContext, index: Index): void {
  const table = cx.catalog.get('relation', index.table);
  if (table.variant !== 'table' && table.variant !== 'materializedView') return;
  const heap = cx.transaction.store.heap(table);
  heap.dropIndex(index.oid);
  const limit = EntryLimit.of(cx, index);
  if (!limit && !isKey(index) && !hasExpressions(index)) return;
  const forms = formsOf(cx, index);
  const snapshot = cx.transaction.latestSnapshot();
  if (limit || hasExpressions(index)) {
    for (const [row, position] of heap.scan(snapshot)) {
      if (hasExpressions(index)) forms.admit(cx, heap, row);
      limit?.check(cx, row, position);
    }
  }
  if (!isKey(index)) return;
  const rule = new KeyRule(cx, index);
  for (const [row, position] of heap.scan(snapshot)) {
    const other = rule.findConflict(cx, heap, row, position);
    if (other !== undefined) throw rule.violation(cx, row, heap.existingRow(other), true);
  }
}

export function validateForeignKey(cx: ExecutionContext, key: ForeignKey): void {
  const reference = new Reference(key);
  for (const { table } of keyLookups(cx, key).referencing) {
    for (const [row] of cx.transaction.store.heap(table).scan(cx.transaction.latestSnapshot()))
      reference.check(cx, table.oid, row);
  }
}

export function fireTruncateTriggers(
  cx: ExecutionContext,
  table: Relation,
  timing: 'BEFORE' | 'AFTER',
): void {
  const { beforeStatement, afterStatement } = tableRules(cx, table).triggers.TRUNCATE;
  fireStatementTriggers(cx, timing === 'BEFORE' ? beforeStatement : afterStatement, 'TRUNCATE', []);
}

/** The partition must already be attached in `cx.catalog`. */
export function partitionAccepts(cx: ExecutionContext, partition: Table): (row: Row) => boolean {
  const isInBounds = partitionTest(cx, partition);
  return (row) => isInBounds(cx, row);
}

/** For DDL that would pull a table out from under a running query or a waiting trigger. */
export function requireNoPendingTriggers(
  cx: ExecutionContext,
  { oid, name }: Relation,
  command: string,
): void {
  const isInUse =
    cx.transaction.cursors.isReading(oid) ||
    cx.activeRelations.some((relations) => relations.some(([each]) => each.oid === oid));
  const refusal = (reason: string): SqlError =>
    sqlError('object_in_use', `cannot ${command} "${name}" because ${reason}`);
  if (isInUse) throw refusal('it is being used by active queries in this session');
  if (cx.state(DeferredEvents).hasEventsFor(oid)) throw refusal('it has pending trigger events');
}
