import type { Administrator } from './administrator.js';
import type { Conversation } from './conversation.js';
import type { Database } from './databases.js';
import type { OwnRoles } from './own-roles.js';
import {
  belongsTo,
  changedRows,
  MAY_HAVE_WRITTEN,
  READING_SETTINGS,
  rolesIn,
  sharedRows,
  type Reader,
} from './shared-catalogs.js';

/**
 * Looks into a transaction that is about to commit. If all that it has changed beyond its database
 * is about roles of ours, any new ones are noted and it may commit.
 */
export async function mayCommit(
  conversation: Conversation,
  database: Database,
  roles: OwnRoles,
  administrator: Administrator,
): Promise<boolean> {
  const read: Reader = async (sql) => {
    const [{ rows }] = await conversation.run(sql);
    return rows.map(([value]) => value ?? '');
  };
  if ((await read(MAY_HAVE_WRITTEN)).length === 0) return true;
  for (const setting of [
    'statement_timeout = 0',
    'SESSION AUTHORIZATION DEFAULT',
    ...READING_SETTINGS,
  ])
    await read(`SET LOCAL ${setting}`);
  const before = await administrator.sharedRows();
  const inside = await sharedRows(read, await administrator.readableCatalogs());
  const after = await administrator.sharedRows();
  const committed = new Set([...rolesIn(before).keys(), ...rolesIn(after).keys()]);
  const own = [...rolesIn(inside)].filter(([oid]) => roles.names.has(oid) || !committed.has(oid));
  const oids = new Set([...roles.names.keys(), ...own.map(([oid]) => oid)]);
  const changes = [...changedRows(before, inside, after).values()];
  if (!changes.every((row) => belongsTo(row, oids, database.oid))) return false;
  for (const [oid, name] of own) roles.names.set(oid, name);
  return true;
}
