/*
 * CREATE, ALTER and DROP ROLE. `membership.ts` grants roles to roles, and `owned.ts` finds, drops
 * and reassigns what a role owns.
 */

import { ROLE, type Role } from '../../catalog/objects.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { splitIdentifiers } from '../../syntax/identifiers.js';
import { itemsOf, nodesAs } from '../../syntax/nodes.js';
import type {
  AlterRoleSetStmt,
  AlterRoleStmt,
  CreateRoleStmt,
  DefElem,
  DropRoleStmt,
  RoleSpec,
} from '../../syntax/parse-tree.js';
import { TYPE } from '../../types/oids.js';
import {
  administers,
  currentRoleHas,
  denied,
  requireRoleAdministrator,
  roleFor,
  rolesFor,
} from '../access/authority.js';
import { databaseObject } from '../access/facilities.js';
import { amend, save } from '../catalog-edits.js';
import { alterDatabaseSettings } from '../database/alter-database.js';
import { objectList } from '../drop/cascade.js';
import { failOrSkip, notify } from '../notices.js';
import { optionFlag, optionsByName, optionText } from '../option-values.js';
import { changedSettings } from '../setting-overrides.js';
import { grantMembership, removeMemberships, revokeMembership } from './membership.js';
import { forbidSystemRole, usesOfRole } from './owned.js';
import { isMd5Secret, storedPassword } from './passwords.js';

/**
 * The attributes that a role can give only if it has them: the parser's name, ours, and the
 * keyword.
 */
const GUARDED_ATTRIBUTES = [
  ['superuser', 'superuser', 'SUPERUSER'],
  ['createdb', 'createDatabase', 'CREATEDB'],
  ['isreplication', 'replication', 'REPLICATION'],
  ['bypassrls', 'bypassRls', 'BYPASSRLS'],
] as const;

const FLAG_OPTIONS = [
  ...GUARDED_ATTRIBUTES,
  ['inherit', 'inherit'],
  ['createrole', 'createRole'],
  ['canlogin', 'login'],
] as const;

function attributesFrom(
  cx: ExecutionContext,
  options: ReadonlyMap<string, DefElem>,
): Partial<Role> {
  const attributes: { -readonly [Key in keyof Role]?: Role[Key] } = {};
  for (const [option, attribute] of FLAG_OPTIONS)
    if (options.has(option)) attributes[attribute] = optionFlag(options.get(option));
  const limit = options.get('connectionlimit');
  const until = options.get('validUntil');
  if (limit) {
    attributes.connectionLimit = Number(optionText(limit));
    if (attributes.connectionLimit < -1)
      throw sqlError(
        'invalid_parameter_value',
        `invalid connection limit: ${attributes.connectionLimit}`,
      );
  }
  if (until) {
    const type = cx.type(TYPE.timestamptz);
    attributes.validUntil = type.format(type.parse(optionText(until), cx), cx);
  }
  return attributes;
}

function passwordFrom(
  cx: ExecutionContext,
  options: ReadonlyMap<string, DefElem>,
  role: string,
): Partial<Role> {
  const option = options.get('password');
  return option ? { password: option.arg && storedPassword(cx, optionText(option), role) } : {};
}

function forbidReservedName(
  name: string,
  detail = 'Role names starting with "pg_" are reserved.',
): void {
  if (name.startsWith('pg_'))
    throw sqlError('reserved_name', `role name "${name}" is reserved`, { detail });
}

function requireFreeRoleName(cx: ExecutionContext, name: string): void {
  forbidReservedName(name);
  if (cx.catalog.named('role', name).length > 0)
    throw sqlError('duplicate_object', `role "${name}" already exists`);
}

export function createRole(cx: ExecutionContext, node: CreateRoleStmt): string {
  const options = optionsByName(node.options);
  if (options.has('sysid')) notify(cx, 'SYSID can no longer be specified');
  const attributes = attributesFrom(cx, options);
  if (!currentRoleHas(cx, 'createRole'))
    throw denied('create role', 'Only roles with the CREATEROLE attribute may create roles.');
  for (const [, attribute, word] of GUARDED_ATTRIBUTES) {
    if (attributes[attribute] && !currentRoleHas(cx, attribute)) {
      throw denied(
        'create role',
        `Only roles with the ${word} attribute may create roles with the ${word} attribute.`,
      );
    }
  }
  const name = node.role;
  requireFreeRoleName(cx, name);
  const role = save<Role>(cx, {
    kind: 'role',
    oid: cx.newOid(),
    name,
    inherit: true,
    login: node.stmt_type === 'ROLESTMT_USER',
    memberOf: [],
    ...attributes,
    ...passwordFrom(cx, options, name),
  });
  const listed = (option: string): Role[] => rolesFor(cx, itemsOf(options.get(option)?.arg));
  for (const group of listed('addroleto')) grantMembership(cx, group, [role], {});
  if (!currentRoleHas(cx, 'superuser')) {
    const creator = cx.catalog.get('role', cx.currentRole);
    amend(cx, creator, {
      memberOf: [
        ...creator.memberOf,
        { role: role.oid, grantor: ROLE.postgres, admin: true, inherit: false, set: false },
      ],
    });
    const wanted = splitIdentifiers(cx.setting('createrole_self_grant'), ',') ?? [];
    if (wanted.length > 0)
      grantMembership(cx, role, [creator], {
        inherit: wanted.includes('inherit'),
        set: wanted.includes('set'),
      });
  }
  grantMembership(cx, role, listed('rolemembers'), {});
  grantMembership(cx, role, listed('adminmembers'), { admin: true });
  return 'CREATE ROLE';
}

function alterableRole(cx: ExecutionContext, spec: RoleSpec): Role {
  forbidReservedName(spec.rolename ?? '', 'Cannot alter reserved roles.');
  return roleFor(cx, spec);
}

export function alterRole(cx: ExecutionContext, node: AlterRoleStmt): string {
  const role = alterableRole(cx, node.role);
  const options = optionsByName(node.options);
  const attributes = attributesFrom(cx, options);
  const members = options.get('rolemembers');
  if (members) {
    if (!administers(cx, role))
      throw denied(
        'alter role',
        `Only roles with the ADMIN option on role "${role.name}" may add or drop members.`,
      );
    const change = node.action === 1 ? grantMembership : revokeMembership;
    change(cx, role, rolesFor(cx, itemsOf(members.arg)), {});
    return 'ALTER ROLE';
  }
  if (options.has('superuser') && !role.superuser) requireAttribute(cx, GUARDED_ATTRIBUTES[0]);
  if (role.oid !== cx.currentRole || Object.keys(attributes).length > 0)
    requireRoleAdministrator(cx, role, 'alter');
  for (const guarded of GUARDED_ATTRIBUTES)
    if (options.has(guarded[0])) requireAttribute(cx, guarded);
  if (role.oid === ROLE.postgres && attributes.superuser === false) {
    throw sqlError('feature_not_supported', 'permission denied to alter role', {
      detail: 'The bootstrap superuser must have the SUPERUSER attribute.',
    });
  }
  amend(cx, role, { ...attributes, ...passwordFrom(cx, options, role.name) });
  return 'ALTER ROLE';
}

function requireAttribute(
  cx: ExecutionContext,
  [, attribute, word]: (typeof GUARDED_ATTRIBUTES)[number],
): void {
  if (!currentRoleHas(cx, attribute))
    throw denied(
      'alter role',
      `Only roles with the ${word} attribute may change the ${word} attribute.`,
    );
}

export function alterRoleSettings(cx: ExecutionContext, node: AlterRoleSetStmt): string {
  if (!node.role) alterDatabaseSettings(cx, { dbname: node.database, setstmt: node.setstmt });
  else {
    const role = alterableRole(cx, node.role);
    if (role.oid !== cx.currentRole) requireRoleAdministrator(cx, role, 'alter');
    databaseObject(cx, node.database);
    const field = node.database === undefined ? 'settings' : 'databaseSettings';
    amend(cx, role, { [field]: changedSettings(cx, role[field], node.setstmt) });
  }
  return 'ALTER ROLE';
}

export function renameRole(cx: ExecutionContext, role: Role, name: string): void {
  if (role.oid === cx.sessionRole)
    throw sqlError('feature_not_supported', 'session user cannot be renamed');
  if (role.oid === cx.currentRole)
    throw sqlError('feature_not_supported', 'current user cannot be renamed');
  forbidReservedName(role.name);
  requireFreeRoleName(cx, name);
  requireRoleAdministrator(cx, role, 'rename');
  // An MD5 password is salted with the role's name, so it cannot survive a rename.
  const isSaltedByName = isMd5Secret(role.password);
  if (isSaltedByName) notify(cx, 'MD5 password cleared because of role rename');
  amend(cx, role, { name, password: isSaltedByName ? undefined : role.password });
}

export function dropRoles(cx: ExecutionContext, node: DropRoleStmt): string {
  if (!currentRoleHas(cx, 'createRole')) {
    throw denied(
      'drop role',
      'Only roles with the CREATEROLE attribute and the ADMIN option on the target roles may drop roles.',
    );
  }
  const roles = nodesAs(node.roles, 'RoleSpec').flatMap(({ roletype, rolename }) => {
    if (roletype !== 'ROLESPEC_CSTRING')
      throw sqlError('invalid_parameter_value', 'cannot use special role specifier in DROP ROLE');
    const [role] = cx.catalog.named('role', rolename!);
    if (!role)
      failOrSkip(cx, node.missing_ok, 'undefined_object', `role "${rolename}" does not exist`);
    else if (role.oid === cx.currentRole)
      throw sqlError('object_in_use', 'current user cannot be dropped');
    else if (role.oid === cx.sessionRole)
      throw sqlError('object_in_use', 'session user cannot be dropped');
    else requireRoleAdministrator(cx, role, 'drop');
    return role ?? [];
  });
  const oids = roles.map(({ oid }) => oid);
  removeMemberships(
    cx,
    (membership, member) => oids.includes(membership.role) || oids.includes(member.oid),
  );
  for (const role of roles) {
    forbidSystemRole(role, `cannot drop role ${role.name} because it is`);
    const uses = usesOfRole(cx, role.oid);
    if (uses.length === 0) continue;
    throw sqlError(
      'dependent_objects_still_exist',
      `role "${role.name}" cannot be dropped because some objects depend on it`,
      { detail: objectList(uses) },
    );
  }
  cx.catalog = cx.catalog.remove(...oids);
  return 'DROP ROLE';
}
