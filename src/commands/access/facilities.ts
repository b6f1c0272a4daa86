/* The database and the languages, as objects that have an owner and grants. */

import { currentDatabase, languageCalled } from '../../catalog/facilities.js';
import type { Facility, Privilege } from '../../catalog/objects.js';
import { hasPrivilege } from '../../catalog/privileges.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { undefinedObject } from '../notices.js';

export function databaseObject(cx: ExecutionContext, name = cx.databaseName): Facility {
  if (name === cx.databaseName) return currentDatabase(cx);
  if (cx.databases().some((each) => each.name === name))
    throw unsupported('changing a database other than the current one');
  throw sqlError('invalid_catalog_name', `database "${name}" does not exist`);
}

export function languageObject(cx: ExecutionContext, name: string): Facility {
  return languageCalled(cx.catalog, name) ?? undefinedObject(`language "${name}"`);
}

export function hasFacilityPrivilege(
  cx: ExecutionContext,
  object: Facility,
  privilege: Privilege,
): boolean {
  return hasPrivilege(cx.catalog, cx.currentRole, object, privilege);
}

export function requireLanguageUsage(cx: ExecutionContext, name: string): void {
  if (!hasFacilityPrivilege(cx, languageObject(cx, name), 'USAGE'))
    throw sqlError('insufficient_privilege', `permission denied for language ${name}`);
}

export function requireDatabaseCreate(cx: ExecutionContext): void {
  if (!hasFacilityPrivilege(cx, databaseObject(cx), 'CREATE'))
    throw sqlError('insufficient_privilege', `permission denied for database ${cx.databaseName}`);
}
