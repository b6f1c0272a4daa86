import { schemaName } from '../../catalog/namespace.js';
import { permissionDenied } from '../../catalog/privileges.js';
import { relationNoun, type Index, type Relation } from '../../catalog/relations.js';
import { withContext } from '../../errors/frame.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { hasExpressions } from '../../execute/writes/keys.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import type { ReindexStmt } from '../../syntax/parse-tree.js';
import { NO_TYPMOD } from '../../types/type.js';
import { databaseObject } from '../access/facilities.js';
import { requireOwner } from '../access/ownership.js';
import { amend } from '../catalog-edits.js';
import { buildIndex } from '../indexes/build.js';
import { classOf, notA } from '../kinds.js';
import { lookupRelation, schemaCalled, tableAt } from '../lookup.js';
import { notify } from '../notices.js';
import { optionFlag, optionText } from '../option-values.js';
import { checkTablespace } from '../relations/storage-options.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { maintainedTable, maintenanceOptions, mayMaintain } from './targets.js';

/** Rebuilding matters only for an index that calls a function which has been changed since. */
export function reindex(cx: ExecutionContext, node: ReindexStmt, invocation: Invocation): string {
  const options = maintenanceOptions('REINDEX', node.params, [
    'verbose',
    'concurrently',
    'tablespace',
  ]);
  const isConcurrent = optionFlag(options.get('concurrently'));
  if (isConcurrent) forbidInTransactionBlock(cx, invocation, 'REINDEX CONCURRENTLY');
  const tablespace = options.get('tablespace');
  if (tablespace) checkTablespace(optionText(tablespace));
  const scope = node.kind.slice('REINDEX_OBJECT_'.length);
  if (!node.relation) {
    forbidInTransactionBlock(cx, invocation, `REINDEX ${scope}`);
    if (scope === 'SYSTEM' && isConcurrent)
      throw sqlError('feature_not_supported', 'cannot reindex system catalogs concurrently');
    if (scope !== 'SCHEMA' && (node.name ?? cx.databaseName) !== cx.databaseName) {
      throw sqlError('feature_not_supported', 'can only reindex the currently open database');
    }
    requireOwner(cx, scope === 'SCHEMA' ? schemaCalled(cx, node.name!) : databaseObject(cx));
    const schema = scope === 'SCHEMA' ? schemaCalled(cx, node.name!).oid : undefined;
    for (const index of scope === 'SYSTEM' ? [] : cx.catalog.allOwn('relation')) {
      const isInScope = index.variant === 'index' && index.schema === (schema ?? index.schema);
      if (isInScope && index.parent === undefined && hasExpressions(index))
        renewFile(cx, index, LOCK_MODE.share);
    }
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
  const indexes = relation.variant === 'index' ? [relation] : cx.catalog.indexesOn(relation.oid);
  const mode = isConcurrent ? LOCK_MODE.shareUpdateExclusive : LOCK_MODE.share;
  for (const index of indexes) renewFile(cx, index, mode);
  return 'REINDEX';
}

function renewFile(cx: ExecutionContext, index: Index, mode: LockMode): void {
  const table = tableAt(cx, index.table);
  cx.transaction.lockRelation(table, mode);
  buildIndex(cx, amend(cx, index, { fileNode: cx.newOid() }));
  for (const partition of cx.catalog.partitionsOf(table.oid))
    for (const part of cx.catalog.indexesOn(partition.oid))
      if (part.parent === index.oid) renewFile(cx, part, mode);
}

/** Whether PostgreSQL would give the relation a TOAST table, which has an index of its own. */
function hasLongValues(cx: ExecutionContext, relation: Relation): boolean {
  return relation.columns.some(
    ({ type, typmod }) => cx.type(type).length === -1 && typmod === NO_TYPMOD,
  );
}
