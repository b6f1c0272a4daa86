import { coerceToBoolean } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import { ownColumnsIn, readsWholeRow } from '../../catalog/references.js';
import { liveColumns, relationNoun, type Relation, type Table } from '../../catalog/relations.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { insertRows, requireWritableTransaction } from '../../execute/writes/api.js';
import { isRowSecurityActive } from '../../plan/rewrite/policies.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { CopyStmt, Node } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { isPartitioned } from '../kinds.js';
import { forbidSystemCatalog } from '../lookup.js';
import { notify } from '../notices.js';
import { LastSavepoint } from '../transaction-block.js';
import { chosenColumns, copyTarget } from './columns.js';
import { copyOptions } from './options.js';
import { RowReader } from './row-reader.js';

/**
 * Thrown once COPY FROM STDIN is known to be valid. The caller fetches the data and runs the
 * statement again.
 */
export class CopyInputNeeded {
  constructor(readonly columnCount: number) {}
}

export function copyFrom(cx: ExecutionContext, node: CopyStmt, invocation: Invocation): Outcome {
  const { relation, positions } = copyTarget(cx, node);
  cx.transaction.lockRelation(relation, LOCK_MODE.rowExclusive);
  const filter = node.whereClause && analyzeFilter(cx, relation, node.whereClause);
  if (isRowSecurityActive(cx.catalog, relation, cx.currentRole)) {
    throw sqlError('feature_not_supported', 'COPY FROM not supported with row-level security', {
      hint: 'Use INSERT statements instead.',
    });
  }
  if (relation.persistence !== 'temporary') requireWritableTransaction(cx, 'COPY FROM');
  const options = copyOptions(cx, node);
  chosenColumns('FORCE_NOT_NULL', options.forceNotNull, relation.columns, positions, relation.name);
  chosenColumns('FORCE_NULL', options.forceNull, relation.columns, positions, relation.name);
  const data = node.filename === undefined ? invocation.copyInput : cx.files!.read(node.filename);
  if (data === undefined) throw new CopyInputNeeded(positions.length);
  requireCopyableInto(cx, relation);
  if (options.freeze) requireFreezable(cx, relation as Table);
  const reader = new RowReader(cx, relation, positions, options, data);
  const count = insertAll(cx, relation, positions, reader, filter);
  if (reader.skipped > 0 && options.verbosity !== 'silent') {
    notify(
      cx,
      `${reader.skipped} ${reader.skipped === 1 ? 'row was' : 'rows were'} skipped due to data type incompatibility`,
    );
  }
  return { tag: `COPY ${count}`, count };
}

function insertAll(
  cx: ExecutionContext,
  relation: Relation,
  positions: number[],
  reader: RowReader,
  filter: Expression | undefined,
): number {
  try {
    return insertRows(cx, relation, positions, reader.rows(), { filter });
  } catch (error) {
    // PostgreSQL checks indexes a batch at a time, when it no longer has the line's text.
    const isConflict =
      error instanceof SqlError &&
      (error.is('unique_violation') || error.is('exclusion_violation'));
    const isBatched = !cx.catalog
      .triggersOn(relation.oid)
      .some(
        ({ timing, level, events }) =>
          timing !== 'AFTER' && level === 'ROW' && events.includes('INSERT'),
      );
    if (isConflict && isBatched) reader.line = undefined;
    throw error;
  }
}

function analyzeFilter(cx: ExecutionContext, relation: Relation, node: Node): Expression {
  const filter = coerceToBoolean(
    cx,
    analyzeExpression(cx, node, { clause: 'COPY WHERE', relation }),
    'WHERE',
  );
  const generated = (readsWholeRow(filter) ? liveColumns(relation) : ownColumnsIn(filter))
    .map((position) => relation.columns[position])
    .find((column) => column?.generated);
  if (generated) {
    throw sqlError(
      'invalid_column_reference',
      'generated columns are not supported in COPY FROM WHERE conditions',
      {
        detail: `Column "${generated.name}" is a generated column.`,
      },
    );
  }
  return filter;
}

function requireCopyableInto(cx: ExecutionContext, relation: Relation): void {
  forbidSystemCatalog(cx, relation);
  const isIntercepted = cx.catalog
    .triggersOn(relation.oid)
    .some(({ timing, events }) => timing === 'INSTEAD OF' && events.includes('INSERT'));
  if (relation.variant === 'table' || isIntercepted) return;
  throw sqlError(
    'wrong_object_type',
    `cannot copy to ${relationNoun(relation)} "${relation.name}"`,
    {
      hint:
        relation.variant === 'view'
          ? 'To enable copying to a view, provide an INSTEAD OF INSERT trigger.'
          : undefined,
    },
  );
}

function requireFreezable(cx: ExecutionContext, table: Table): void {
  if (isPartitioned(table))
    throw sqlError('feature_not_supported', 'cannot perform COPY FREEZE on a partitioned table');
  const earlier = cx.state(LastSavepoint).catalog ?? cx.transaction.store.catalog;
  if ((earlier.find('relation', table.oid) as Table | undefined)?.storage === table.storage) {
    const message =
      'cannot perform COPY FREEZE because the table was not created or truncated in the current subtransaction';
    throw sqlError('object_not_in_prerequisite_state', message);
  }
}
