import { valueOrder } from '../../catalog/expression-collations.js';
import type { Index, Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { ClusterStmt } from '../../syntax/parse-tree.js';
import { amend } from '../catalog-edits.js';
import { isPartitioned } from '../kinds.js';
import { tableAt } from '../lookup.js';
import { indexOfTable } from '../relations/parts.js';
import { compileOverRow, replaceRows, rowsOf } from '../relations/rows.js';
import { runRestricted } from '../restricted-operations.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { maintainedTable, maintenanceOptions, mayMaintain } from './targets.js';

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

/** A scan returns rows in their stored order, so users can see that CLUSTER has sorted them. */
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
  const orders = index.keys.map(({ expression }) => valueOrder(cx.catalog, expression));
  const entries = runRestricted(cx, table, () =>
    Array.from(rowsOf(cx, table), (row) => ({ row, key: readers.map((read) => read(row)) })),
  );
  entries.sort((a, b) => {
    for (const [at, { descending, nullsFirst }] of index.keys.entries()) {
      const x = a.key[at];
      const y = b.key[at];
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
