import type { Context, SettingDescription } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { ROLE } from '../../catalog/objects.js';
import { hasPrivilege } from '../../catalog/privileges.js';
import type {
  MaterializedView,
  Policy,
  Relation,
  Sequence,
  Table,
  View,
} from '../../catalog/relations.js';
import { indexDefinition } from '../../deparse/definitions/indexes.js';
import { expressionText, statementText } from '../../deparse/index.js';
import {
  byCommonName,
  byName,
  bySchemaName,
  indexesByTable,
  policiesByTable,
  viaName,
} from '../finders.js';
import { Listings, type ListedStatement } from '../listings.js';
import { hasTriggers, isOthersTemporary, relationKind, relationsOf } from '../relation-facts.js';
import { catalogView, liveView, nameOf } from '../system-views.js';
import { forEvery, forVariant, type Entry } from '../view-rows.js';

export function viewText(
  cx: Context,
  view: View | MaterializedView,
  pretty = false,
  wrapColumn = 0,
): string {
  const columnNames = view.columns.map(({ name }) => name);
  return `${statementText(cx, view.query, { pretty, wrapColumn, columnNames })};`;
}

function tableEntries(cx: Context, table: Relation): Entry[] {
  if (!'rp'.includes(relationKind(cx, table))) return [];
  return [
    {
      schemaname: nameOf(cx, table.schema),
      tablename: table.name,
      tableowner: nameOf(cx, table.owner),
      hasindexes: cx.catalog.indexesOn(table.oid).length > 0,
      hasrules: false,
      hastriggers: hasTriggers(cx, table),
      rowsecurity: !!(table as Table).rowSecurity,
    },
  ];
}

function viewEntries(cx: Context, view: Relation): Entry | Entry[] {
  if (relationKind(cx, view) !== 'v') return [];
  return {
    schemaname: nameOf(cx, view.schema),
    viewname: view.name,
    viewowner: nameOf(cx, view.owner),
    definition: view.variant === 'view' ? viewText(cx, view) : null,
  };
}

function policyEntry(
  cx: Context,
  { on, name, permissive, roles, command, using, withCheck }: Policy,
): Entry {
  const relation = cx.catalog.get('relation', on);
  return {
    schemaname: nameOf(cx, relation.schema),
    tablename: relation.name,
    policyname: name,
    permissive: permissive ? 'PERMISSIVE' : 'RESTRICTIVE',
    roles: roles.map((role) => (role === ROLE.public ? 'public' : nameOf(cx, role))).sort(),
    cmd: command,
    qual: using && expressionText(cx, using, { relation }),
    with_check: withCheck && expressionText(cx, withCheck, { relation }),
  };
}

function sequenceEntry(cx: Context, sequence: Sequence): Entry {
  const { last, called } = cx.transaction.store.counter(sequence);
  const mayRead = (['SELECT', 'USAGE'] as const).some((privilege) =>
    hasPrivilege(cx.catalog, cx.currentRole, sequence, privilege),
  );
  return {
    schemaname: nameOf(cx, sequence.schema),
    sequencename: sequence.name,
    sequenceowner: nameOf(cx, sequence.owner),
    data_type: sequence.type,
    start_value: sequence.start,
    min_value: sequence.min,
    max_value: sequence.max,
    increment_by: sequence.increment,
    cycle: sequence.cycle,
    cache_size: sequence.cache,
    last_value: called && mayRead ? last : null,
  };
}

const UNIT_SIZES = new Map(
  Object.entries({
    B: 1,
    kB: 2 ** 10,
    '8kB': 2 ** 13,
    MB: 2 ** 20,
    GB: 2 ** 30,
    TB: 2 ** 40,
    us: 0.001,
    ms: 1,
    s: 1000,
    min: 60_000,
    h: 3_600_000,
    d: 86_400_000,
  }),
);

/** SHOW picks the largest unit that fits, but pg_settings counts in the setting's own. */
function inOwnUnit(value: string, unit: string | undefined): string {
  const [, number, shown] = /^(-?[\d.]+)([a-zA-Z]+)$/.exec(value) ?? [];
  const shownSize = UNIT_SIZES.get(shown);
  const ownSize = unit && UNIT_SIZES.get(unit);
  return shownSize && ownSize ? String((Number(number) * shownSize) / ownSize) : value;
}

function settingEntry({
  name,
  value,
  defaultValue,
  type,
  unit,
  choices,
  min,
  max,
  context,
}: SettingDescription): Entry {
  return {
    name,
    setting: inOwnUnit(value, unit),
    unit,
    context,
    min_val: min,
    max_val: max,
    vartype: type,
    source: value === defaultValue ? 'default' : 'session',
    enumvals: choices,
    boot_val: inOwnUnit(defaultValue, unit),
    reset_val: inOwnUnit(defaultValue, unit),
    pending_restart: false,
  };
}

function statementEntry({
  name,
  text,
  preparedAt,
  parameterTypes,
  columns,
  fromSql,
  executions,
}: ListedStatement): Entry {
  return {
    name,
    statement: text,
    prepare_time: preparedAt,
    parameter_types: parameterTypes,
    result_types: columns?.map(({ type }) => type),
    from_sql: fromSql,
    generic_plans: executions,
    custom_plans: 0,
  };
}

/** The views that present the catalog tables, and the connection's own state, more readably. */
export const summaryViews: Family = () => [
  catalogView(
    'pg_tables',
    `schemaname name, tablename name, tableowner name, tablespace name, hasindexes bool, hasrules bool,
     hastriggers bool, rowsecurity bool`,
    forEvery('relation', tableEntries, { tablename: byName, schemaname: bySchemaName }),
  ),
  catalogView(
    'pg_views',
    'schemaname name, viewname name, viewowner name, definition text',
    forEvery('relation', viewEntries, { viewname: byName, schemaname: bySchemaName }),
  ),
  catalogView(
    'pg_matviews',
    `schemaname name, matviewname name, matviewowner name, tablespace name, hasindexes bool, ispopulated bool,
     definition text`,
    forVariant(
      'materializedView',
      (cx, view) => ({
        schemaname: nameOf(cx, view.schema),
        matviewname: view.name,
        matviewowner: nameOf(cx, view.owner),
        hasindexes: cx.catalog.indexesOn(view.oid).length > 0,
        ispopulated: view.populated,
        definition: viewText(cx, view),
      }),
      { matviewname: byName },
    ),
  ),
  catalogView(
    'pg_indexes',
    'schemaname name, tablename name, indexname name, tablespace name, indexdef text',
    forVariant(
      'index',
      (cx, index) => ({
        schemaname: nameOf(cx, index.schema),
        tablename: nameOf(cx, index.table),
        indexname: index.name,
        indexdef: indexDefinition(cx, index),
      }),
      {
        indexname: byName,
        tablename: viaName('relation', indexesByTable),
        schemaname: bySchemaName,
      },
    ),
  ),
  catalogView(
    'pg_policies',
    `schemaname name, tablename name, policyname name, permissive text, roles _name, cmd text, qual text,
     with_check text`,
    forEvery('policy', policyEntry, {
      policyname: byCommonName,
      tablename: viaName('relation', policiesByTable),
    }),
  ),
  liveView(
    'pg_sequences',
    `schemaname name, sequencename name, sequenceowner name, data_type regtype, start_value int8, min_value int8,
     max_value int8, increment_by int8, cycle bool, cache_size int8, last_value int8`,
    (cx) =>
      relationsOf(cx, 'sequence')
        .filter((each) => !isOthersTemporary(cx, each))
        .map((each) => sequenceEntry(cx, each)),
  ),
  liveView(
    'pg_settings',
    `name text, setting text, unit text, category text, short_desc text, extra_desc text, context text,
     vartype text, source text, min_val text, max_val text, enumvals _text, boot_val text, reset_val text,
     sourcefile text, sourceline int4, pending_restart bool`,
    (cx) => cx.settings.list().map(settingEntry),
  ),
  liveView(
    'pg_cursors',
    'name text, statement text, is_holdable bool, is_binary bool, is_scrollable bool, creation_time timestamptz',
    (cx) =>
      cx
        .state(Listings)
        .cursors.flatMap((list) => list())
        .map(({ name, text, holdable, binary, scrollable, createdAt }) => ({
          name,
          statement: text,
          is_holdable: holdable,
          is_binary: binary,
          is_scrollable: scrollable,
          creation_time: createdAt,
        })),
  ),
  liveView(
    'pg_prepared_statements',
    `name text, statement text, prepare_time timestamptz, parameter_types _regtype, result_types _regtype,
     from_sql bool, generic_plans int8, custom_plans int8`,
    (cx) =>
      cx
        .state(Listings)
        .statements.flatMap((list) => list())
        .map(statementEntry),
  ),
];
