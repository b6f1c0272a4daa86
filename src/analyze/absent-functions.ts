import { unsupported } from '../errors/sql-error.js';
import type { AnalysisContext } from './analysis.js';

/**
 * PostgreSQL's functions that we lack, by the feature they belong to. Calling one must not look
 * like a misspelling.
 */
const ABSENT: readonly (readonly [feature: string, names: RegExp])[] = [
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

export function refuseAbsentFunction(
  cx: AnalysisContext,
  names: readonly string[],
  location: number | undefined,
): void {
  const name = names.at(-1)!;
  const mayBeBuiltin = names.length === 1 || names.at(-2) === 'pg_catalog';
  if (!mayBeBuiltin || cx.catalog.named('routine', name).length > 0) return;
  const [feature] = ABSENT.find(([, pattern]) => pattern.test(name)) ?? [];
  if (feature) throw unsupported(`the function ${name} (${feature})`, location);
}
