import { ROLE, SCHEMA, type Collation, type Role, type Schema } from '../../catalog/objects.js';
import { COLLATION } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { OID_BANDS } from '../oid-bands.js';

const PG_MONITOR = 3373;
const MONITORING_ROLES = [3374, 3375, 3377];

const PREDEFINED_ROLES: Readonly<Record<string, Oid>> = {
  pg_monitor: PG_MONITOR,
  pg_read_all_settings: 3374,
  pg_read_all_stats: 3375,
  pg_stat_scan_tables: 3377,
  pg_signal_backend: 4200,
  pg_checkpoint: 4544,
  pg_use_reserved_connections: 4550,
  pg_read_server_files: 4569,
  pg_write_server_files: 4570,
  pg_execute_server_program: 4571,
  pg_database_owner: ROLE.databaseOwner,
  pg_read_all_data: 6181,
  pg_write_all_data: 6182,
  pg_create_subscription: 6304,
  pg_maintain: 6337,
  pg_signal_autovacuum_worker: 6392,
};

/** ICU collations that exist without CREATE COLLATION, which takes any locale that `Intl` knows. */
const ICU_LOCALES =
  'und ar cs da de de-DE el en en-GB en-US es fi fr fr-FR he hu it ja ko nb nl pl pt pt-BR ro ru sv tr uk vi zh'.split(
    ' ',
  );
const C_UTF8_OID = OID_BANDS.collation.first;
const FIRST_ICU_OID = C_UTF8_OID + 1;

function role([name, oid]: [string, Oid]): Role {
  const parents = oid === PG_MONITOR ? MONITORING_ROLES : [];
  const memberOf = parents.map((parent) => ({
    role: parent,
    grantor: ROLE.postgres,
    admin: false,
    inherit: true,
    set: true,
  }));
  return { kind: 'role', oid, name, inherit: true, memberOf };
}

function schema(oid: Oid, name: string): Schema {
  return { kind: 'schema', oid, name, owner: ROLE.postgres };
}

function collation(
  oid: Oid,
  name: string,
  provider: Collation['provider'],
  locale?: string,
): Collation {
  return {
    kind: 'collation',
    oid,
    name,
    provider,
    [provider === 'icu' ? 'locale' : 'localeName']: locale,
    deterministic: true,
    schema: SCHEMA.catalog,
    owner: ROLE.postgres,
  };
}

/** The schemas, predefined roles and collations that every database has. */
export const FIXED_OBJECTS: readonly (Schema | Role | Collation)[] = [
  schema(SCHEMA.catalog, 'pg_catalog'),
  schema(SCHEMA.toast, 'pg_toast'),
  schema(SCHEMA.information, 'information_schema'),
  ...Object.entries(PREDEFINED_ROLES).map(role),
  collation(COLLATION.default, 'default', 'default'),
  collation(811, 'pg_c_utf8', 'builtin', 'C.UTF-8'),
  collation(COLLATION.c, 'C', 'libc', 'C'),
  collation(COLLATION.posix, 'POSIX', 'libc', 'POSIX'),
  collation(962, 'ucs_basic', 'builtin', 'C'),
  collation(963, 'unicode', 'icu', 'und'),
  collation(6411, 'pg_unicode_fast', 'builtin', 'PG_UNICODE_FAST'),
  collation(C_UTF8_OID, 'C.utf8', 'libc', 'C.utf8'),
  ...ICU_LOCALES.map((locale, i) => collation(FIRST_ICU_OID + i, `${locale}-x-icu`, 'icu', locale)),
];
