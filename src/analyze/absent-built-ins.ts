/*
 * What PostgreSQL has built in and we lack. Using it must not look like a misspelling, so the table
 * that `scripts/built-in-facts.ts` generates is consulted whenever a name cannot be resolved.
 */
import { unsupported } from '../errors/sql-error.js';
import type { QualifiedName } from '../catalog/namespace.js';
import type { Oid } from '../types/value.js';
import ABSENT from './absent-built-ins.json';
import type { AnalysisContext } from './analysis.js';
import { accepts } from './best-match.js';

/** The features that some of the absent functions belong to. */
const FEATURES: readonly (readonly [feature: string, names: RegExp])[] = [
  [
    'XML',
    /^(xml(agg|concat2|exists|text|validate|_is_well_formed\w*)?|(cursor|database|query|schema|table)_to_xml(schema|_and_xmlschema)?)$/,
  ],
  [
    'text search',
    /^(ts_(debug|delete|filter|lexize|parse|rewrite|stat|token_type)|tsquery_phrase|tsvector_(to_array|update_trigger(_column)?)|array_to_tsvector|get_current_ts_config|numnode|querytree|strip)$/,
  ],
  [
    'geometry',
    /^(area|bound_box|center|diagonal|diameter|height|is(closed|horizontal|open|parallel|perp|vertical)|npoints|path|pclose|popen|radius|slope|width)$/,
  ],
  [
    'large objects',
    /^(lo_(close|creat|create|export|from_bytea|get|import|lseek(64)?|open|put|tell(64)?|truncate(64)?|unlink)|loread|lowrite|has_largeobject_privilege)$/,
  ],
  [
    'catalog internals',
    /^pg_(get_(object_address|catalog_foreign_keys)|identify_object_as_address|show_all_settings|settings_get_flags|(database_)?collation_actual_version|extension_\w+|tablespace_databases|available_extension(s|_versions)|timezone_names|cursor|lock_status|prepared_(statement|xact))$/,
  ],
  ['event triggers', /^pg_event_trigger_\w+$/],
  [
    'replication',
    /^pg_(\w+_replication_slots?|replication_\w+|logical_\w+|\w*wal(file)?(_\w+)?|backup_(start|stop)|create_restore_point|promote|last_xact_replay_timestamp)$/,
  ],
  [
    'server files',
    /^pg_(ls_\w+|read(_binary)?_file|stat_file|relation_filepath|current_logfile|rotate_logfile|reload_conf|conf_load_time|config|control_\w+)$/,
  ],
  [
    'statistics',
    /^pg_(stat_(get|reset|clear|force|have)\w*|(clear|restore)_(attribute|relation)_stats)$/,
  ],
  ['storage details', /^pg_(column_(compression|toast_chunk_id)|filenode_relation)$/],
  [
    'transaction history',
    /^(pg_xact_commit_timestamp(_origin)?|pg_last_committed_xact|pg_export_snapshot|mxid_age)$/,
  ],
  [
    'binary forms',
    /^((array|bit|cash|cidr|enum|inet|interval|jsonb?|macaddr8?|(multi)?range|numeric|pg_lsn|record|timetz|varbit)_|char|tid|xid8?)send$/,
  ],
  ['ICU', /^icu_unicode_version$/],
  ['internal hashing', /^hash_aclitem(_extended)?$/],
];

function mayBeBuiltIn(names: readonly string[]): boolean {
  return names.length === 1 || names.at(-2) === 'pg_catalog';
}

/** The parameter types of each of a table's entries for a name. */
function overloadsIn(table: string, name: string): Oid[][] {
  const entries = table.split(',').map((entry) => entry.split(' '));
  return entries.filter(([own]) => own === name).map(([, ...types]) => types.map(Number));
}

function anyAccepts(
  { catalog }: AnalysisContext,
  overloads: readonly (readonly Oid[])[],
  actual: readonly Oid[],
): boolean {
  return overloads.some(
    (types) =>
      types.length === actual.length &&
      types.every((type) => catalog.find('type', type)) &&
      accepts(catalog, types, actual),
  );
}

export function refuseAbsentFunction(
  cx: AnalysisContext,
  names: readonly string[],
  types: readonly Oid[],
  location: number | undefined,
): void {
  if (!mayBeBuiltIn(names)) return;
  const name = names[names.length - 1];
  const overloads = overloadsIn(ABSENT.functions, name);
  const isWhollyAbsent = overloads.length > 0 && cx.catalog.named('routine', name).length === 0;
  const [feature] = FEATURES.find(([, pattern]) => pattern.test(name)) ?? [];
  if (feature && isWhollyAbsent) throw unsupported(`the function ${name} (${feature})`, location);
  if (!anyAccepts(cx, overloads, types)) return;
  const list = types.map((type) => cx.typeName(type)).join(', ');
  throw unsupported(`the function ${name}(${list})`, location);
}

export function refuseAbsentOperator(
  cx: AnalysisContext,
  names: readonly string[],
  types: readonly Oid[],
  location: number | undefined,
): void {
  const symbol = names[names.length - 1];
  if (!mayBeBuiltIn(names) || !anyAccepts(cx, overloadsIn(ABSENT.operators, symbol), types)) return;
  const words = types.map((type) => cx.typeName(type)).toSpliced(-1, 0, symbol);
  throw unsupported(`the operator ${words.join(' ')}`, location);
}

export function refuseAbsentRelation(
  { schema = 'pg_catalog', name }: QualifiedName,
  location: number | undefined,
): void {
  if (ABSENT.relations.split(',').includes(`${schema}.${name}`))
    throw unsupported(`the system view ${name}`, location);
}
