import type { Catalog } from '../../catalog/catalog.js';
import { Reads } from '../../catalog/reads.js';
import type { Namespace } from '../../catalog/namespace.js';
import type { CatalogObject, ObjectKind, ObjectOf, Owned, SettingOverride } from '../../catalog/objects.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { vectorOf } from '../../types/array/vectors.js';
import { ArrayValue, type Oid, type Row, type Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { systemView, type Declaration, type SystemViewDeclaration } from '../declare.js';
import { CATALOG, type CatalogName } from './catalog-oids.js';

type Cell = Value | undefined | readonly Value[];

/** One row, by column name. A plain array stands for an SQL one. */
export type Entry = Readonly<Record<string, Cell>>;
export type Entries = (cx: Context) => readonly Entry[];

/** What a catalog table has in a column that an entry leaves out. In views it is always null. */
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

/** The settings that decide how the constants in a definition are written. */
const OUTPUT_SETTINGS = ['timezone', 'datestyle', 'intervalstyle', 'bytea_output', 'extra_float_digits'];

function rowMaker(columns: string, isTable: boolean): (entry: Entry) => Row {
  const layout = columns.split(',').map((column) => {
    const [name, type] = column.trim().split(/\s+/);
    const blank = isTable ? (BLANKS.get(type) ?? null) : null;
    return { name, blank, pack: type.endsWith('vector') ? vectorOf : ArrayValue.of };
  });
  return (entry) =>
    layout.map(({ name, blank, pack }) => {
      const cell = entry[name];
      return cell === undefined ? blank : Array.isArray(cell) ? pack(cell) : cell;
    });
}

function rowsOf(columns: () => string, isTable: boolean, entries: Entries): (cx: Context) => readonly Row[] {
  let toRow: ((entry: Entry) => Row) | undefined;
  let made: WeakMap<Entry, Row> | undefined;
  return (cx) =>
    entries(cx).map((entry) => {
      let row = (made ??= new WeakMap()).get(entry);
      if (!row) made.set(entry, (row = (toRow ??= rowMaker(columns(), isTable))(entry)));
      return row;
    });
}

/** All but the catalog that decides how a connection sees an object. */
function viewpointOf(cx: Context): string {
  const settings = OUTPUT_SETTINGS.map((name) => cx.setting(name));
  return [cx.currentRole, cx.databaseName, cx.searchPath.schemas, settings].join('\n');
}

/** Keeps the last result for as long as the catalog, and the way that the connection sees it, stay the same. */
function remembered(rows: (cx: Context) => readonly Row[]): (cx: Context) => readonly Row[] {
  let last: WeakMap<Catalog, { viewpoint: string; rows: readonly Row[] }> | undefined;
  return (cx) => {
    const viewpoint = viewpointOf(cx);
    let known = last?.get(cx.catalog);
    if (known?.viewpoint !== viewpoint) last = new WeakMap([[cx.catalog, (known = { viewpoint, rows: rows(cx) })]]);
    return known.rows;
  };
}

const NO_ENTRIES: Entries = () => [];

export function catalogTable(name: CatalogName, columns: string, entries = NO_ENTRIES): SystemViewDeclaration {
  const rows = remembered(rowsOf(() => columns, true, entries));
  return systemView({ schema: 'pg_catalog', name, oid: CATALOG[name], isTable: true, columns, rows });
}

export function catalogView(name: string, columns: string, entries = NO_ENTRIES): SystemViewDeclaration {
  return systemView({ schema: 'pg_catalog', name, columns, rows: remembered(rowsOf(() => columns, false, entries)) });
}

/** Keeps a catalog from roles that have not been given leave to read it. */
export function restricted(view: SystemViewDeclaration): Declaration {
  const rows = (cx: Context): readonly Row[] => {
    requirePrivilege(cx.catalog, cx.currentRole, cx.catalog.builtins.named('relation', view.name)[0], 'SELECT');
    return view.rows(cx, cx.catalog);
  };
  return { ...view, restricted: true, rows };
}

/** For rows that change while the catalog stays the same. */
export function liveView(name: string, columns: string, entries: Entries): Declaration {
  const oid = CATALOG[name as CatalogName] as Oid | undefined;
  const isTable = oid !== undefined;
  return systemView({
    schema: 'pg_catalog',
    name,
    oid,
    isTable,
    columns,
    rows: rowsOf(() => columns, isTable, entries),
  });
}

const STANDARD_TYPES: Readonly<Record<string, string>> = {
  name: 'sql_identifier',
  text: 'character_data',
  number: 'cardinal_number',
  flag: 'yes_or_no',
  time: 'time_stamp',
};

/**
 * A view of information_schema. A column's type is a key of STANDARD_TYPES, and `name` if none is given. `table_*`
 * stands for the three parts of a name: `table_catalog`, `table_schema` and `table_name`.
 */
export function standardView(name: string, shorthand: string, entries = NO_ENTRIES): SystemViewDeclaration {
  const columns = (): string =>
    shorthand
      .replace(/(\w+)\*/g, '$1catalog, $1schema, $1name')
      .split(',')
      .map((column) => {
        const [columnName, type = 'name'] = column.trim().split(/\s+/);
        return `${columnName} ${STANDARD_TYPES[type]}`;
      })
      .join();
  return systemView({ schema: 'information_schema', name, columns, rows: remembered(rowsOf(columns, false, entries)) });
}

type Describer<Subject> = (cx: Context, object: Subject) => Entry | readonly Entry[];

/** Describes an object anew only if something that went into that has changed, as migrations ask after every step. */
export function forObjects<Subject extends CatalogObject>(
  list: (cx: Context) => readonly Subject[],
  describe: Describer<Subject>,
): Entries {
  let known: WeakMap<Subject, { viewpoint: string; reads: Reads; entries: Entry | readonly Entry[] }> | undefined;
  return (cx) => {
    const { catalog } = cx;
    const viewpoint = viewpointOf(cx);
    return list(cx).flatMap((object) => {
      const last = (known ??= new WeakMap()).get(object);
      if (last?.viewpoint === viewpoint && catalog.agreesWith(last.reads)) return last.entries;
      const reads = new Reads();
      const entries = catalog.track(reads, () => describe(cx, object));
      known.set(object, { viewpoint, reads, entries });
      return entries;
    });
  };
}

/** For every object of a kind. The entries of built-in ones, which are the same everywhere, are made once. */
export function forEvery<Kind extends ObjectKind>(kind: Kind, describe: Describer<ObjectOf<Kind>>): Entries {
  const own = forObjects(({ catalog }) => catalog.allOwn(kind), describe);
  let builtin: readonly Entry[] | undefined;
  return (cx) => (builtin ??= cx.catalog.builtins.all(kind).flatMap((object) => describe(cx, object))).concat(own(cx));
}

/** Catalogs have null where a list would be empty. */
export function unlessEmpty<Item>(items: readonly Item[] | undefined): readonly Item[] | null {
  return items?.length ? items : null;
}

/** Column numbers count from 1, and those of system columns are negative. */
export function attributeNumber(position: number): number {
  return position < 0 ? position : position + 1;
}

export function settingList(settings: readonly SettingOverride[] | undefined): readonly string[] | null {
  return unlessEmpty(settings?.map(({ name, value }) => `${name}=${value}`));
}

export function nameOf(cx: Namespace, oid: Oid): string {
  return (cx.catalog.object(oid) as Owned).name;
}
