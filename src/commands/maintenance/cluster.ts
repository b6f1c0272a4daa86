import { schemaName } from '../../catalog/namespace.js';
import { permissionDenied } from '../../catalog/privileges.js';
import {
  relationNoun,
  type Index,
  type MaterializedView,
  type Relation,
  type Table,
} from '../../catalog/relations.js';
import { withContext } from '../../errors/frame.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import type { ClusterStmt, RangeVar, ReindexStmt } from '../../syntax/nodes.js';
import { orderOf } from '../../types/ordering.js';
import { NO_TYPMOD } from '../../types/type.js';
import { indexOfTable } from '../alter-table/properties.js';
import { requireOwner } from '../creation.js';
import { amend, classOf, isPartitioned, lookupRelation, notA, tableAt } from '../lookup.js';
import { notify } from '../notices.js';
import { schemaCalled } from '../objects/addresses.js';
import { databaseObject } from '../objects/facilities.js';
import { optionFlag, optionText } from '../option-values.js';
import { runRestricted } from '../restricted-operations.js';
import { compileOverRow, replaceRows, rowsOf } from '../tables/rows.js';
import { checkTablespace } from '../tables/storage-options.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { maintenanceOptions, mayMaintain } from './vacuum.js';

function maintainedTable(cx: ExecutionContext, name: RangeVar): Table | MaterializedView {
  const relation = lookupRelation(cx, name);
  if (!['table', 'materialized view'].includes(relationNoun(relation)))
    throw notA(relation, 'table or materialized view');
  if (!mayMaintain(cx, relation)) throw permissionDenied(relation);
  return relation as Table | MaterializedView;
}

export function cluster(cx: ExecutionContext, node: ClusterStmt, invocation: Invocation): string {
  maintenanceOptions('CLUSTER', node.params, ['verbose']);
  const table = node.relation && maintainedTable(cx, node.relation);
  if (!table || isPartitioned(table)) forbidInTransactionBlock(cx, invocation, 'CLUSTER');
  if (!table) {
    for (const index of cx.catalog.allOwn('relation'))
      if (index.variant === 'index' && index.clustered && mayMaintain(cx, tableAt(cx, index.table)))
        sortRowsBy(cx, index);
    return 'CLUSTER';
  }
  const name =
    node.indexname ?? cx.catalog.indexesOn(table.oid).find(({ clustered }) => clustered)?.name;
  if (name === undefined)
    throw sqlError(
      'undefined_object',
      `there is no previously clustered index for table "${table.name}"`,
    );
  sortRowsBy(cx, clusterIndex(cx, table, name));
  return 'CLUSTER';
}

/** A scan gives rows in the order they are stored, so this much of CLUSTER can be seen. */
function sortRowsBy(cx: ExecutionContext, index: Index): void {
  const table = tableAt(cx, index.table);
  cx.transaction.lockRelation(table, LOCK_MODE.accessExclusive);
  requireNoPendingTriggers(cx, table, 'CLUSTER');
  for (const partition of cx.catalog.partitionsOf(table.oid)) {
    for (const part of cx.catalog.indexesOn(partition.oid))
      if (part.parent === index.oid) sortRowsBy(cx, part);
  }
  if (isPartitioned(table)) return;
  markClustered(cx, table, index.name);
  if (index.method !== 'btree') return;
  const readers = index.keys.map(({ expression }) => compileOverRow(cx, table, expression));
  const orders = index.keys.map(({ expression }) => orderOf(cx.type(expression.type)));
  const entries = runRestricted(cx, table, () =>
    Array.from(rowsOf(cx, table), (row) => ({ row, key: readers.map((read) => read(row)) })),
  );
  entries.sort((a, b) => {
    for (const [at, { descending, nullsFirst }] of index.keys.entries()) {
      const [x, y] = [a.key[at], b.key[at]];
      const order =
        x === null || y === null
          ? (Number(x === null) - Number(y === null)) * (nullsFirst ? -1 : 1)
          : orders[at](x, y) * (descending ? -1 : 1);
      if (order !== 0) return order;
    }
    return 0;
  });
  replaceRows(
    cx,
    table,
    entries.map(({ row }) => row),
  );
}

function clusterIndex(cx: ExecutionContext, table: Relation, name: string): Index {
  const index = indexOfTable(cx, table, name);
  if (index.method !== 'btree' && index.method !== 'gist') {
    throw sqlError(
      'feature_not_supported',
      `cannot cluster on index "${name}" because access method does not support clustering`,
    );
  }
  if (index.predicate)
    throw sqlError('feature_not_supported', `cannot cluster on partial index "${name}"`);
  if (index.invalid)
    throw sqlError('feature_not_supported', `cannot cluster on invalid index "${name}"`);
  return index;
}

export function markClustered(
  cx: ExecutionContext,
  table: Relation,
  name: string | undefined,
): void {
  const chosen = name === undefined ? undefined : clusterIndex(cx, table, name);
  if (isPartitioned(table))
    throw sqlError('feature_not_supported', 'cannot mark index clustered in partitioned table');
  for (const index of cx.catalog.indexesOn(table.oid))
    amend(cx, index, { clustered: index.oid === chosen?.oid });
}

/** Indexes here never need rebuilding, so all that shows is a new `relfilenode`. */
export function reindex(cx: ExecutionContext, node: ReindexStmt, invocation: Invocation): string {
  const options = maintenanceOptions('REINDEX', node.params, [
    'verbose',
    'concurrently',
    'tablespace',
  ]);
  const isConcurrent = optionFlag(options.get('concurrently'));
  if (isConcurrent) forbidInTransactionBlock(cx, invocation, 'REINDEX CONCURRENTLY');
  if (options.has('tablespace')) checkTablespace(optionText(options.get('tablespace')!));
  const scope = node.kind!.slice('REINDEX_OBJECT_'.length);
  if (!node.relation) {
    forbidInTransactionBlock(cx, invocation, `REINDEX ${scope}`);
    if (scope === 'SYSTEM' && isConcurrent)
      throw sqlError('feature_not_supported', 'cannot reindex system catalogs concurrently');
    if (scope !== 'SCHEMA' && (node.name ?? cx.databaseName) !== cx.databaseName) {
      throw sqlError('feature_not_supported', 'can only reindex the currently open database');
    }
    requireOwner(cx, scope === 'SCHEMA' ? schemaCalled(cx, node.name!) : databaseObject(cx));
    return 'REINDEX';
  }
  const relation =
    scope === 'INDEX' ? lookupRelation(cx, node.relation) : maintainedTable(cx, node.relation);
  if (isConcurrent && relation.variant === 'systemView')
    throw sqlError('feature_not_supported', 'cannot reindex system catalogs concurrently');
  if (scope === 'INDEX') {
    if (relation.variant !== 'index') throw notA(relation, 'index');
    if (!mayMaintain(cx, tableAt(cx, relation.table))) throw permissionDenied(relation);
  }
  if (classOf(cx, relation).startsWith('partitioned')) {
    const context = `while reindexing partitioned ${relationNoun(relation)} "${schemaName(cx, relation.schema)}.${relation.name}"`;
    withContext(
      cx,
      () => context,
      () => forbidInTransactionBlock(cx, invocation, `REINDEX ${scope}`),
    );
  } else if (
    relation.variant !== 'index' &&
    relation.variant !== 'systemView' &&
    cx.catalog.indexesOn(relation.oid).length === 0 &&
    !hasLongValues(cx, relation)
  ) {
    notify(
      cx,
      `table "${relation.name}" has no indexes ${isConcurrent ? 'that can be reindexed concurrently' : 'to reindex'}`,
    );
  }
  for (const index of relation.variant === 'index'
    ? [relation]
    : cx.catalog.indexesOn(relation.oid))
    renewFile(cx, index, isConcurrent ? LOCK_MODE.shareUpdateExclusive : LOCK_MODE.share);
  return 'REINDEX';
}

function renewFile(cx: ExecutionContext, index: Index, mode: LockMode): void {
  const table = tableAt(cx, index.table);
  cx.transaction.lockRelation(table, mode);
  amend(cx, index, { fileNode: cx.newOid() });
  for (const partition of cx.catalog.partitionsOf(table.oid))
    for (const part of cx.catalog.indexesOn(partition.oid))
      if (part.parent === index.oid) renewFile(cx, part, mode);
}

/** PostgreSQL keeps these in a side table, which has an index of its own. */
function hasLongValues(cx: ExecutionContext, relation: Relation): boolean {
  return relation.columns.some(
    ({ type, typmod }) => cx.type(type).length === -1 && typmod === NO_TYPMOD,
  );
}
