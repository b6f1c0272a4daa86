import { requireSchema, type QualifiedName } from '../catalog/namespace.js';
import type { DefaultPrivileges, Grant, ObjectOf } from '../catalog/objects.js';
import { hasPrivilegesOf, requirePrivilege, securableNoun } from '../catalog/privileges.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Oid } from '../types/value.js';
import { databaseObject, hasFacilityPrivilege } from './objects/facilities.js';
import { builtinDefaultAcl, mergeAcls, sameAcl } from './privileges/acl.js';

export type Ownable = ObjectOf<
  | 'relation'
  | 'schema'
  | 'routine'
  | 'type'
  | 'operator'
  | 'collation'
  | 'extension'
  | 'statistics'
  | 'facility'
>;

/**
 * The schema that a new object of this name goes in, which the current role must be allowed to
 * create in.
 */
export function creationSchema(cx: ExecutionContext, name: QualifiedName, temporary = false): Oid {
  const target = targetSchema(cx, name, temporary);
  if (target === 'temporary') {
    if (
      cx.searchPath.temporary === undefined &&
      !hasFacilityPrivilege(cx, databaseObject(cx), 'TEMPORARY')
    ) {
      throw sqlError(
        'insufficient_privilege',
        `permission denied to create temporary tables in database "${cx.databaseName}"`,
      );
    }
    return cx.temporarySchema();
  }
  const schema = cx.catalog.get('schema', target);
  if (!schema.temporary) requirePrivilege(cx.catalog, cx.currentRole, schema, 'CREATE');
  return target;
}

function targetSchema(
  cx: ExecutionContext,
  { schema }: QualifiedName,
  temporary: boolean,
): Oid | 'temporary' {
  if (schema === 'pg_temp') return 'temporary';
  if (schema !== undefined) return requireSchema(cx, schema).oid;
  const target = temporary ? 'temporary' : cx.searchPath.creation;
  if (target === undefined)
    throw sqlError('invalid_schema_name', 'no schema has been selected to create in');
  return target;
}

/**
 * The grants that ALTER DEFAULT PRIVILEGES gives a new object; nothing if they are the built-in
 * ones.
 */
export function initialAcl(
  cx: ExecutionContext,
  kind: DefaultPrivileges['objects'],
  schema?: Oid,
  owner = cx.currentRole,
): readonly Grant[] | undefined {
  const entries = cx.catalog
    .allOwn('defaultPrivileges')
    .filter((entry) => entry.role === owner && entry.objects === kind);
  if (entries.length === 0) return undefined;
  const builtin = builtinDefaultAcl(kind, owner);
  const everywhere = entries.find((entry) => entry.schema === undefined)?.acl ?? builtin;
  const local =
    entries.find((entry) => entry.schema !== undefined && entry.schema === schema)?.acl ?? [];
  const acl = mergeAcls(everywhere, local).sort(
    (a, b) => a.grantee - b.grantee || a.grantor - b.grantor,
  );
  return sameAcl(acl, builtin) ? undefined : acl;
}

export function isOwner(cx: ExecutionContext, object: Ownable): boolean {
  return hasPrivilegesOf(cx.catalog, cx.currentRole, object.owner);
}

/** `noun` is what the message calls the object, where the command has its own word for it. */
export function requireOwner(
  cx: ExecutionContext,
  object: Ownable,
  noun = ownedNoun(object),
): void {
  if (!isOwner(cx, object))
    throw sqlError('insufficient_privilege', `must be owner of ${noun} ${object.name}`);
}

function ownedNoun(object: Ownable): string {
  switch (object.kind) {
    case 'statistics':
      return 'statistics object';
    case 'facility':
      return object.variant;
    case 'operator':
    case 'collation':
    case 'extension':
      return object.kind;
    default:
      return object.kind === 'relation' && object.variant === 'composite'
        ? 'table'
        : securableNoun(object);
  }
}
