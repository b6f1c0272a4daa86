import type { Family } from '../../builtins/declare.js';
import { catalogTable, catalogView, restricted } from '../system-views.js';

/**
 * The catalogs of what a database here never has: replication, foreign data, text search, planner
 * statistics.
 */
export const emptyCatalogs: Family = () => [
  catalogTable(
    'pg_amop',
    `oid oid, amopfamily oid, amoplefttype oid, amoprighttype oid, amopstrategy int2, amoppurpose char, amopopr oid,
     amopmethod oid, amopsortfamily oid`,
  ),
  catalogTable(
    'pg_amproc',
    'oid oid, amprocfamily oid, amproclefttype oid, amprocrighttype oid, amprocnum int2, amproc regproc',
  ),
  catalogTable(
    'pg_conversion',
    `oid oid, conname name, connamespace oid, conowner oid, conforencoding int4, contoencoding int4,
     conproc regproc, condefault bool`,
  ),
  catalogTable(
    'pg_event_trigger',
    'oid oid, evtname name, evtevent name, evtowner oid, evtfoid oid, evtenabled char, evttags _text',
  ),
  catalogTable(
    'pg_foreign_data_wrapper',
    'oid oid, fdwname name, fdwowner oid, fdwhandler oid, fdwvalidator oid, fdwacl _aclitem, fdwoptions _text',
  ),
  catalogTable(
    'pg_foreign_server',
    `oid oid, srvname name, srvowner oid, srvfdw oid, srvtype text, srvversion text, srvacl _aclitem,
     srvoptions _text`,
  ),
  catalogTable('pg_foreign_table', 'ftrelid oid, ftserver oid, ftoptions _text'),
  catalogTable(
    'pg_init_privs',
    'objoid oid, classoid oid, objsubid int4, privtype char, initprivs _aclitem',
  ),
  restricted(catalogTable('pg_largeobject', 'loid oid, pageno int4, data bytea')),
  catalogTable('pg_largeobject_metadata', 'oid oid, lomowner oid, lomacl _aclitem'),

  catalogTable(
    'pg_publication',
    `oid oid, pubname name, pubowner oid, puballtables bool, pubinsert bool, pubupdate bool, pubdelete bool,
     pubtruncate bool, pubviaroot bool, pubgencols char`,
  ),
  catalogTable('pg_publication_namespace', 'oid oid, pnpubid oid, pnnspid oid'),
  catalogTable(
    'pg_publication_rel',
    'oid oid, prpubid oid, prrelid oid, prqual pg_node_tree, prattrs int2vector',
  ),
  catalogTable('pg_replication_origin', 'roident oid, roname text'),
  catalogTable('pg_seclabel', 'objoid oid, classoid oid, objsubid int4, provider text, label text'),
  catalogTable('pg_shseclabel', 'objoid oid, classoid oid, provider text, label text'),
  restricted(
    catalogTable(
      'pg_statistic',
      `starelid oid, staattnum int2, stainherit bool, stanullfrac float4, stawidth int4, stadistinct float4,
     stakind1 int2, stakind2 int2, stakind3 int2, stakind4 int2, stakind5 int2, staop1 oid, staop2 oid, staop3 oid,
     staop4 oid, staop5 oid, stacoll1 oid, stacoll2 oid, stacoll3 oid, stacoll4 oid, stacoll5 oid,
     stanumbers1 _float4, stanumbers2 _float4, stanumbers3 _float4, stanumbers4 _float4, stanumbers5 _float4,
     stavalues1 anyarray, stavalues2 anyarray, stavalues3 anyarray, stavalues4 anyarray, stavalues5 anyarray`,
    ),
  ),
  catalogTable(
    'pg_subscription',
    `oid oid, subdbid oid, subskiplsn pg_lsn, subname name, subowner oid, subenabled bool, subbinary bool,
     substream char, subtwophasestate char, subdisableonerr bool, subpasswordrequired bool, subrunasowner bool,
     subfailover bool, subconninfo text, subslotname name, subsynccommit text, subpublications _text,
     suborigin text`,
  ),
  catalogTable('pg_subscription_rel', 'srsubid oid, srrelid oid, srsubstate char, srsublsn pg_lsn'),
  catalogTable(
    'pg_transform',
    'oid oid, trftype oid, trflang oid, trffromsql regproc, trftosql regproc',
  ),
  catalogTable(
    'pg_ts_config',
    'oid oid, cfgname name, cfgnamespace oid, cfgowner oid, cfgparser oid',
  ),
  catalogTable('pg_ts_config_map', 'mapcfg oid, maptokentype int4, mapseqno int4, mapdict oid'),
  catalogTable(
    'pg_ts_dict',
    'oid oid, dictname name, dictnamespace oid, dictowner oid, dicttemplate oid, dictinitoption text',
  ),
  catalogTable(
    'pg_ts_parser',
    `oid oid, prsname name, prsnamespace oid, prsstart regproc, prstoken regproc, prsend regproc,
     prsheadline regproc, prslextype regproc`,
  ),
  catalogTable(
    'pg_ts_template',
    'oid oid, tmplname name, tmplnamespace oid, tmplinit regproc, tmpllexize regproc',
  ),
  restricted(catalogTable('pg_user_mapping', 'oid oid, umuser oid, umserver oid, umoptions _text')),
  catalogView(
    'pg_prepared_xacts',
    'transaction xid, gid text, prepared timestamptz, owner name, database name',
  ),
  catalogView(
    'pg_publication_tables',
    'pubname name, schemaname name, tablename name, attnames _name, rowfilter text',
  ),
  catalogView(
    'pg_replication_slots',
    `slot_name name, plugin name, slot_type text, datoid oid, database name, temporary bool, active bool,
     active_pid int4, xmin xid, catalog_xmin xid, restart_lsn pg_lsn, confirmed_flush_lsn pg_lsn, wal_status text,
     safe_wal_size int8, two_phase bool, two_phase_at pg_lsn, inactive_since timestamptz, conflicting bool,
     invalidation_reason text, failover bool, synced bool`,
  ),
  catalogView('pg_rules', 'schemaname name, tablename name, rulename name, definition text'),
  catalogView(
    'pg_seclabels',
    `objoid oid, classoid oid, objsubid int4, objtype text, objnamespace oid, objname text, provider text,
     label text`,
  ),
  catalogView(
    'pg_stats',
    `schemaname name, tablename name, attname name, inherited bool, null_frac float4, avg_width int4,
     n_distinct float4, most_common_vals anyarray, most_common_freqs _float4, histogram_bounds anyarray,
     correlation float4, most_common_elems anyarray, most_common_elem_freqs _float4, elem_count_histogram _float4,
     range_length_histogram anyarray, range_empty_frac float4, range_bounds_histogram anyarray`,
  ),
  catalogView(
    'pg_user_mappings',
    'umid oid, srvid oid, srvname name, umuser oid, usename name, umoptions _text',
  ),
];
