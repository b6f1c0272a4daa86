import type { Privilege } from '../../catalog/objects.js';
import { hasPrivilege, permissionDenied } from '../../catalog/privileges.js';
import type { Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { LOCK_MODE, type LockMode } from '../../storage/locks.js';
import { nodesAs, type LockStmt } from '../../syntax/nodes.js';
import { walk } from '../../tree/walk.js';
import type { Oid } from '../../types/value.js';
import { wrongKindOfRelation } from '../kinds.js';
import { lookupRelation } from '../lookup.js';

export function lockTables(cx: ExecutionContext, node: LockStmt, invocation: Invocation): string {
  if (!cx.inTransactionBlock && invocation.origin === 'client') {
    throw sqlError(
      'no_active_sql_transaction',
      'LOCK TABLE can only be used in transaction blocks',
    );
  }
  const mode = node.mode as LockMode;
  const locked = new Set<Oid>();
  const lock = (relation: Relation, withPartitions: boolean | undefined): void => {
    if (locked.has(relation.oid)) return;
    locked.add(relation.oid);
    if (!node.nowait) cx.transaction.lockRelation(relation, mode);
    else if (cx.transaction.tryLock(relation.oid, mode))
      throw sqlError('lock_not_available', `could not obtain lock on relation "${relation.name}"`);
    if (withPartitions)
      for (const partition of cx.catalog.partitionsOf(relation.oid)) lock(partition, true);
    if (relation.variant !== 'view') return;
    walk(relation.query, (source) => {
      if (source.kind !== 'relation') return;
      const read = cx.catalog.get('relation', source.relation);
      if (!isLockable(read)) return;
      requireLockPrivilege(
        cx,
        read,
        mode,
        relation.securityInvoker ? cx.currentRole : relation.owner,
      );
      lock(read, !source.only);
    });
  };
  for (const name of nodesAs(node.relations, 'RangeVar')) {
    const relation = lookupRelation(cx, name);
    if (!isLockable(relation))
      throw wrongKindOfRelation(cx, relation, `cannot lock relation "${relation.name}"`);
    requireLockPrivilege(cx, relation, mode, cx.currentRole);
    lock(relation, name.inh);
  }
  return 'LOCK TABLE';
}

function isLockable({ variant }: Relation): boolean {
  return variant === 'table' || variant === 'view' || variant === 'systemView';
}

function requireLockPrivilege(
  cx: ExecutionContext,
  relation: Relation,
  mode: LockMode,
  role: Oid,
): void {
  const sufficient: Privilege[] = ['MAINTAIN', 'UPDATE', 'DELETE', 'TRUNCATE'];
  if (mode <= LOCK_MODE.rowExclusive) sufficient.push('INSERT');
  if (mode === LOCK_MODE.accessShare) sufficient.push('SELECT');
  if (!sufficient.some((privilege) => hasPrivilege(cx.catalog, role, relation, privilege)))
    throw permissionDenied(relation);
}
