import { ROLE } from '../../catalog/objects.js';
import type { Policy, Relation } from '../../catalog/relations.js';
import { notice, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  nodesAs,
  type AlterPolicyStmt,
  type CreatePolicyStmt,
  type Node,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import { granteeFor } from '../access/authority.js';
import { amend, save } from '../catalog-edits.js';
import { notA } from '../kinds.js';
import { claimRelation, lookupRelation } from '../lookup.js';
import { tablePart } from '../relations/parts.js';
import { analyzeCondition, withoutPositions } from '../relations/stored-expressions.js';

function policyTable(cx: ExecutionContext, relation: Relation): Relation {
  claimRelation(cx, relation);
  if (relation.variant !== 'table') throw notA(relation, 'table');
  return relation;
}

function policyRoles(cx: ExecutionContext, nodes: readonly Node[] | undefined): Oid[] {
  const roles = nodesAs(nodes, 'RoleSpec').map((spec) => granteeFor(cx, spec));
  if (roles.length === 1 || !roles.includes(ROLE.public)) return roles;
  cx.report(
    notice(
      'WARNING',
      'ignoring specified roles other than PUBLIC',
      { hint: 'All roles are members of the PUBLIC role.' },
      'invalid_parameter_value',
    ),
  );
  return [ROLE.public];
}

function policyCondition(
  cx: ExecutionContext,
  table: Relation,
  node: Node | undefined,
): Expression | undefined {
  return node && withoutPositions(() => analyzeCondition(cx, table, node, 'policy'));
}

function requireFreePolicyName(cx: ExecutionContext, table: Relation, name: string): void {
  if (cx.catalog.policiesOn(table.oid).some((policy) => policy.name === name)) {
    throw sqlError('duplicate_object', `policy "${name}" for table "${table.name}" already exists`);
  }
}

function checkClausesFor(
  command: Policy['command'],
  node: CreatePolicyStmt | AlterPolicyStmt,
  checkMessage: string,
): void {
  if (node.with_check && (command === 'SELECT' || command === 'DELETE'))
    throw sqlError('syntax_error', checkMessage);
  if (node.qual && command === 'INSERT')
    throw sqlError('syntax_error', 'only WITH CHECK expression allowed for INSERT');
}

export function createPolicy(cx: ExecutionContext, node: CreatePolicyStmt): string {
  const command = node.cmd_name.toUpperCase() as Policy['command'];
  checkClausesFor(command, node, 'WITH CHECK cannot be applied to SELECT or DELETE');
  const roles = policyRoles(cx, node.roles);
  const table = policyTable(cx, lookupRelation(cx, node.table));
  const [using, withCheck] = [node.qual, node.with_check].map((condition) =>
    policyCondition(cx, table, condition),
  );
  const name = node.policy_name;
  requireFreePolicyName(cx, table, name);
  save(cx, {
    kind: 'policy',
    oid: cx.newOid(),
    name,
    on: table.oid,
    command,
    permissive: !!node.permissive,
    roles,
    using,
    withCheck,
  });
  return 'CREATE POLICY';
}

export function alterPolicy(cx: ExecutionContext, node: AlterPolicyStmt): string {
  const roles = node.roles && policyRoles(cx, node.roles);
  const table = policyTable(cx, lookupRelation(cx, node.table));
  const [using, withCheck] = [node.qual, node.with_check].map((condition) =>
    policyCondition(cx, table, condition),
  );
  const policy = tablePart(cx, 'OBJECT_POLICY', table, node.policy_name) as Policy;
  checkClausesFor(policy.command, node, 'only USING expression allowed for SELECT, DELETE');
  amend(cx, policy, {
    roles: roles ?? policy.roles,
    using: using ?? policy.using,
    withCheck: withCheck ?? policy.withCheck,
  });
  return 'ALTER POLICY';
}

export function renamePolicy(
  cx: ExecutionContext,
  relation: Relation,
  from: string,
  to: string,
): void {
  requireFreePolicyName(cx, policyTable(cx, relation), to);
  amend(cx, tablePart(cx, 'OBJECT_POLICY', relation, from), { name: to });
}
