/**
 * The settings that a session may change and that decide no answer here. Each tunes the planner,
 * storage or the log, or belongs to a feature that is refused anyway. Any other setting that nothing
 * implements keeps its initial value.
 */
const HARMLESS = {
  planner: `enable_* geqo* jit* *_cost *_collapse_limit constraint_exclusion cursor_tuple_fraction
    default_statistics_target effective_cache_size plan_cache_mode recursive_worktable_factor`,
  parallelism: `max_parallel_* min_parallel_* parallel_leader_participation debug_parallel_query`,
  memory: `*work_mem hash_mem_multiplier max_stack_depth temp_buffers temp_file_limit gin_pending_list_limit`,
  storage: `vacuum_* wal_* *_io_concurrency io_combine_limit backend_flush_after commit_delay commit_siblings
    default_toast_compression file_copy_method ignore_checksum_failure synchronize_seqscans synchronous_commit
    zero_damaged_pages`,
  monitoring: `log_* track_* trace_* debug_print_* debug_pretty_print backtrace_functions compute_query_id
    stats_fetch_consistency update_process_title`,
  network: `tcp_* client_connection_check_interval deadlock_timeout`,
  refusedFeatures: `allow_in_place_tablespaces debug_logical_replication_streaming dynamic_library_path event_triggers
    lo_compat_privileges xmlbinary xmloption`,
};

let pattern: RegExp | undefined;

export function isHarmless(name: string): boolean {
  pattern ??= patternOf(Object.values(HARMLESS).join(' ').split(/\s+/));
  return pattern.test(name);
}

function patternOf(names: readonly string[]): RegExp {
  return new RegExp(`^(?:${names.join('|').replaceAll('*', '.*')})$`);
}
