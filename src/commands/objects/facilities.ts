import { currentDatabase, grantedParameter, languageCalled } from '../../catalog/facilities.js';
import { ROLE, type Facility, type Privilege } from '../../catalog/objects.js';
import { hasPrivilege } from '../../catalog/privileges.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  type AlterDatabaseRefreshCollStmt,
  type AlterDatabaseSetStmt,
  type AlterDatabaseStmt,
} from '../../syntax/nodes.js';
import { requireOwner } from '../creation.js';
import { save } from '../lookup.js';
import { notify } from '../notices.js';
import { optionsByName, optionText } from '../option-values.js';
import { changedSettings } from '../setting-overrides.js';
import { undefinedObject } from './addresses.js';

export function databaseObject(cx: ExecutionContext, name = cx.databaseName): Facility {
  if (name === cx.databaseName) return currentDatabase(cx);
  if (cx.databases().some((each) => each.name === name))
    throw unsupported('changing a database other than the current one');
  throw sqlError('invalid_catalog_name', `database "${name}" does not exist`);
}

export function languageObject(cx: ExecutionContext, name: string): Facility {
  return languageCalled(cx.catalog, name) ?? undefinedObject(`language "${name}"`);
}

/**
 * The entry that holds the grants on a setting. Nothing if there is none and none is to be made.
 */
export function parameterObject(
  cx: ExecutionContext,
  written: string,
  create: boolean,
): Facility | undefined {
  const name = written.toLowerCase();
  const existing = grantedParameter(cx.catalog, name);
  if (existing || !create) return existing;
  if (!name.includes('.') && cx.settings.find(name) === undefined)
    throw sqlError('undefined_object', `unrecognized configuration parameter "${written}"`);
  return save<Facility>(cx, {
    kind: 'facility',
    variant: 'parameter',
    oid: cx.newOid(),
    name,
    owner: ROLE.postgres,
  });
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

export function alterDatabaseSettings(cx: ExecutionContext, node: AlterDatabaseSetStmt): string {
  const database = databaseObject(cx, node.dbname);
  requireOwner(cx, database);
  save(cx, { ...database, settings: changedSettings(cx, database.settings, node.setstmt!) });
  return 'ALTER DATABASE';
}

/** The options that a database of ours has only one value of. */
const FIXED_OPTIONS: Readonly<Record<string, RegExp | undefined>> = {
  allow_connections: /^(true|on|1)$/i,
  is_template: /^(false|off|0)$/i,
  tablespace: /^pg_default$/,
};

export function alterDatabase(cx: ExecutionContext, node: AlterDatabaseStmt): string {
  const options = optionsByName(node.options);
  const limit = options.get('connection_limit');
  const connectionLimit = limit?.arg ? Number(optionText(limit)) : -1;
  options.delete('connection_limit');
  for (const [name, option] of options)
    if (!FIXED_OPTIONS[name])
      throw sqlError('syntax_error', `option "${name}" not recognized`, {
        location: locationOf(option),
      });
  if (connectionLimit < -1)
    throw sqlError('invalid_parameter_value', `invalid connection limit: ${connectionLimit}`);
  const database = databaseObject(cx, node.dbname);
  requireOwner(cx, database);
  for (const [name, option] of options) {
    if (option.arg && !FIXED_OPTIONS[name]!.test(optionText(option)))
      throw unsupported(`ALTER DATABASE with ${name.toUpperCase()} ${optionText(option)}`);
  }
  if (limit)
    save(cx, { ...database, connectionLimit: connectionLimit < 0 ? undefined : connectionLimit });
  return 'ALTER DATABASE';
}

export function refreshDatabaseCollation(
  cx: ExecutionContext,
  node: AlterDatabaseRefreshCollStmt,
): string {
  requireOwner(cx, databaseObject(cx, node.dbname));
  notify(cx, 'version has not changed');
  return 'ALTER DATABASE';
}
