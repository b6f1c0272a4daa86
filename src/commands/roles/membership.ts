import { ROLE, type Membership, type Role } from '../../catalog/objects.js';
import { hasPrivilegesOf, rolesReachedFrom } from '../../catalog/privileges.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { locationOf, nodesAs, type GrantRoleStmt } from '../../syntax/nodes.js';
import { sameTree } from '../../tree/walk.js';
import {
  administers,
  administratorOf,
  currentRoleHas,
  denied,
  roleCalled,
  roleFor,
  rolesFor,
} from '../access/authority.js';
import { amend, current } from '../catalog-edits.js';
import { notify, warn } from '../notices.js';
import { optionFlag } from '../option-values.js';

type MembershipOptions = Partial<Pick<Membership, 'admin' | 'inherit' | 'set'>>;

export function grantRole(cx: ExecutionContext, node: GrantRoleStmt): string {
  const options: { admin?: boolean; inherit?: boolean; set?: boolean } = {};
  for (const option of nodesAs(node.opt, 'DefElem')) {
    const { defname: name } = option;
    if (name !== 'admin' && name !== 'inherit' && name !== 'set') {
      throw sqlError('syntax_error', `unrecognized role option "${name}"`, {
        location: locationOf(option),
      });
    }
    options[name] = optionFlag(option);
  }
  const grantor = node.grantor && roleFor(cx, node.grantor);
  const members = rolesFor(cx, node.grantee_roles);
  for (const { priv_name: name, cols } of nodesAs(node.granted_roles, 'AccessPriv')) {
    if (cols)
      throw sqlError(
        'invalid_grant_operation',
        'column names cannot be included in GRANT/REVOKE ROLE',
      );
    if (node.is_grant) grantMembership(cx, roleCalled(cx, name!), members, options, grantor);
    else
      revokeMembership(
        cx,
        roleCalled(cx, name!),
        members,
        options,
        grantor,
        node.behavior === 'DROP_CASCADE',
      );
  }
  return node.is_grant ? 'GRANT ROLE' : 'REVOKE ROLE';
}

/**
 * The role to record as the grantor of a membership. It fails unless the current role may act for
 * that one.
 */
function grantorOf(
  cx: ExecutionContext,
  role: Role,
  named: Role | undefined,
  verb: 'grant' | 'revoke',
): Role {
  const action = `${verb} role "${role.name}"`;
  if (role.superuser && !currentRoleHas(cx, 'superuser')) {
    throw denied(
      action,
      `Only roles with the SUPERUSER attribute may ${verb} roles with the SUPERUSER attribute.`,
    );
  }
  if (!administers(cx, role))
    throw denied(
      action,
      `Only roles with the ADMIN option on role "${role.name}" may ${verb} this role.`,
    );
  if (!named) {
    const oid = currentRoleHas(cx, 'superuser')
      ? ROLE.postgres
      : administratorOf(cx, role.oid, cx.currentRole, ({ inherit }) => inherit);
    if (oid === undefined) throw sqlError('internal_error', 'no possible grantors');
    return cx.catalog.get('role', oid);
  }
  const asNamed =
    verb === 'grant'
      ? `grant privileges as role "${named.name}"`
      : `revoke privileges granted by role "${named.name}"`;
  if (!hasPrivilegesOf(cx.catalog, cx.currentRole, named.oid)) {
    const what = verb === 'grant' ? 'grant privileges as' : 'revoke privileges granted by';
    throw denied(
      asNamed,
      `Only roles with privileges of role "${named.name}" may ${what} this role.`,
    );
  }
  if (
    verb === 'grant' &&
    named.oid !== ROLE.postgres &&
    administratorOf(cx, role.oid, named.oid) !== named.oid
  ) {
    throw denied(asNamed, `The grantor must have the ADMIN option on role "${role.name}".`);
  }
  return named;
}

export function grantMembership(
  cx: ExecutionContext,
  role: Role,
  members: readonly Role[],
  options: MembershipOptions,
  named?: Role,
): void {
  if (members.length === 0) return;
  if (role.oid === ROLE.databaseOwner)
    throw sqlError('feature_not_supported', `role "${role.name}" cannot have explicit members`);
  const grantor = grantorOf(cx, role, named, 'grant');
  for (const member of members.map((each) => current(cx, each))) {
    if (member.oid === ROLE.databaseOwner)
      throw sqlError(
        'feature_not_supported',
        `role "${member.name}" cannot be a member of any role`,
      );
    if (rolesReachedFrom(cx.catalog, role.oid, () => true).has(member.oid)) {
      throw sqlError(
        'invalid_grant_operation',
        `role "${role.name}" is a member of role "${member.name}"`,
      );
    }
    if (
      options.admin &&
      grantor.oid !== ROLE.postgres &&
      owesAdminOptionTo(cx, role, grantor, member)
    ) {
      throw sqlError(
        'invalid_grant_operation',
        'ADMIN option cannot be granted back to your own grantor',
      );
    }
    const old = member.memberOf.find(
      (each) => each.role === role.oid && each.grantor === grantor.oid,
    );
    const membership = {
      role: role.oid,
      grantor: grantor.oid,
      admin: false,
      inherit: !!member.inherit,
      set: true,
      ...old,
      ...options,
    };
    if (sameTree(old, membership)) {
      notify(
        cx,
        `role "${member.name}" has already been granted membership in role "${role.name}" by role "${grantor.name}"`,
      );
    } else {
      amend(cx, member, {
        memberOf: old
          ? member.memberOf.map((each) => (each === old ? membership : each))
          : [...member.memberOf, membership],
      });
    }
  }
}

/** Whether every chain of grants that gives `holder` the ADMIN option passes through `source`. */
function owesAdminOptionTo(cx: ExecutionContext, role: Role, holder: Role, source: Role): boolean {
  if (holder.oid === source.oid) return true;
  const grants = holder.memberOf.filter((each) => each.role === role.oid && each.admin);
  return (
    grants.length > 0 &&
    grants.every(({ grantor }) =>
      owesAdminOptionTo(cx, role, cx.catalog.get('role', grantor), source),
    )
  );
}

/** Revokes a membership or, if `options` names any, only those options of it. */
export function revokeMembership(
  cx: ExecutionContext,
  role: Role,
  members: readonly Role[],
  options: MembershipOptions,
  named?: Role,
  cascade = false,
): void {
  const grantor = grantorOf(cx, role, named, 'revoke');
  for (const member of members) {
    const old = current(cx, member).memberOf.find(
      (each) => each.role === role.oid && each.grantor === grantor.oid,
    );
    if (old) reduceMembership(cx, member, old, options, cascade);
    else
      warn(
        cx,
        `role "${member.name}" has not been granted membership in role "${role.name}" by role "${grantor.name}"`,
      );
  }
}

function reduceMembership(
  cx: ExecutionContext,
  member: Role,
  old: Membership,
  options: MembershipOptions,
  cascade: boolean,
): void {
  const kept = Object.keys(options).length > 0 ? [{ ...old, ...options }] : [];
  const { memberOf } = amend(cx, member, {
    memberOf: current(cx, member).memberOf.flatMap((each) => (each === old ? kept : [each])),
  });
  if (!old.admin || memberOf.some(({ role, admin }) => role === old.role && admin)) return;
  for (const other of cx.catalog.allOwn('role')) {
    const passedOn = other.memberOf.find(
      ({ role, grantor }) => role === old.role && grantor === member.oid,
    );
    if (!passedOn) continue;
    if (!cascade)
      throw sqlError('dependent_objects_still_exist', 'dependent privileges exist', {
        hint: 'Use CASCADE to revoke them too.',
      });
    reduceMembership(cx, other, passedOn, {}, true);
  }
}

export function removeMemberships(
  cx: ExecutionContext,
  test: (membership: Membership, member: Role) => boolean,
): void {
  for (const member of cx.catalog.allOwn('role')) {
    const memberOf = member.memberOf.filter((membership) => !test(membership, member));
    if (memberOf.length < member.memberOf.length) amend(cx, member, { memberOf });
  }
}
