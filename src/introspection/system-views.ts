/**
 * The ways to declare a system view. Each takes the columns as `name type, ...` and the contents as
 * entries, and turns an entry into a row by its column names.
 */
import type { Context } from '../builtins/context.js';
import { systemView, type Declaration, type SystemViewDeclaration } from '../builtins/declare.js';
import type { Namespace } from '../catalog/namespace.js';
import type { Owned, SettingOverride } from '../catalog/objects.js';
import { requirePrivilege } from '../catalog/privileges.js';
import { vectorOf } from '../types/array/vectors.js';
import { ArrayValue, type Oid, type Row, type Value } from '../types/value.js';
import { CATALOG, type CatalogName } from './catalog-oids.js';
import { viewRows, type Contents, type Entries, type Entry } from './view-rows.js';

/** By type, what a catalog table holds in a column that an entry leaves out. A view holds null. */
const BLANKS = new Map<string, Value>([
  ['oid', 0],
  ['regproc', 0],
  ['int2', 0],
  ['int4', 0],
  ['float4', 0],
  ['xid', 0],
  ['bool', false],
  ['char', ''],
]);

function rowMaker(columns: string, isTable: boolean): (entry: Entry) => Row {
  const layout = columns.split(',').map((column) => {
    const [name, type] = column.trim().split(/\s+/);
    const blank = isTable ? (BLANKS.get(type) ?? null) : null;
    return { name, blank, pack: type.endsWith('vector') ? vectorOf : ArrayValue.of };
  });
  return (entry) =>
    layout.map(({ name, blank, pack }) => {
      const cell = entry[name];
      if (cell === undefined) return blank;
      return Array.isArray(cell) ? pack(cell) : cell;
    });
}

const NO_ENTRIES: Entries = () => [];

export function catalogTable(
  name: CatalogName,
  columns: string,
  contents: Contents = NO_ENTRIES,
): SystemViewDeclaration {
  const rows = viewRows(contents, () => rowMaker(columns, true));
  return systemView({
    schema: 'pg_catalog',
    name,
    oid: CATALOG[name],
    isTable: true,
    columns,
    ...rows,
  });
}

export function catalogView(
  name: string,
  columns: string,
  contents: Contents = NO_ENTRIES,
): SystemViewDeclaration {
  return systemView({
    schema: 'pg_catalog',
    name,
    columns,
    ...viewRows(contents, () => rowMaker(columns, false)),
  });
}

/** Makes a catalog readable only by roles that have the SELECT privilege on it. */
export function restricted(view: SystemViewDeclaration): Declaration {
  const rows: SystemViewDeclaration['rows'] = (cx, catalog, search) => {
    requirePrivilege(
      cx.catalog,
      cx.currentRole,
      cx.catalog.builtins.named('relation', view.name)[0],
      'SELECT',
    );
    return view.rows(cx, catalog, search);
  };
  return { ...view, restricted: true, rows };
}

/** A view whose rows can change while the catalog stays the same, and so are never cached. */
export function liveView(name: string, columns: string, entries: Entries): Declaration {
  const oid = CATALOG[name as CatalogName] as Oid | undefined;
  const isTable = oid !== undefined;
  let toRow: ((entry: Entry) => Row) | undefined;
  const rows = (cx: Context): Row[] => {
    toRow ??= rowMaker(columns, isTable);
    return entries(cx).map(toRow);
  };
  return systemView({ schema: 'pg_catalog', name, oid, isTable, columns, rows });
}

const STANDARD_TYPES: Readonly<Record<string, string>> = {
  name: 'sql_identifier',
  text: 'character_data',
  number: 'cardinal_number',
  flag: 'yes_or_no',
  time: 'time_stamp',
};

/**
 * A view of information_schema. A column's type is a key of STANDARD_TYPES, and `name` if none is
 * given. `table_*` stands for the three parts of a name: `table_catalog`, `table_schema` and
 * `table_name`.
 */
export function standardView(
  name: string,
  shorthand: string,
  contents: Contents = NO_ENTRIES,
): SystemViewDeclaration {
  const columns = (): string =>
    shorthand
      .replace(/(\w+)\*/g, '$1catalog, $1schema, $1name')
      .split(',')
      .map((column) => {
        const [columnName, type = 'name'] = column.trim().split(/\s+/);
        return `${columnName} ${STANDARD_TYPES[type]}`;
      })
      .join();
  const rows = viewRows(contents, () => rowMaker(columns(), false));
  return systemView({ schema: 'information_schema', name, columns, ...rows });
}

/** Catalogs have null where a list would be empty. */
export function unlessEmpty<Item>(items: readonly Item[] | undefined): readonly Item[] | null {
  return items?.length ? items : null;
}

/** Column numbers count from 1, and those of system columns are negative. */
export function attributeNumber(position: number): number {
  return position < 0 ? position : position + 1;
}

export function settingList(
  settings: readonly SettingOverride[] | undefined,
): readonly string[] | null {
  return unlessEmpty(settings?.map(({ name, value }) => `${name}=${value}`));
}

export function nameOf(cx: Namespace, oid: Oid): string {
  return (cx.catalog.object(oid) as Owned).name;
}
