import { requireSchema, type QualifiedName } from '../catalog/namespace.js';
import type { DefaultPrivileges, Grant } from '../catalog/objects.js';
import { requirePrivilege } from '../catalog/privileges.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Oid } from '../types/value.js';
import { builtinDefaultAcl, mergeAcls, sameAcl } from './access/acl.js';
import { databaseObject, hasFacilityPrivilege } from './access/facilities.js';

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
 * The grants that ALTER DEFAULT PRIVILEGES gives a new object, or `undefined` if they are the
 * built-in ones.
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
