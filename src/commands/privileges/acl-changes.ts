import { ROLE, type Grant, type Privilege } from '../../catalog/objects.js';
import { hasPrivilegesOf, isSuperuser, rolesReachedFrom } from '../../catalog/privileges.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, type GrantStmt } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { isPrivilege, mergeAcls, unionOf, without } from '../access/acl.js';
import { granteeFor } from '../access/authority.js';

/** What one GRANT or REVOKE asks for, whatever the objects. */
export interface AclChange {
  readonly isGrant: boolean;
  readonly grantees: readonly Oid[];
  /** WITH GRANT OPTION, or GRANT OPTION FOR. */
  readonly grantOption: boolean;
  readonly cascade: boolean;
}

export function aclChangeOf(cx: ExecutionContext, node: GrantStmt): AclChange {
  const grantees = nodesAs(node.grantees, 'RoleSpec').map((spec) => granteeFor(cx, spec));
  return {
    isGrant: !!node.is_grant,
    grantees,
    grantOption: !!node.grant_option,
    cascade: node.behavior === 'DROP_CASCADE',
  };
}

/** The privileges that a role may pass on. Those of a role it inherits from count. */
function grantOptionsOf(cx: ExecutionContext, acl: readonly Grant[], role: Oid): Privilege[] {
  return unionOf(
    ...acl
      .filter(
        ({ grantee }) => grantee !== ROLE.public && hasPrivilegesOf(cx.catalog, role, grantee),
      )
      .map(({ grantable }) => grantable),
  );
}

/**
 * Chooses the grantor: of the current role and those that it inherits from, the one that can grant
 * the most of `wanted`. `allowed` is the part that it can grant.
 */
export function chooseGrantor(
  cx: ExecutionContext,
  acl: readonly Grant[],
  owner: Oid,
  wanted: readonly Privilege[],
): { grantor: Oid; allowed: readonly Privilege[] } {
  if (isSuperuser(cx.catalog, cx.currentRole)) return { grantor: owner, allowed: wanted };
  let best = { grantor: cx.currentRole, allowed: [] as readonly Privilege[] };
  for (const grantor of rolesReachedFrom(cx.catalog, cx.currentRole, ({ inherit }) => inherit)) {
    const options =
      grantor === owner
        ? wanted
        : acl.filter(({ grantee }) => grantee === grantor).flatMap(({ grantable }) => grantable);
    const allowed = wanted.filter((privilege) => options.includes(privilege));
    if (allowed.length > best.allowed.length) best = { grantor, allowed };
  }
  return best;
}

export function changedAcl(
  cx: ExecutionContext,
  acl: readonly Grant[],
  owner: Oid,
  grantor: Oid,
  privileges: readonly Privilege[],
  change: AclChange,
): readonly Grant[] {
  return change.grantees.reduce((result, grantee) => {
    if (!change.isGrant) {
      const removed = change.grantOption ? [] : privileges;
      const removal = { grantee, grantor, privileges: removed, grantable: privileges };
      return revoked(cx, result, owner, removal, change.cascade);
    }
    if (change.grantOption) {
      if (grantee === ROLE.public)
        throw sqlError('invalid_grant_operation', 'grant options can only be granted to roles');
      forbidCircularOption(cx, result, owner, grantor, grantee, privileges);
    }
    return mergeAcls(result, [
      { grantee, grantor, privileges, grantable: change.grantOption ? privileges : [] },
    ]);
  }, acl);
}

/**
 * The ACL without `removal`. What the grantee granted to others goes too, unless it still holds the
 * grant option from another grantor.
 */
function revoked(
  cx: ExecutionContext,
  acl: readonly Grant[],
  owner: Oid,
  removal: Grant,
  cascade: boolean,
): readonly Grant[] {
  const { grantee } = removal;
  const old = acl.find((grant) => grant.grantee === grantee && grant.grantor === removal.grantor);
  if (!old) return acl;
  const reduced = {
    ...old,
    privileges: without(old.privileges, removal.privileges),
    grantable: without(old.grantable, removal.grantable),
  };
  let result: readonly Grant[] = acl
    .map((grant) => (grant === old ? reduced : grant))
    .filter(({ privileges }) => privileges.length > 0);
  if (hasPrivilegesOf(cx.catalog, grantee, owner)) return result;
  const lost = without(
    without(old.grantable, reduced.grantable),
    grantOptionsOf(cx, result, grantee),
  );
  const isOrphaned = (grant: Grant): boolean =>
    grant.grantor === grantee && grant.privileges.some((privilege) => lost.includes(privilege));
  for (let orphan = result.find(isOrphaned); orphan; orphan = result.find(isOrphaned)) {
    if (!cascade)
      throw sqlError('dependent_objects_still_exist', 'dependent privileges exist', {
        hint: 'Use CASCADE to revoke them too.',
      });
    result = revoked(cx, result, owner, { ...orphan, privileges: lost, grantable: lost }, true);
  }
  return result;
}

function forbidCircularOption(
  cx: ExecutionContext,
  acl: readonly Grant[],
  owner: Oid,
  grantor: Oid,
  grantee: Oid,
  privileges: readonly Privilege[],
): void {
  if (hasPrivilegesOf(cx.catalog, grantor, owner)) return;
  const independent = acl
    .filter((grant) => grant.grantee === grantee)
    .reduce((rest, grant) => revoked(cx, rest, owner, grant, true), acl);
  if (without(privileges, grantOptionsOf(cx, independent, grantor)).length > 0) {
    throw sqlError(
      'invalid_grant_operation',
      'grant options cannot be granted back to your own grantor',
    );
  }
}

/** Takes away all that a role was given, and all that it gave. */
export function withoutRole(
  cx: ExecutionContext,
  acl: readonly Grant[],
  owner: Oid,
  role: Oid,
): readonly Grant[] {
  return acl
    .filter(({ grantee }) => grantee === role)
    .reduce((rest, grant) => revoked(cx, rest, owner, grant, true), acl);
}

/** Reads a privilege's name, which must be among those `allowed` on the kind of object `noun`. */
export function privilegeNamed(
  name: string,
  allowed: readonly Privilege[],
  noun: string,
): Privilege {
  const privilege = name === 'temp' ? 'TEMPORARY' : name.toUpperCase();
  if (!isPrivilege(privilege) || name !== name.toLowerCase())
    throw sqlError('syntax_error', `unrecognized privilege type "${name}"`);
  if (!allowed.includes(privilege)) {
    throw sqlError(
      'invalid_grant_operation',
      `invalid privilege type ${privilege === 'TEMPORARY' ? 'TEMP' : privilege} for ${noun}`,
    );
  }
  return privilege;
}
