import { fullName } from '../../catalog/namespace.js';
import { permissionDenied } from '../../catalog/privileges.js';
import type { Index, MaterializedView } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { CreateTableAsStmt, RefreshMatViewStmt } from '../../syntax/parse-tree.js';
import type { Query } from '../../tree/query.js';
import { findExpression, instantiate } from '../../tree/walk.js';
import { RecordValue, type Row, type Shape } from '../../types/value.js';
import { amend } from '../catalog-edits.js';
import { buildIndex } from '../indexes/build.js';
import { notA } from '../kinds.js';
import { lookupRelation } from '../lookup.js';
import { mayMaintain } from '../maintenance/targets.js';
import { requireFreeRelationName, skipsExistingRelation } from '../naming.js';
import { createRelation, placeRelation } from '../relations/new-relation.js';
import {
  analyzeInner,
  filledWith,
  intoColumns,
  intoOptions,
  resultOf,
  type QueryRunner,
} from '../relations/query-results.js';
import { replaceRows } from '../relations/rows.js';
import { keyColumn } from '../relations/stored-expressions.js';
import { runRestricted } from '../restricted-operations.js';
import { modifiesData, readsTemporaryRelation } from './views.js';

export function createMaterializedView(
  cx: ExecutionContext,
  node: CreateTableAsStmt,
  invocation: Invocation,
  rowsOf: QueryRunner,
): Outcome | string {
  const into = node.into;
  const query = analyzeInner(cx, node.query, invocation) as Query;
  const refusal = (message: string): SqlError =>
    sqlError('feature_not_supported', `materialized views ${message}`);
  if (modifiesData(query)) throw refusal('must not use data-modifying statements in WITH');
  if (readsTemporaryRelation(cx, query)) throw refusal('must not use temporary tables or views');
  if (findExpression(query, ({ kind }) => kind === 'parameter', true))
    throw refusal('may not be defined using bound parameters');
  if (into.rel.relpersistence === 'u') throw refusal('cannot be unlogged');
  const place = placeRelation(cx, into.rel);
  if (skipsExistingRelation(cx, node.if_not_exists, place)) return 'CREATE MATERIALIZED VIEW';
  requireFreeRelationName(cx, place.schema, place.name);
  const view = createRelation(cx, place, intoColumns(cx, into, query), {
    variant: 'materializedView',
    query: instantiate(query),
    storage: cx.newOid(),
    populated: !into.skipData,
    options: intoOptions(into),
  });
  return into.skipData
    ? 'CREATE MATERIALIZED VIEW'
    : filledWith(cx, view, contentsOf(cx, view, rowsOf));
}

function contentsOf(
  cx: ExecutionContext,
  view: MaterializedView,
  rowsOf: QueryRunner = resultOf,
): Row[] {
  return runRestricted(cx, view, () => rowsOf(cx, instantiate(view.query)));
}

export function refreshMaterializedView(cx: ExecutionContext, node: RefreshMatViewStmt): string {
  const view = lookupRelation(cx, node.relation);
  if (view.variant !== 'table' && view.variant !== 'materializedView')
    throw notA(view, 'table or materialized view');
  if (!mayMaintain(cx, view)) throw permissionDenied(view);
  if (view.variant !== 'materializedView')
    throw sqlError('feature_not_supported', `"${view.name}" is not a materialized view`);
  cx.transaction.lockRelation(
    view,
    node.concurrent ? LOCK_MODE.exclusive : LOCK_MODE.accessExclusive,
  );
  if (node.concurrent) requireConcurrentlyRefreshable(cx, view, node);
  const rows = node.skipData ? [] : contentsOf(cx, view);
  if (node.concurrent) forbidDuplicateRows(cx, view, rows);
  amend(cx, replaceRows(cx, view, rows), { populated: !node.skipData });
  for (const index of cx.catalog.indexesOn(view.oid)) buildIndex(cx, index);
  return 'REFRESH MATERIALIZED VIEW';
}

function requireConcurrentlyRefreshable(
  cx: ExecutionContext,
  view: MaterializedView,
  node: RefreshMatViewStmt,
): void {
  if (!view.populated)
    throw sqlError(
      'feature_not_supported',
      'CONCURRENTLY cannot be used when the materialized view is not populated',
    );
  if (node.skipData)
    throw sqlError('syntax_error', 'CONCURRENTLY and WITH NO DATA options cannot be used together');
  const identifiesRows = ({ unique, predicate, keys }: Index): boolean =>
    unique && !predicate && keys.every(({ expression }) => keyColumn(expression) !== undefined);
  if (cx.catalog.indexesOn(view.oid).some(identifiesRows)) return;
  throw sqlError(
    'object_not_in_prerequisite_state',
    `cannot refresh materialized view "${fullName(cx, view)}" concurrently`,
    {
      hint: 'Create a unique index with no WHERE clause on one or more columns of the materialized view.',
    },
  );
}

function forbidDuplicateRows(
  cx: ExecutionContext,
  view: MaterializedView,
  rows: readonly Row[],
): void {
  const type = cx.type(view.rowType!);
  const seen = new Set<string>();
  for (const row of rows.filter((each) => !each.includes(null))) {
    const text = type.format(new RecordValue(type as Shape, row), cx);
    if (seen.has(text))
      throw sqlError(
        'cardinality_violation',
        `new data for materialized view "${view.name}" contains duplicate rows without any null columns`,
        { detail: `Row: ${text}` },
      );
    seen.add(text);
  }
}
