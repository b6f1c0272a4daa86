import { ROLE, type Membership, type Role } from '../../catalog/objects.js';
import { rolesReachedFrom } from '../../catalog/privileges.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, type Node, type RoleSpec } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { undefinedObject } from '../notices.js';

export function roleCalled(cx: ExecutionContext, name: string): Role {
  return cx.catalog.named('role', name)[0] ?? undefinedObject(`role "${name}"`);
}

export function roleFor(cx: ExecutionContext, { roletype, rolename = 'public' }: RoleSpec): Role {
  if (roletype === 'ROLESPEC_CSTRING' || roletype === 'ROLESPEC_PUBLIC')
    return roleCalled(cx, rolename);
  return cx.catalog.get(
    'role',
    roletype === 'ROLESPEC_SESSION_USER' ? cx.sessionRole : cx.currentRole,
  );
}

export function rolesFor(cx: ExecutionContext, nodes: readonly Node[] | undefined): Role[] {
  return nodesAs(nodes, 'RoleSpec').map((spec) => roleFor(cx, spec));
}

/** A role, or PUBLIC. */
export function granteeFor(cx: ExecutionContext, spec: RoleSpec): Oid {
  return spec.roletype === 'ROLESPEC_PUBLIC' ? ROLE.public : roleFor(cx, spec).oid;
}

export function denied(action: string, detail: string): SqlError {
  return sqlError('insufficient_privilege', `permission denied to ${action}`, { detail });
}

export function currentRoleHas(
  cx: ExecutionContext,
  attribute: 'superuser' | 'createRole' | 'createDatabase' | 'replication' | 'bypassRls',
): boolean {
  const role = cx.catalog.get('role', cx.currentRole);
  return !!(role.superuser || role[attribute]);
}

export function requireCanSetRole(cx: ExecutionContext, role: Role): void {
  if (
    currentRoleHas(cx, 'superuser') ||
    rolesReachedFrom(cx.catalog, cx.currentRole, ({ set }) => set).has(role.oid)
  )
    return;
  throw sqlError('insufficient_privilege', `must be able to SET ROLE "${role.name}"`);
}

/** The first of a member's roles that holds the ADMIN option on `role`. */
export function administratorOf(
  cx: ExecutionContext,
  role: Oid,
  member: Oid,
  follows: (membership: Membership) => boolean = () => true,
): Oid | undefined {
  return [...rolesReachedFrom(cx.catalog, member, follows)].find((oid) =>
    cx.catalog
      .find('role', oid)
      ?.memberOf.some((membership) => membership.role === role && membership.admin),
  );
}

export function administers(cx: ExecutionContext, role: Role): boolean {
  return (
    currentRoleHas(cx, 'superuser') || administratorOf(cx, role.oid, cx.currentRole) !== undefined
  );
}

export function requireRoleAdministrator(
  cx: ExecutionContext,
  role: Role,
  verb: 'alter' | 'drop' | 'rename' | 'comment on',
): void {
  if (currentRoleHas(cx, 'superuser')) return;
  const isAllowed = currentRoleHas(cx, 'createRole') && administers(cx, role);
  if (verb === 'comment on') {
    if (isAllowed && !role.superuser) return;

    throw sqlError('insufficient_privilege', 'permission denied', {
      detail: `The current user must have ${lackedAuthority(cx, role)}.`,
    });
  }
  if (role.superuser)
    throw denied(
      `${verb} role`,
      `Only roles with the SUPERUSER attribute may ${verb} roles with the SUPERUSER attribute.`,
    );
  if (!isAllowed) {
    throw denied(
      `${verb} role`,
      `Only roles with the CREATEROLE attribute and the ADMIN option on role "${role.name}" may ${verb} this role.`,
    );
  }
}

function lackedAuthority(cx: ExecutionContext, role: Role): string {
  if (role.superuser) return 'the SUPERUSER attribute';
  if (!currentRoleHas(cx, 'createRole')) return 'the CREATEROLE attribute';
  return `the ADMIN option on role "${role.name}"`;
}
