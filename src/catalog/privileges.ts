import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { databaseOwner, grantedParameter } from './facilities.js';
import type { Namespace } from './namespace.js';
import {
  FIRST_USER_OID,
  ROLE,
  SCHEMA,
  type Facility,
  type Grant,
  type Membership,
  type ObjectOf,
  type Privilege,
} from './objects.js';
import { relationNoun, type Column, type Relation } from './relations.js';
import type { Routine } from './routines.js';

export type Securable = ObjectOf<'relation' | 'schema' | 'routine' | 'type' | 'facility'>;

export const TABLE_PRIVILEGES: readonly Privilege[] = [
  'INSERT',
  'SELECT',
  'UPDATE',
  'DELETE',
  'TRUNCATE',
  'REFERENCES',
  'TRIGGER',
  'MAINTAIN',
];
export const COLUMN_PRIVILEGES: readonly Privilege[] = ['INSERT', 'SELECT', 'UPDATE', 'REFERENCES'];
export const FACILITY_PRIVILEGES: Readonly<Record<Facility['variant'], readonly Privilege[]>> = {
  database: ['CREATE', 'TEMPORARY', 'CONNECT'],
  language: ['USAGE'],
  parameter: ['SET', 'ALTER SYSTEM'],
};
/** The OIDs of the predefined roles `pg_read_all_data`, `pg_write_all_data` and `pg_maintain`. */
const READ_ALL_DATA = 6181;
const WRITE_ALL_DATA = 6182;
const MAINTAIN_ALL = 6337;

/** What ALL PRIVILEGES means for an object. */
export function privilegesFor(object: Securable): readonly Privilege[] {
  if (object.kind === 'facility') return FACILITY_PRIVILEGES[object.variant];
  if (object.kind === 'relation')
    return object.variant === 'sequence' ? ['SELECT', 'UPDATE', 'USAGE'] : TABLE_PRIVILEGES;
  if (object.kind === 'schema') return ['USAGE', 'CREATE'];
  return object.kind === 'routine' ? ['EXECUTE'] : ['USAGE'];
}

/** The grants in force, which are the defaults if there has been no GRANT or REVOKE. */
export function grantsOn(object: Securable): readonly Grant[] {
  if (object.acl) return object.acl;
  const to = (grantee: Oid, privileges: readonly Privilege[]): Grant => ({
    grantee,
    grantor: object.owner,
    privileges,
    grantable: [],
  });
  const all = privilegesFor(object);
  if (object.kind === 'facility' && object.variant === 'parameter') return [to(object.owner, all)];
  if (object.kind !== 'relation' && object.kind !== 'schema') {
    const forEveryone = all.filter((privilege) => privilege !== 'CREATE');
    return [to(ROLE.public, forEveryone), to(object.owner, all)];
  }
  if (object.oid >= FIRST_USER_OID || object.oid === SCHEMA.toast) return [to(object.owner, all)];
  return [to(object.owner, all), to(ROLE.public, [object.kind === 'schema' ? 'USAGE' : 'SELECT'])];
}

export function isSuperuser(catalog: Catalog, role: Oid): boolean {
  return catalog.find('role', role)?.superuser === true;
}

/** The role and those it reaches through memberships that pass `follows`. */
export function rolesReachedFrom(
  catalog: Catalog,
  role: Oid,
  follows: (membership: Membership) => boolean,
): Set<Oid> {
  const roles = new Set([role]);
  const owner = databaseOwner(catalog);
  for (const each of roles) {
    if (each === owner) roles.add(ROLE.databaseOwner);
    for (const membership of catalog.find('role', each)?.memberOf ?? [])
      if (follows(membership)) roles.add(membership.role);
  }
  return roles;
}

/** Whether `role` may do all that `other` may, which for an owner is everything. */
export function hasPrivilegesOf(catalog: Catalog, role: Oid, other: Oid): boolean {
  return (
    role === other ||
    isSuperuser(catalog, role) ||
    rolesReachedFrom(catalog, role, ({ inherit }) => inherit).has(other)
  );
}

function isGranted(
  catalog: Catalog,
  role: Oid,
  grants: readonly Grant[],
  privilege: Privilege,
): boolean {
  const roles = rolesReachedFrom(catalog, role, ({ inherit }) => inherit).add(ROLE.public);
  return grants.some((grant) => roles.has(grant.grantee) && grant.privileges.includes(privilege));
}

export function hasPrivilege(
  catalog: Catalog,
  role: Oid,
  object: Securable,
  privilege: Privilege,
): boolean {
  if (isSuperuser(catalog, role) || isGranted(catalog, role, grantsOn(object), privilege))
    return true;
  const has = (predefined: Oid): boolean => hasPrivilegesOf(catalog, role, predefined);
  if (object.kind === 'schema')
    return privilege === 'USAGE' && (object.temporary || has(READ_ALL_DATA) || has(WRITE_ALL_DATA));
  if (object.kind !== 'relation') return false;
  if (privilege === 'MAINTAIN') return has(MAINTAIN_ALL);
  if (privilege === 'SELECT') return has(READ_ALL_DATA);
  const isWrite = ['INSERT', 'UPDATE', 'DELETE'].includes(privilege);
  return isWrite && object.variant !== 'systemView' && has(WRITE_ALL_DATA);
}

/**
 * Reads the current role only if PUBLIC may not execute the routine, so that compiled code which
 * calls a public routine can be shared by all roles.
 */
export function mayExecute(cx: Namespace, routine: Routine): boolean {
  return (
    isPublic(routine, 'EXECUTE') || hasPrivilege(cx.catalog, cx.currentRole, routine, 'EXECUTE')
  );
}

export function isPublic(object: Securable, privilege: Privilege): boolean {
  return grantsOn(object).some(
    ({ grantee, privileges }) => grantee === ROLE.public && privileges.includes(privilege),
  );
}

export function hasParameterPrivilege(
  catalog: Catalog,
  role: Oid,
  name: string,
  privilege: Privilege,
): boolean {
  const parameter = grantedParameter(catalog, name);
  return parameter ? hasPrivilege(catalog, role, parameter, privilege) : isSuperuser(catalog, role);
}

/** Whether the role has the privilege through a grant on the column or on its table. */
export function hasColumnPrivilege(
  catalog: Catalog,
  role: Oid,
  relation: Relation,
  column: number,
  privilege: Privilege,
): boolean {
  return (
    hasPrivilege(catalog, role, relation, privilege) ||
    isGranted(catalog, role, relation.columns[column]?.acl ?? [], privilege)
  );
}

/** The word for the object's kind in messages about privileges. */
export function securableNoun(object: Securable): string {
  if (object.kind === 'relation') return relationNoun(object);
  if (object.kind === 'facility') return object.variant;
  if (object.kind !== 'routine') return object.kind;
  return object.variant === 'window' ? 'function' : object.variant;
}

export function permissionDenied(object: Securable): SqlError {
  return sqlError(
    'insufficient_privilege',
    `permission denied for ${securableNoun(object)} ${object.name}`,
  );
}

export function requirePrivilege(
  catalog: Catalog,
  role: Oid,
  object: Securable,
  privilege: Privilege,
): void {
  if (!hasPrivilege(catalog, role, object, privilege)) throw permissionDenied(object);
}

/** Whether the role may pass the privilege on, for the object or for one of its columns. */
export function hasGrantOption(
  catalog: Catalog,
  role: Oid,
  object: Securable,
  privilege: Privilege,
  column?: Column,
): boolean {
  const passedOn = [...grantsOn(object), ...(column?.acl ?? [])].map((grant) => ({
    ...grant,
    privileges: grant.grantable,
  }));
  return (
    hasPrivilegesOf(catalog, role, object.owner) || isGranted(catalog, role, passedOn, privilege)
  );
}
