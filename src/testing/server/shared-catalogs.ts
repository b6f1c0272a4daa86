/**
 * What all the databases of a server share, and which of it a transaction has changed. A change
 * that one session sees and others do not is its own, whatever statement or routine made it and
 * whoever else is at work. That is our proof of having made a role, and needs no privileges.
 */

/** A row of a shared catalog. OIDs are text. */
export type Fields = Readonly<Record<string, string | number | boolean | string[] | null>>;

/** Each row, keyed by all of its content. */
export type SharedRows = ReadonlyMap<string, { readonly catalog: string; readonly fields: Fields }>;

/** Runs SQL whose rows have one column, and gives the values. */
export type Reader = (sql: string) => Promise<string[]>;

/** What is read of each catalog: all that a command can change, less secrets. */
const CATALOGS = Object.entries({
  pg_roles: '*',
  // Only a superuser may read it. A new version of a row is the only sign of a new password.
  pg_authid: 'oid, xmin',
  pg_auth_members: '*',
  pg_db_role_setting: '*',
  pg_database: 'oid, datname, datdba, datistemplate, datallowconn, datconnlimit, datacl',
  pg_tablespace: '*',
  pg_parameter_acl: '*',
  pg_shdescription: '*',
  pg_shseclabel: '*',
  pg_subscription: 'oid, subname',
});

const CATALOG_NAMES = `'{${CATALOGS.map(([name]) => name).join(',')}}'`;

/** Gives a row unless the session's transaction has certainly written to no shared catalog. */
export const MAY_HAVE_WRITTEN = `
  SELECT true FROM pg_catalog.pg_class
   WHERE relname = ANY (${CATALOG_NAMES}) AND relisshared
     AND (pg_catalog.pg_stat_get_xact_tuples_inserted(oid) > 0
       OR pg_catalog.pg_stat_get_xact_tuples_updated(oid) > 0
       OR pg_catalog.pg_stat_get_xact_tuples_deleted(oid) > 0
       OR pg_catalog.current_setting('track_counts') = 'off')`;

/** Two sessions with these settings write the same row as the same text. */
export const READING_SETTINGS = ["TimeZone = 'UTC'", 'search_path = pg_catalog, pg_temp'];

/** The catalogs that this server has, and that the user may read. */
export function readableCatalogs(read: Reader): Promise<string[]> {
  return read(`SELECT relname FROM pg_class
    WHERE relname = ANY (${CATALOG_NAMES}) AND relnamespace = 'pg_catalog'::regnamespace
      AND has_column_privilege(oid, 1::int2, 'SELECT')`);
}

export async function sharedRows(read: Reader, readable: readonly string[]): Promise<SharedRows> {
  const queries = CATALOGS.filter(([name]) => readable.includes(name)).map(
    ([name, columns]) =>
      `SELECT jsonb_build_object('catalog', '${name}', 'fields', t)::text FROM (SELECT ${columns} FROM ${name}) t`,
  );
  const texts = await read(queries.join(' UNION ALL '));
  return new Map(texts.map((text) => [text, JSON.parse(text)]));
}

export function rowsOf(rows: SharedRows, name: string): Fields[] {
  return [...rows.values()].filter(({ catalog }) => catalog === name).map(({ fields }) => fields);
}

/** The OID of each role, with its name. */
export function rolesIn(rows: SharedRows): Map<string, string> {
  return new Map(rowsOf(rows, 'pg_roles').map(({ oid, rolname }) => [`${oid}`, `${rolname}`]));
}

/**
 * The rows that a transaction has added or removed. `before` and `after` are read from outside it,
 * around the reading of `inside`, so what others commit meanwhile shows in one of the two.
 */
export function changedRows(before: SharedRows, inside: SharedRows, after: SharedRows): SharedRows {
  const added = [...inside].filter(([key]) => !before.has(key) && !after.has(key));
  const removed = [...before].filter(([key]) => after.has(key) && !inside.has(key));
  return new Map([...added, ...removed]);
}

const CLASS_OF_ROLES = '1260';
const CLASS_OF_DATABASES = '1262';

/** Whether a row will go when these roles and this database are dropped. */
export function belongsTo(
  { catalog, fields }: { catalog: string; fields: Fields },
  roles: ReadonlySet<string>,
  database: string,
): boolean {
  const isOwnRole = (field: string): boolean => roles.has(`${fields[field]}`);
  switch (catalog) {
    case 'pg_roles':
    case 'pg_authid':
      return isOwnRole('oid');
    case 'pg_auth_members':
      return isOwnRole('roleid') || isOwnRole('member');
    case 'pg_db_role_setting':
      return isOwnRole('setrole') || fields.setdatabase === database;
    case 'pg_database':
      return fields.oid === database;
    case 'pg_shdescription':
    case 'pg_shseclabel':
      return fields.classoid === CLASS_OF_ROLES
        ? isOwnRole('objoid')
        : fields.classoid === CLASS_OF_DATABASES && fields.objoid === database;
    default:
      return false;
  }
}
