import type { Context } from '../../builtins/context.js';
import type { Family } from '../../builtins/declare.js';
import { dependenciesOf } from '../../catalog/dependencies.js';
import { currentDatabase, DATABASE_OID } from '../../catalog/facilities.js';
import {
  FIRST_USER_OID,
  type CatalogObject,
  type Grant,
  type Role,
} from '../../catalog/objects.js';
import { TYPE } from '../../types/oids.js';
import { readValue } from '../../types/text-io.js';
import type { Oid, Value } from '../../types/value.js';
import { CATALOG, catalogOf, FIRST_DERIVED_OID } from '../catalog-oids.js';
import { byName, byOid } from '../finders.js';
import { catalogTable, catalogView, restricted, settingList } from '../system-views.js';
import { forEvery, forOwn, type Entry } from '../view-rows.js';

const HIDDEN_PASSWORD = '********';

function validUntil(cx: Context, role: Role): Value {
  return readValue(cx.type(TYPE.timestamptz), role.validUntil ?? null, cx);
}

function roleEntry(cx: Context, role: Role): Entry {
  return {
    oid: role.oid,
    rolname: role.name,
    rolsuper: !!role.superuser,
    rolinherit: !!role.inherit,
    rolcreaterole: !!role.createRole,
    rolcreatedb: !!role.createDatabase,
    rolcanlogin: !!role.login,
    rolreplication: !!role.replication,
    rolbypassrls: !!role.bypassRls,
    rolconnlimit: role.connectionLimit ?? -1,
    rolpassword: role.password,
    rolvaliduntil: validUntil(cx, role),
    rolconfig: settingList(role.settings),
  };
}

function userEntries(cx: Context, showsPasswords: boolean): Entry[] {
  return cx.catalog
    .all('role')
    .filter(({ login }) => login)
    .map((role) => ({
      usename: role.name,
      usesysid: role.oid,
      usecreatedb: !!role.createDatabase,
      usesuper: !!role.superuser,
      userepl: !!role.replication,
      usebypassrls: !!role.bypassRls,
      passwd: showsPasswords ? role.password : HIDDEN_PASSWORD,
      valuntil: validUntil(cx, role),
      useconfig: settingList(role.settings),
    }));
}

function membershipEntries({ catalog }: Context): Entry[] {
  return catalog
    .all('role')
    .flatMap(({ oid: member, memberOf }) =>
      memberOf.map(({ role, grantor, admin, inherit, set }) => ({
        roleid: role,
        member,
        grantor,
        admin_option: admin,
        inherit_option: inherit,
        set_option: set,
      })),
    )
    .map((entry, i) => ({ oid: FIRST_DERIVED_OID + i, ...entry }));
}

function settingEntries(cx: Context): Entry[] {
  const database = currentDatabase(cx);
  const scopes = [
    { setdatabase: database.oid, setrole: 0, settings: database.settings },
    ...cx.catalog.allOwn('role').flatMap(({ oid, settings, databaseSettings }) => [
      { setdatabase: 0, setrole: oid, settings },
      { setdatabase: database.oid, setrole: oid, settings: databaseSettings },
    ]),
  ];
  return scopes
    .filter(({ settings }) => settings?.length)
    .map(({ settings, ...scope }) => ({ ...scope, setconfig: settingList(settings) }));
}

function ownerOf(object: CatalogObject): Oid | undefined {
  if ('owner' in object) return object.owner;
  return object.kind === 'defaultPrivileges' ? object.role : undefined;
}

/** The rows of `pg_shdepend` that tie an object to its owner and to roles in grants or policies. */
function sharedDependencies({ catalog }: Context, object: CatalogObject): Entry[] {
  const owner = ownerOf(object);
  const ties = (deptype: string, roles: readonly (Oid | undefined)[], objsubid = 0): Entry[] =>
    [...new Set(roles)]
      .filter((role) => role !== undefined && role >= FIRST_USER_OID)
      .map((refobjid) => ({
        dbid: DATABASE_OID,
        classid: CATALOG[catalogOf(object)],
        objid: object.oid,
        objsubid,
        refclassid: CATALOG.pg_authid,
        refobjid,
        deptype,
      }));
  const named = (acl: readonly Grant[] = []): Oid[] =>
    acl.flatMap(({ grantee, grantor }) => [grantee, grantor]).filter((role) => role !== owner);
  const isPart =
    (object.kind === 'relation' && ['index', 'composite'].includes(object.variant)) ||
    (object.kind === 'type' &&
      dependenciesOf(catalog, object).some(({ kind }) => kind === 'internal'));
  return [
    ...ties('o', isPart ? [] : [owner]),
    ...ties('a', named('acl' in object ? object.acl : [])),
    ...(object.kind === 'relation'
      ? object.columns.flatMap(({ acl }, at) => ties('a', named(acl), at + 1))
      : []),
    ...ties('r', object.kind === 'policy' ? object.roles : []),
  ];
}

const OBJECT_LETTERS = {
  tables: 'r',
  sequences: 'S',
  functions: 'f',
  types: 'T',
  schemas: 'n',
} as const;
const USER_COLUMNS = `usename name, usesysid oid, usecreatedb bool, usesuper bool, userepl bool, usebypassrls bool, passwd text,
     valuntil timestamptz, useconfig _text`;

export const roleCatalogs: Family = () => [
  restricted(
    catalogTable(
      'pg_authid',
      `oid oid, rolname name, rolsuper bool, rolinherit bool, rolcreaterole bool, rolcreatedb bool, rolcanlogin bool,
     rolreplication bool, rolbypassrls bool, rolconnlimit int4, rolpassword text, rolvaliduntil timestamptz`,
      forEvery('role', roleEntry, { oid: byOid, rolname: byName }),
    ),
  ),
  catalogView(
    'pg_roles',
    `rolname name, rolsuper bool, rolinherit bool, rolcreaterole bool, rolcreatedb bool, rolcanlogin bool,
     rolreplication bool, rolconnlimit int4, rolpassword text, rolvaliduntil timestamptz, rolbypassrls bool,
     rolconfig _text, oid oid`,
    forEvery('role', (cx, role) => ({ ...roleEntry(cx, role), rolpassword: HIDDEN_PASSWORD }), {
      oid: byOid,
      rolname: byName,
    }),
  ),
  catalogView('pg_user', USER_COLUMNS, (cx) => userEntries(cx, false)),
  restricted(catalogView('pg_shadow', USER_COLUMNS, (cx) => userEntries(cx, true))),
  catalogView('pg_group', 'groname name, grosysid oid, grolist _oid', (cx) => {
    const memberships = membershipEntries(cx);
    return cx.catalog
      .all('role')
      .filter(({ login }) => !login)
      .map(({ oid, name }) => ({
        groname: name,
        grosysid: oid,
        grolist: memberships
          .filter(({ roleid }) => roleid === oid)
          .map(({ member }) => member as Oid),
      }));
  }),
  catalogTable(
    'pg_auth_members',
    'oid oid, roleid oid, member oid, grantor oid, admin_option bool, inherit_option bool, set_option bool',
    membershipEntries,
  ),
  catalogTable(
    'pg_db_role_setting',
    'setdatabase oid, setrole oid, setconfig _text',
    settingEntries,
  ),
  catalogTable(
    'pg_default_acl',
    'oid oid, defaclrole oid, defaclnamespace oid, defaclobjtype char, defaclacl _aclitem',
    forEvery('defaultPrivileges', (_, { oid, role, schema, objects, acl }) => ({
      oid,
      defaclrole: role,
      defaclnamespace: schema,
      defaclobjtype: OBJECT_LETTERS[objects],
      defaclacl: acl,
    })),
  ),
  catalogTable(
    'pg_shdepend',
    'dbid oid, classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, deptype char',
    forOwn(undefined, sharedDependencies, { objid: byOid }),
  ),
];
