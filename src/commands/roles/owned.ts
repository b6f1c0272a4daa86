import { objectsMentioning } from '../../catalog/dependents.js';
import { describeAddress } from '../../catalog/descriptions.js';
import {
  FIRST_USER_OID,
  type CatalogObject,
  type Grant,
  type Role,
} from '../../catalog/objects.js';
import { hasPrivilegesOf } from '../../catalog/privileges.js';
import { liveColumns } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { DropOwnedStmt, ReassignOwnedStmt } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { denied, roleFor, rolesFor } from '../access/authority.js';
import { amend, amendColumn, current } from '../catalog-edits.js';
import { dropObjects, isFreeStanding } from '../drop/cascade.js';
import { withoutRole } from '../privileges/acl-changes.js';
import { saveDefaultPrivileges } from '../privileges/default-privileges.js';
import { setOwner } from '../privileges/new-owner.js';
import { removeMemberships } from './membership.js';

/**
 * Indexes, row types, array types and multiranges do not count: they follow another object's owner.
 */
function isOwnedBy(cx: ExecutionContext, object: CatalogObject, role: Oid): boolean {
  if (object.kind === 'defaultPrivileges') return object.role === role;
  if (!('owner' in object) || object.owner !== role) return false;
  if (object.kind === 'relation')
    return object.variant !== 'index' && object.variant !== 'composite';
  if (object.kind !== 'type') return true;
  if (object.variant === 'multirange') return false;
  return (
    object.variant !== 'array' &&
    (object.variant !== 'composite' ||
      cx.catalog.get('relation', object.relation).variant === 'composite')
  );
}

function mentions(acl: readonly Grant[] | undefined, role: Oid): acl is readonly Grant[] {
  return acl?.some(({ grantee, grantor }) => grantee === role || grantor === role) ?? false;
}

/** The lines of the DETAIL that says why a role cannot be dropped. */
export function usesOfRole(cx: ExecutionContext, role: Oid): string[] {
  return objectsMentioning(cx.catalog, role).flatMap((object) => {
    const about = (relation: string, column?: number): string =>
      `${relation} ${describeAddress(cx, { oid: object.oid, column })}`;
    if (isOwnedBy(cx, object, role)) return [about('owner of')];
    if (object.kind === 'policy') return object.roles.includes(role) ? [about('target of')] : [];
    if (object.kind === 'role') {
      const granted = object.memberOf.filter(({ grantor }) => grantor === role);
      return granted.map(
        (each) =>
          `privileges for membership of role ${object.name} in role ${cx.catalog.get('role', each.role).name}`,
      );
    }
    const columns =
      object.kind === 'relation'
        ? liveColumns(object).filter((column) => mentions(object.columns[column].acl, role))
        : [];
    const whole = 'acl' in object && mentions(object.acl, role) ? [about('privileges for')] : [];
    return [...whole, ...columns.map((column) => about('privileges for', column))];
  });
}

/** `subject` is the start of the error's message. */
export function forbidSystemRole(role: Role, subject: string): void {
  if (role.oid < FIRST_USER_OID)
    throw sqlError('dependent_objects_still_exist', `${subject} required by the database system`);
}

function requirePrivilegesOf(
  cx: ExecutionContext,
  role: Role,
  action: 'drop' | 'reassign',
  relation: string,
): void {
  if (hasPrivilegesOf(cx.catalog, cx.currentRole, role.oid)) return;
  throw denied(
    `${action} objects`,
    `Only roles with privileges of role "${role.name}" may ${action} objects ${relation} it.`,
  );
}

export function dropOwned(cx: ExecutionContext, node: DropOwnedStmt): string {
  const roles = rolesFor(cx, node.roles);
  for (const role of roles) requirePrivilegesOf(cx, role, 'drop', 'owned by');
  const doomed = new Set<Oid>();
  for (const role of roles) {
    forbidSystemRole(role, `cannot drop objects owned by role ${role.name} because they are`);
    removeMemberships(cx, ({ grantor }) => grantor === role.oid);
    for (const object of cx.catalog.ownObjects()) {
      const isSoleTarget =
        object.kind === 'policy' && object.roles.every((each) => each === role.oid);
      if (!isSoleTarget && !isOwnedBy(cx, object, role.oid)) withdrawFrom(cx, object, role.oid);
      else if (object.kind !== 'facility' && isFreeStanding(cx, object)) doomed.add(object.oid);
    }
  }
  const addresses = [...doomed]
    .filter((oid) => cx.catalog.object(oid))
    .sort((a, b) => b - a)
    .map((oid) => ({ oid }));
  dropObjects(cx, addresses, { cascade: node.behavior === 'DROP_CASCADE' });
  return 'DROP OWNED';
}

function withdrawFrom(cx: ExecutionContext, object: CatalogObject, role: Oid): void {
  if (object.kind === 'policy' && object.roles.includes(role))
    amend(cx, object, { roles: object.roles.filter((each) => each !== role) });
  if (object.kind === 'defaultPrivileges')
    saveDefaultPrivileges(cx, { ...object, acl: withoutRole(cx, object.acl, object.role, role) });
  if (!('owner' in object)) return;
  if (mentions(object.acl, role))
    amend(cx, object, { acl: withoutRole(cx, object.acl, object.owner, role) });
  if (object.kind !== 'relation') return;
  object.columns.forEach((column, position) => {
    if (!mentions(column.acl, role)) return;
    const acl = withoutRole(cx, column.acl, object.owner, role);
    amendColumn(cx, object, position, { acl: acl.length > 0 ? acl : undefined });
  });
}

export function reassignOwned(cx: ExecutionContext, node: ReassignOwnedStmt): string {
  const roles = rolesFor(cx, node.roles);
  for (const role of roles) requirePrivilegesOf(cx, role, 'reassign', 'owned by');
  const heir = roleFor(cx, node.newrole);
  requirePrivilegesOf(cx, heir, 'reassign', 'to');
  for (const role of roles) {
    forbidSystemRole(
      role,
      `cannot reassign ownership of objects owned by role ${role.name} because they are`,
    );
    for (const object of cx.catalog.ownObjects())
      if ('owner' in object && isOwnedBy(cx, object, role.oid))
        setOwner(cx, current(cx, object), heir.oid);
  }
  return 'REASSIGN OWNED';
}
