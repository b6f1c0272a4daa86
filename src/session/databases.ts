import { ROLE, type Facility } from '../catalog/objects.js';
import { hasPrivilegesOf, isSuperuser } from '../catalog/privileges.js';
import { requireCanSetRole, roleCalled } from '../commands/access/authority.js';
import { databaseObject } from '../commands/access/facilities.js';
import type { Command, Commands } from '../commands/command.js';
import { failOrSkip } from '../commands/notices.js';
import { optionsByName, optionText } from '../commands/option-values.js';
import { forbidInTransactionBlock } from '../commands/transaction-block.js';
import { sqlError, unsupported } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Store } from '../storage/store.js';
import type { DefElem } from '../syntax/parse-tree.js';
import { CODE_POINT_LOCALES } from '../types/locales.js';
import type { Oid } from '../types/value.js';
import type { Connection } from './connection.js';
import { chosenLocale, requireTemplateLocale } from './database-locales.js';
import type { Engine } from './engine.js';

const TEMPLATES = ['template0', 'template1'];

/** The options of CREATE DATABASE, each with the values that a pgplume database can have. */
const OPTION_VALUES: ReadonlyMap<string, RegExp> = new Map([
  ...['template', 'owner', 'strategy', 'is_template', 'oid', 'locale', 'icu_locale'].map(
    (name) => [name, /^/] as const,
  ),
  ...['lc_collate', 'lc_ctype', 'builtin_locale'].map(
    (name) => [name, CODE_POINT_LOCALES] as const,
  ),
  ['encoding', /^(utf-?8|unicode|6)$/i],
  ['locale_provider', /^(builtin|libc|icu)$/i],
  ['tablespace', /^pg_default$/],
  ['connection_limit', /^-1$/],
  ['allow_connections', /^(true|on|1)$/i],
]);

/** How long DROP DATABASE gives other connections to leave, and how often it looks. */
const PATIENCE = { looks: 250, milliseconds: 20 } as const;

/** A database of `neighbour`'s cluster. `template1` comes into being when it is first asked for. */
export function findDatabase(neighbour: Engine, name: string): Engine | undefined {
  const { cluster, host } = neighbour;
  return (
    cluster.get(name) ??
    (name === 'template1' ? neighbour.newNeighbour(name, host.locale) : undefined)
  );
}

function checkOption(name: string, option: DefElem): void {
  const allowed = OPTION_VALUES.get(name);
  if (!allowed && !/^(icu_|collation_version)/.test(name))
    throw sqlError('syntax_error', `option "${name}" not recognized`, {
      location: option.location,
    });
  if (option.arg && !allowed?.test(optionText(option)))
    throw unsupported(`CREATE DATABASE with ${name.toUpperCase()} ${optionText(option)}`);
}

const createDatabase: Command<'CreatedbStmt'> = (
  cx,
  { dbname: name = '', options: written },
  invocation,
) => {
  forbidInTransactionBlock(cx, invocation, 'CREATE DATABASE');
  const { engine } = cx as Connection;
  const { cluster, host } = engine;
  const options = optionsByName(written);
  for (const [key, option] of options) checkOption(key, option);
  const valueOf = (key: string): string | undefined => {
    const option = options.get(key);
    return option?.arg && optionText(option);
  };
  const templateName = valueOf('template') ?? 'template1';
  const ownerName = valueOf('owner');
  const owner =
    ownerName === undefined ? cx.catalog.get('role', cx.currentRole) : roleCalled(cx, ownerName);
  if (
    !isSuperuser(cx.catalog, cx.currentRole) &&
    !cx.catalog.get('role', cx.currentRole).createDatabase
  )
    throw sqlError('insufficient_privilege', 'permission denied to create database');
  requireCanSetRole(cx, owner);
  const template = cluster.get(templateName);
  if (!template && !TEMPLATES.includes(templateName))
    throw sqlError('invalid_catalog_name', `template database "${templateName}" does not exist`);
  if (template && !TEMPLATES.includes(templateName) && !isOwner(cx as Connection, template))
    throw sqlError(
      'insufficient_privilege',
      `permission denied to copy database "${templateName}"`,
    );
  const inherited = template ? template.locale : host.locale;
  const locale = chosenLocale(valueOf, inherited);
  if (templateName !== 'template0')
    requireTemplateLocale(locale, inherited, valueOf('locale_provider'));
  if (cluster.has(name) || TEMPLATES.includes(name))
    throw sqlError('duplicate_database', `database "${name}" already exists`);

  const { store } = template?.fork(name, cluster) ?? engine.newNeighbour(name, locale);
  handOver(cx, store, name, owner.oid);
  return 'CREATE DATABASE';
};

/**
 * Gives a new database its name and owner. Each database keeps its own roles, so it also gets those
 * that its creator knows and its template does not.
 */
function handOver(cx: ExecutionContext, store: Store, name: string, owner: Oid): void {
  const roles = cx.catalog
    .allOwn('role')
    .filter((role) => store.catalog.named('role', role.name).length === 0);
  const renumbered = new Map(roles.map(({ oid }) => [oid, store.nextOid++]));
  const ownOid = (oid: Oid): Oid =>
    renumbered.get(oid) ?? store.catalog.named('role', cx.catalog.get('role', oid).name)[0].oid;
  const copies = roles.map((role) => ({
    ...role,
    oid: ownOid(role.oid),
    memberOf: role.memberOf.map((each) => ({
      ...each,
      role: ownOid(each.role),
      grantor: ownOid(each.grantor),
    })),
  }));
  const facility: Facility = {
    kind: 'facility',
    variant: 'database',
    oid: databaseObject(cx).oid,
    name,
    owner: ownOid(owner),
  };
  store.catalog = store.catalog.put(...copies, facility).settled();
}

function isOwner({ catalog, currentRole }: Connection, { store }: Engine): boolean {
  const owner =
    store.catalog.allOwn('facility').find(({ variant }) => variant === 'database')?.owner ??
    ROLE.postgres;
  const [namesake] = catalog.named('role', store.catalog.find('role', owner)?.name ?? '');
  return hasPrivilegesOf(catalog, currentRole, namesake?.oid ?? ROLE.postgres);
}

const dropDatabase: Command<'DropdbStmt'> = (
  cx,
  { dbname: name = '', missing_ok: missingOk, options },
  invocation,
) => {
  forbidInTransactionBlock(cx, invocation, 'DROP DATABASE');
  const { engine, interrupts } = cx as Connection;
  if (TEMPLATES.includes(name))
    throw sqlError('wrong_object_type', 'cannot drop a template database');
  const database = engine.cluster.get(name);
  if (!database) {
    failOrSkip(cx, missingOk, 'invalid_catalog_name', `database "${name}" does not exist`);
    return 'DROP DATABASE';
  }
  if (!isOwner(cx as Connection, database))
    throw sqlError('insufficient_privilege', `must be owner of database ${name}`);
  if (database === engine)
    throw sqlError('object_in_use', 'cannot drop the currently open database');
  const { connections } = database;
  if (optionsByName(options).has('force')) for (const peer of connections) peer.signal('terminate');
  for (let look = 0; look < PATIENCE.looks && connections.size > 0 && interrupts.mayPause; look++)
    cx.sleep(PATIENCE.milliseconds);
  if (connections.size > 0) {
    const others =
      connections.size === 1 ? 'is 1 other session' : `are ${connections.size} other sessions`;
    throw sqlError('object_in_use', `database "${name}" is being accessed by other users`, {
      detail: `There ${others} using the database.`,
    });
  }
  engine.cluster.delete(name);
  return 'DROP DATABASE';
};

export const DATABASE_COMMANDS: Commands = {
  CreatedbStmt: createDatabase,
  DropdbStmt: dropDatabase,
};
