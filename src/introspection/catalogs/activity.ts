import type { Family } from '../../builtins/declare.js';
import { unsupported } from '../../errors/sql-error.js';
import { catalogView } from '../system-views.js';

const TABLE_COLUMNS = `relid oid, schemaname name, relname name, seq_scan int8, last_seq_scan timestamptz, seq_tup_read int8,
     idx_scan int8, last_idx_scan timestamptz, idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8,
     n_tup_hot_upd int8, n_tup_newpage_upd int8, n_live_tup int8, n_dead_tup int8, n_mod_since_analyze int8,
     n_ins_since_vacuum int8, last_vacuum timestamptz, last_autovacuum timestamptz, last_analyze timestamptz,
     last_autoanalyze timestamptz, vacuum_count int8, autovacuum_count int8, analyze_count int8,
     autoanalyze_count int8, total_vacuum_time float8, total_autovacuum_time float8, total_analyze_time float8,
     total_autoanalyze_time float8`;
const INDEX_COLUMNS = `relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, idx_scan int8,
     last_idx_scan timestamptz, idx_tup_read int8, idx_tup_fetch int8`;

function refuse(): never {
  throw unsupported('activity statistics');
}

/**
 * pgplume does not count scans and changes, so reading these views fails. They exist so that
 * routines and views which mention them can be created.
 */
export const activityViews: Family = () =>
  ['all', 'user'].map((scope) => [
    catalogView(`pg_stat_${scope}_tables`, TABLE_COLUMNS, refuse),
    catalogView(`pg_stat_${scope}_indexes`, INDEX_COLUMNS, refuse),
  ]);
