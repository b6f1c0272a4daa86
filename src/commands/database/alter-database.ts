import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  locationOf,
  type AlterDatabaseRefreshCollStmt,
  type AlterDatabaseSetStmt,
  type AlterDatabaseStmt,
} from '../../syntax/nodes.js';
import { databaseObject } from '../access/facilities.js';
import { requireOwner } from '../access/ownership.js';
import { save } from '../catalog-edits.js';
import { notify } from '../notices.js';
import { optionsByName, optionText } from '../option-values.js';
import { changedSettings } from '../setting-overrides.js';

export function alterDatabaseSettings(cx: ExecutionContext, node: AlterDatabaseSetStmt): string {
  const database = databaseObject(cx, node.dbname);
  requireOwner(cx, database);
  save(cx, { ...database, settings: changedSettings(cx, database.settings, node.setstmt) });
  return 'ALTER DATABASE';
}

/** The options that can have only one value here, with the ways to write that value. */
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
