import { SERVER_VERSION } from '../../builtins/system/session-functions.js';
import {
  checkDateStyle,
  checkEncoding,
  checkRole,
  checkSearchPath,
  checkSessionRole,
  checkTimeZone,
  extraChecks,
  only,
  transactionMode,
} from './checks.js';
import { amount, choice, fixed, flag, text, type SettingDefinition } from './values.js';

const MAX_INT = 2 ** 31 - 1;
const ISOLATION_LEVELS = ['serializable', 'repeatable read', 'read committed', 'read uncommitted'];
const MESSAGE_LEVELS = ['debug5', 'debug4', 'debug3', 'debug2', 'debug1', 'log', 'notice', 'warning', 'error'];

const words = (list: string): string[] => list.trim().split(/\s+/);

function messageLevel(name: string, initial: string): SettingDefinition {
  const definition = choice(name, initial, MESSAGE_LEVELS);
  const aliases = new Map([
    ['debug', 'debug2'],
    ['info', 'info'],
    ['fatal', 'error'],
    ['panic', 'error'],
  ]);
  return { ...definition, check: (value, cx) => aliases.get(value.toLowerCase()) ?? definition.check!(value, cx) };
}

/** The settings that decide answers. */
const effective = (): SettingDefinition[] => [
  text('search_path', '"$user", public', checkSearchPath),
  text('TimeZone', 'UTC', checkTimeZone),
  text('DateStyle', 'ISO, MDY', checkDateStyle),
  choice('IntervalStyle', 'postgres', ['postgres', 'postgres_verbose', 'sql_standard', 'iso_8601']),
  amount('extra_float_digits', '1', -15, 3),
  choice('bytea_output', 'hex', ['escape', 'hex']),
  messageLevel('client_min_messages', 'notice'),
  text('client_encoding', 'UTF8', checkEncoding),
  text('application_name', ''),
  text('createrole_self_grant', ''),
  text('role', 'none', checkRole),
  text('session_authorization', 'postgres', checkSessionRole),
  ...words('row_security standard_conforming_strings escape_string_warning').map((name) => flag(name, true)),
  flag('check_function_bodies', true),
  { ...choice('session_replication_role', 'origin', ['origin', 'replica', 'local']), superuserOnly: true },
  ...words('statement lock transaction idle_session idle_in_transaction_session').map((name) =>
    amount(`${name}_timeout`, '0', 0, MAX_INT, 'ms'),
  ),
  choice('default_transaction_isolation', 'read committed', ISOLATION_LEVELS),
  flag('default_transaction_read_only', false),
  flag('default_transaction_deferrable', false),
  transactionMode(
    choice('transaction_isolation', 'read committed', ISOLATION_LEVELS),
    (value, { transaction, isInSubtransaction }) => {
      const rule = transaction.hasRead
        ? 'must be called before any query'
        : isInSubtransaction && 'must not be called in a subtransaction';
      return value !== transaction.isolation && rule && `SET TRANSACTION ISOLATION LEVEL ${rule}`;
    },
  ),
  transactionMode(flag('transaction_read_only', false), (value, { transaction, isInSubtransaction }) => {
    if (value === 'on' || !transaction.readOnly) return false;
    if (isInSubtransaction) return 'cannot set transaction read-write mode inside a read-only transaction';
    return transaction.hasRead && 'transaction read-write mode must be set before any query';
  }),
  transactionMode(flag('transaction_deferrable', false), (_, { transaction, isInSubtransaction }) => {
    const rule = isInSubtransaction
      ? 'cannot be called within a subtransaction'
      : transaction.hasRead && 'must be called before any query';
    return rule && `SET TRANSACTION [NOT] DEFERRABLE ${rule}`;
  }),
  { ...choice('plpgsql.variable_conflict', 'error', ['error', 'use_variable', 'use_column']), superuserOnly: true },
  flag('plpgsql.print_strict_params', false),
  flag('plpgsql.check_asserts', true),
  extraChecks('plpgsql.extra_warnings'),
  extraChecks('plpgsql.extra_errors'),
];

/** Those that would decide answers, of which we have only the usual value. */
const pinned = (): SettingDefinition[] => [
  only(flag('array_nulls', true)),
  ...words('transform_null_equals quote_all_identifiers default_with_oids').map((name) => only(flag(name, false))),
  ...words('lc_messages lc_monetary lc_numeric lc_time').map((name) =>
    only(text(name, 'C'), '', 'POSIX', 'C.UTF-8', 'C.utf8'),
  ),
  only(text('restrict_nonsystem_relation_kind', '')),
  only(text('timezone_abbreviations', 'Default')),
  only(text('default_tablespace', ''), 'pg_default'),
  only(text('default_table_access_method', 'heap')),
];

/** Those that only tune PostgreSQL's planner, memory or logs. They are checked and kept, and change nothing. */
const tuning = (): SettingDefinition[] => [
  ...words(`seqscan indexscan indexonlyscan bitmapscan tidscan sort incremental_sort hashagg material memoize nestloop mergejoin hashjoin
    gathermerge parallel_append parallel_hash partition_pruning presorted_aggregate async_append group_by_reordering
    distinct_reordering self_join_elimination`).map((name) => flag(`enable_${name}`, true)),
  ...words(`enable_partitionwise_join enable_partitionwise_aggregate jit log_duration track_io_timing allow_system_table_mods
    allow_in_place_tablespaces debug_print_plan lo_compat_privileges`).map((name) => flag(name, false)),
  ...words('geqo parallel_leader_participation synchronize_seqscans track_counts track_activities event_triggers').map(
    (name) => flag(name, true),
  ),
  ...Object.entries({
    work_mem: '4MB',
    maintenance_work_mem: '64MB',
    temp_buffers: '8MB',
    effective_cache_size: '4GB',
    max_stack_depth: '2MB',
    min_parallel_table_scan_size: '8MB',
    min_parallel_index_scan_size: '512kB',
  }).map(([name, initial]) => amount(name, initial, name.endsWith('_mem') ? 64 : 0, MAX_INT, 'kB')),
  ...Object.entries({
    deadlock_timeout: '1s',
    log_min_duration_statement: '-1',
  }).map(([name, initial]) => amount(name, initial, initial === '-1' ? -1 : 0, MAX_INT, 'ms')),
  ...Object.entries({
    max_parallel_workers_per_gather: '2',
    max_parallel_workers: '8',
    max_parallel_maintenance_workers: '2',
    default_statistics_target: '100',
    from_collapse_limit: '8',
    join_collapse_limit: '8',
    geqo_threshold: '12',
    effective_io_concurrency: '16',
    debug_discard_caches: '0',
    log_parameter_max_length_on_error: '0',
  }).map(([name, initial]) => amount(name, initial, 0, MAX_INT)),
  ...Object.entries({
    seq_page_cost: '1',
    random_page_cost: '4',
    cpu_tuple_cost: '0.01',
    cpu_index_tuple_cost: '0.005',
    cpu_operator_cost: '0.0025',
    parallel_setup_cost: '1000',
    parallel_tuple_cost: '0.1',
    hash_mem_multiplier: '2',
    cursor_tuple_fraction: '0.1',
    jit_above_cost: '100000',
    jit_inline_above_cost: '500000',
    jit_optimize_above_cost: '500000',
  }).map(([name, initial]) => amount(name, initial, -1, Number.MAX_VALUE, undefined, 'real')),
  choice('synchronous_commit', 'on', ['local', 'remote_write', 'remote_apply', 'on', 'off']),
  choice('plan_cache_mode', 'auto', ['auto', 'force_generic_plan', 'force_custom_plan']),
  choice('constraint_exclusion', 'partition', ['partition', 'on', 'off']),
  choice('debug_parallel_query', 'off', ['off', 'on', 'regress']),
  choice('compute_query_id', 'auto', ['auto', 'regress', 'on', 'off']),
  choice('password_encryption', 'scram-sha-256', ['md5', 'scram-sha-256']),
  choice('default_toast_compression', 'pglz', ['pglz', 'lz4']),
  choice('backslash_quote', 'safe_encoding', ['safe_encoding', 'on', 'off']),
  choice('log_statement', 'none', ['none', 'ddl', 'mod', 'all']),
  choice('track_functions', 'none', ['none', 'pl', 'all']),
  choice('xmloption', 'content', ['content', 'document']),
  choice('xmlbinary', 'base64', ['base64', 'hex']),
  messageLevel('log_min_messages', 'warning'),
  messageLevel('log_min_error_statement', 'error'),
  text('default_text_search_config', 'pg_catalog.english'),
  text('temp_tablespaces', ''),
];

const facts = (): SettingDefinition[] => [
  fixed('server_version', SERVER_VERSION),
  fixed('server_encoding', 'UTF8'),
  ...Object.entries({
    server_version_num: '180004',
    max_identifier_length: '63',
    max_function_args: '100',
    max_index_keys: '32',
    block_size: '8192',
    max_connections: '100',
    max_prepared_transactions: '0',
  }).map(([name, value]) => fixed(name, value, 'integer')),
  ...Object.entries({
    integer_datetimes: 'on',
    is_superuser: 'on',
    in_hot_standby: 'off',
    ssl: 'off',
    fsync: 'off',
  }).map(([name, value]) => fixed(name, value, 'bool')),
];

let table: ReadonlyMap<string, SettingDefinition> | undefined;

/** By name in lower case. */
export function settingDefinitions(): ReadonlyMap<string, SettingDefinition> {
  return (table ??= new Map(
    [effective, pinned, tuning, facts].flatMap((group) => group()).map((each) => [each.name.toLowerCase(), each]),
  ));
}
