import type { DefaultPrivileges, Grant } from '../../catalog/objects.js';
import { hasPrivilegesOf } from '../../catalog/privileges.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  itemsOf,
  stringsOf,
  type AlterDefaultPrivilegesStmt,
  type ObjectType,
} from '../../syntax/nodes.js';
import { builtinDefaultAcl, PRIVILEGES_OF, sameAcl } from '../access/acl.js';
import { rolesFor } from '../access/authority.js';
import { save } from '../catalog-edits.js';
import { schemaCalled } from '../lookup.js';
import { optionsByName } from '../option-values.js';
import { aclChangeOf, changedAcl, privilegeNamed } from './acl-changes.js';
import { privilegesNamed } from './grant.js';

const KINDS: Partial<Record<ObjectType, DefaultPrivileges['objects']>> = {
  OBJECT_TABLE: 'tables',
  OBJECT_SEQUENCE: 'sequences',
  OBJECT_FUNCTION: 'functions',
  OBJECT_TYPE: 'types',
  OBJECT_SCHEMA: 'schemas',
};

export function alterDefaultPrivileges(
  cx: ExecutionContext,
  node: AlterDefaultPrivilegesStmt,
): string {
  const options = optionsByName(node.options);
  const action = node.action;
  const change = aclChangeOf(cx, action);
  const named = privilegesNamed(action);
  const objects = KINDS[action.objtype]!;
  const privileges =
    named?.map((privilege) =>
      privilegeNamed(privilege.toLowerCase(), PRIVILEGES_OF[objects], 'relation'),
    ) ?? PRIVILEGES_OF[objects];
  const forRoles = options.get('roles');
  const inSchemas = options.get('schemas');
  const roles = forRoles
    ? rolesFor(cx, itemsOf(forRoles.arg)).map(({ oid }) => oid)
    : [cx.currentRole];
  for (const role of roles) {
    if (!hasPrivilegesOf(cx.catalog, cx.currentRole, role))
      throw sqlError('insufficient_privilege', 'permission denied to change default privileges');
    const schemas = inSchemas
      ? stringsOf(itemsOf(inSchemas.arg)).map((name) => schemaCalled(cx, name).oid)
      : [undefined];
    for (const schema of schemas) {
      if (schema !== undefined && objects === 'schemas') {
        throw sqlError(
          'invalid_grant_operation',
          'cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS',
        );
      }
      const existing = cx.catalog
        .allOwn('defaultPrivileges')
        .find((each) => each.role === role && each.schema === schema && each.objects === objects);
      const identity = {
        kind: 'defaultPrivileges',
        oid: existing?.oid ?? cx.newOid(),
        role,
        schema,
        objects,
      } as const;
      saveDefaultPrivileges(cx, {
        ...identity,
        acl: changedAcl(cx, existing?.acl ?? baseline(identity), role, role, privileges, change),
      });
    }
  }
  return 'ALTER DEFAULT PRIVILEGES';
}

/** An entry for one schema adds to the general one, so it starts empty. */
function baseline({ objects, role, schema }: Omit<DefaultPrivileges, 'acl'>): Grant[] {
  return schema === undefined ? builtinDefaultAcl(objects, role) : [];
}

/** Saves an entry, or removes it if it no longer differs from the baseline. */
export function saveDefaultPrivileges(cx: ExecutionContext, entry: DefaultPrivileges): void {
  if (sameAcl(entry.acl, baseline(entry))) cx.catalog = cx.catalog.remove(entry.oid);
  else save(cx, { ...entry, acl: entry.acl.toSorted((a, b) => a.grantee - b.grantee) });
}
