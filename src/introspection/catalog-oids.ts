import type { CatalogObject, ObjectKind } from '../catalog/objects.js';
import type { Relation } from '../catalog/relations.js';
import type { Oid } from '../types/value.js';

/** The catalog tables, with the OIDs that they have in PostgreSQL. */
export const CATALOG = {
  pg_aggregate: 2600,
  pg_am: 2601,
  pg_amop: 2602,
  pg_amproc: 2603,
  pg_attrdef: 2604,
  pg_attribute: 1249,
  pg_auth_members: 1261,
  pg_authid: 1260,
  pg_cast: 2605,
  pg_class: 1259,
  pg_collation: 3456,
  pg_constraint: 2606,
  pg_conversion: 2607,
  pg_database: 1262,
  pg_db_role_setting: 2964,
  pg_default_acl: 826,
  pg_depend: 2608,
  pg_description: 2609,
  pg_enum: 3501,
  pg_event_trigger: 3466,
  pg_extension: 3079,
  pg_foreign_data_wrapper: 2328,
  pg_foreign_server: 1417,
  pg_foreign_table: 3118,
  pg_index: 2610,
  pg_inherits: 2611,
  pg_init_privs: 3394,
  pg_language: 2612,
  pg_largeobject: 2613,
  pg_largeobject_metadata: 2995,
  pg_namespace: 2615,
  pg_opclass: 2616,
  pg_operator: 2617,
  pg_opfamily: 2753,
  pg_parameter_acl: 6243,
  pg_partitioned_table: 3350,
  pg_policy: 3256,
  pg_proc: 1255,
  pg_publication: 6104,
  pg_publication_namespace: 6237,
  pg_publication_rel: 6106,
  pg_range: 3541,
  pg_replication_origin: 6000,
  pg_rewrite: 2618,
  pg_seclabel: 3596,
  pg_sequence: 2224,
  pg_shdepend: 1214,
  pg_shdescription: 2396,
  pg_shseclabel: 3592,
  pg_statistic: 2619,
  pg_statistic_ext: 3381,
  pg_subscription: 6100,
  pg_subscription_rel: 6102,
  pg_tablespace: 1213,
  pg_transform: 3576,
  pg_trigger: 2620,
  pg_ts_config: 3602,
  pg_ts_config_map: 3603,
  pg_ts_dict: 3600,
  pg_ts_parser: 3601,
  pg_ts_template: 3764,
  pg_type: 1247,
  pg_user_mapping: 1418,
} as const;

export type CatalogName = keyof typeof CATALOG;

const TABLE_OF_KIND: Readonly<Record<Exclude<ObjectKind, 'facility'>, CatalogName>> = {
  schema: 'pg_namespace',
  relation: 'pg_class',
  constraint: 'pg_constraint',
  trigger: 'pg_trigger',
  policy: 'pg_policy',
  type: 'pg_type',
  routine: 'pg_proc',
  operator: 'pg_operator',
  cast: 'pg_cast',
  collation: 'pg_collation',
  role: 'pg_authid',
  extension: 'pg_extension',
  statistics: 'pg_statistic_ext',
  defaultPrivileges: 'pg_default_acl',
};

/** The catalog table that lists the object. */
export function catalogOf(object: CatalogObject): CatalogName {
  if (object.kind !== 'facility') return TABLE_OF_KIND[object.kind];
  return object.variant === 'parameter' ? 'pg_parameter_acl' : `pg_${object.variant}`;
}

/** Whether PostgreSQL shares a catalog table among all the databases of a cluster. */
export function isShared(table: CatalogName | string): boolean {
  return /^pg_(auth|sh|database$|db_role|tablespace$|subscription$|replication_origin$|parameter_acl)/.test(
    table,
  );
}

/**
 * What PostgreSQL lists but the catalog here does not keep, such as a view's rule, takes an OID
 * from the upper half of the range.
 */
export const FIRST_DERIVED_OID = 2 ** 31;

export function ruleOid(view: Relation): Oid {
  return FIRST_DERIVED_OID + view.oid;
}
