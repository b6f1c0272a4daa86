/*
 * DROP for kinds of object that cannot be created here. A script may still begin by clearing them
 * away.
 */

import { TABLESPACES } from '../../catalog/facilities.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import type {
  DropSubscriptionStmt,
  DropTableSpaceStmt,
  DropUserMappingStmt,
} from '../../syntax/nodes.js';
import { currentRoleHas } from '../access/authority.js';
import { failOrSkip } from '../notices.js';
import { forbidInTransactionBlock } from '../transaction-block.js';

export function dropTablespace(
  cx: ExecutionContext,
  node: DropTableSpaceStmt,
  invocation: Invocation,
): string {
  forbidInTransactionBlock(cx, invocation, 'DROP TABLESPACE');
  const name = node.tablespacename;
  if (TABLESPACES.has(name)) {
    const problem = currentRoleHas(cx, 'superuser') ? 'permission denied for' : 'must be owner of';
    throw sqlError('insufficient_privilege', `${problem} tablespace ${name}`);
  }
  failOrSkip(cx, node.missing_ok, 'undefined_object', `tablespace "${name}" does not exist`);
  return 'DROP TABLESPACE';
}

export function dropSubscription(cx: ExecutionContext, node: DropSubscriptionStmt): string {
  failOrSkip(
    cx,
    node.missing_ok,
    'undefined_object',
    `subscription "${node.subname}" does not exist`,
  );
  return 'DROP SUBSCRIPTION';
}

export function dropUserMapping(cx: ExecutionContext, node: DropUserMappingStmt): string {
  const { roletype, rolename } = node.user;
  const lacksRole =
    roletype === 'ROLESPEC_CSTRING' && cx.catalog.named('role', rolename!).length === 0;
  const missing = lacksRole ? `role "${rolename}"` : `server "${node.servername}"`;
  failOrSkip(cx, node.missing_ok, 'undefined_object', `${missing} does not exist`);
  return 'DROP USER MAPPING';
}
