import { ROLE, type Facility, type Grant, type Privilege } from '../../catalog/objects.js';
import { hasPrivilegesOf, isSuperuser } from '../../catalog/privileges.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import type { AlterDatabaseSetStmt, DropdbStmt } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { requireOwner } from '../creation.js';
import { save } from '../lookup.js';
import { failOrSkip } from '../notices.js';
import { without } from '../privileges/acl.js';
import { changedSettings } from '../setting-overrides.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { undefinedObject } from './addresses.js';

const DATABASE_OID = 5;
const LANGUAGE_OIDS: ReadonlyMap<string, Oid> = new Map([
  ['internal', 12],
  ['c', 13],
  ['sql', 14],
  ['plpgsql', 13050],
]);

export function databaseObject(cx: ExecutionContext, name = cx.databaseName): Facility {
  if (name !== cx.databaseName) throw sqlError('invalid_catalog_name', `database "${name}" does not exist`);
  return facility(cx, DATABASE_OID, 'database', name);
}

export function languageObject(cx: ExecutionContext, name: string): Facility {
  return facility(cx, LANGUAGE_OIDS.get(name) ?? undefinedObject(`language "${name}"`), 'language', name);
}

function facility(cx: ExecutionContext, oid: Oid, variant: Facility['variant'], name: string): Facility {
  return { kind: 'facility', oid, variant, owner: ROLE.postgres, ...cx.catalog.find('facility', oid), name };
}

export function facilityPrivileges({ variant }: Facility): readonly Privilege[] {
  return variant === 'database' ? ['CREATE', 'TEMPORARY', 'CONNECT'] : ['USAGE'];
}

export function facilityGrants(object: Facility): readonly Grant[] {
  const all = facilityPrivileges(object);
  const to = (grantee: Oid, privileges: readonly Privilege[]): Grant => ({
    grantee,
    grantor: object.owner,
    privileges,
    grantable: [],
  });
  return object.acl ?? [to(ROLE.public, without(all, ['CREATE'])), to(object.owner, all)];
}

export function hasFacilityPrivilege(cx: ExecutionContext, object: Facility, privilege: Privilege): boolean {
  const applies = ({ grantee }: Grant): boolean =>
    grantee === ROLE.public || hasPrivilegesOf(cx.catalog, cx.currentRole, grantee);
  return (
    isSuperuser(cx.catalog, cx.currentRole) ||
    facilityGrants(object).some((grant) => applies(grant) && grant.privileges.includes(privilege))
  );
}

export function requireLanguageUsage(cx: ExecutionContext, name: string): void {
  if (!hasFacilityPrivilege(cx, languageObject(cx, name), 'USAGE'))
    throw sqlError('insufficient_privilege', `permission denied for language ${name}`);
}

export function requireDatabaseCreate(cx: ExecutionContext): void {
  if (!hasFacilityPrivilege(cx, databaseObject(cx), 'CREATE'))
    throw sqlError('insufficient_privilege', `permission denied for database ${cx.databaseName}`);
}

export function alterDatabaseSettings(cx: ExecutionContext, node: AlterDatabaseSetStmt): string {
  const database = databaseObject(cx, node.dbname);
  requireOwner(cx, database);
  save(cx, { ...database, settings: changedSettings(cx, database.settings, node.setstmt!) });
  return 'ALTER DATABASE';
}

/** There is only ever the one database. */
export function dropDatabase(cx: ExecutionContext, node: DropdbStmt, invocation: Invocation): string {
  forbidInTransactionBlock(cx, invocation, 'DROP DATABASE');
  if (node.dbname === cx.databaseName) throw sqlError('object_in_use', 'cannot drop the currently open database');
  failOrSkip(cx, node.missing_ok, 'invalid_catalog_name', `database "${node.dbname}" does not exist`);
  return 'DROP DATABASE';
}
