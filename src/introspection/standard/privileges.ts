import type { Context } from '../../builtins/context.js';
import type { Declarations, Family } from '../../builtins/declare.js';
import { ROLE, type Grant, type Privilege, type Role } from '../../catalog/objects.js';
import {
  COLUMN_PRIVILEGES,
  grantsOn,
  hasPrivilegesOf,
  type Securable,
} from '../../catalog/privileges.js';
import { liveColumns, type Sequence } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import type { Domain, TypeDefinition } from '../../catalog/type-definitions.js';
import { nameOf, standardView } from '../system-views.js';
import { forEvery, forVariant, type Contents, type Describer, type Entry } from '../view-rows.js';
import { named, nameKeys, SPECIFIC_KEYS, specificName, yesOrNo } from './descriptors.js';
import { forStandardTables, WRITING_PRIVILEGES } from './tables.js';

/** The contents of a view of grants. `shown` picks the grants that it lists. */
type GrantList = (shown: (cx: Context, grant: Grant) => boolean) => Contents;

function grantEntries(
  cx: Context,
  object: Securable,
  grants: readonly Grant[],
  privileges: readonly Privilege[],
  subject: Entry,
): Entry[] {
  return grants.flatMap(({ grantor, grantee, privileges: granted, grantable }) =>
    granted
      .filter((privilege) => privileges.includes(privilege))
      .map((privilege) => ({
        grantor: nameOf(cx, grantor),
        grantee: grantee === ROLE.public ? 'PUBLIC' : nameOf(cx, grantee),
        privilege_type: privilege,
        is_grantable: yesOrNo(
          grantable.includes(privilege) || hasPrivilegesOf(cx.catalog, grantee, object.owner),
        ),
        with_hierarchy: yesOrNo(privilege === 'SELECT'),
        ...subject,
      })),
  );
}

const tableGrants: GrantList = (shown) =>
  forStandardTables((cx, table) =>
    grantEntries(
      cx,
      table,
      grantsOn(table).filter((grant) => shown(cx, grant)),
      ['SELECT', ...WRITING_PRIVILEGES],
      named(cx, 'table_', table),
    ),
  );

const columnGrants: GrantList = (shown) =>
  forStandardTables((cx, table) =>
    liveColumns(table).flatMap((position) => {
      const { name, acl = [] } = table.columns[position];
      const grants = [...grantsOn(table), ...acl].filter((grant) => shown(cx, grant));
      const entries = grantEntries(cx, table, grants, COLUMN_PRIVILEGES, {
        ...named(cx, 'table_', table),
        column_name: name,
      });
      const keyOf = (each: Entry): string =>
        [each.grantor, each.grantee, each.privilege_type, each.is_grantable].join('\0');
      const distinct = new Map(entries.map((each) => [keyOf(each), each]));
      return [...distinct.values()];
    }),
  );

const routineGrants: GrantList = (shown) => {
  const describe: Describer<Routine> = (cx, routine) => {
    const grants = grantsOn(routine).filter((grant) => shown(cx, grant));
    return grantEntries(cx, routine, grants, ['EXECUTE'], {
      ...named(cx, 'specific_', specificName(routine)),
      ...named(cx, 'routine_', routine),
    });
  };
  return forEvery('routine', describe, { ...SPECIFIC_KEYS, ...nameKeys('routine_') });
};

const typeGrants: GrantList = (shown) => {
  const describe: Describer<TypeDefinition> = (cx, type) => {
    if (type.variant !== 'composite') return [];
    const grants = grantsOn(type).filter((grant) => shown(cx, grant));
    return grantEntries(cx, type, grants, ['USAGE'], {
      ...named(cx, 'udt_', type),
      privilege_type: 'TYPE USAGE',
    });
  };
  return forEvery('type', describe, nameKeys('udt_'));
};

const usageGrants: GrantList = (shown) => {
  const describe: Describer<Domain | Sequence> = (cx, object) => {
    const grants = grantsOn(object).filter((grant) => shown(cx, grant));
    return grantEntries(cx, object, grants, ['USAGE'], {
      ...named(cx, 'object_', object),
      object_type: object.variant.toUpperCase(),
    });
  };
  const keys = nameKeys('object_');
  return [
    forEvery('type', (cx, type) => (type.variant === 'domain' ? describe(cx, type) : []), keys),
    forVariant('sequence', (cx, sequence) => (sequence.acl ? describe(cx, sequence) : []), keys),
  ];
};

/**
 * Declares the two views of one list of grants. Only `..._privileges` shows what other roles have
 * granted to PUBLIC.
 */
function grantViews(noun: string, subject: string, list: GrantList, extra = ''): Declarations {
  const columns = `grantor, grantee, ${subject}, privilege_type text, is_grantable flag${extra}`;
  const concerns = ({ catalog, currentRole }: Context, { grantor, grantee }: Grant): boolean =>
    [grantor, grantee].some((role) => hasPrivilegesOf(catalog, currentRole, role));
  return [
    standardView(
      `${noun}_privileges`,
      columns,
      list((cx, grant) => grant.grantee === ROLE.public || concerns(cx, grant)),
    ),
    standardView(`role_${noun}_grants`, columns, list(concerns)),
  ];
}

function enabledRoles({ catalog, currentRole }: Context): Role[] {
  return catalog.all('role').filter(({ oid }) => hasPrivilegesOf(catalog, currentRole, oid));
}

function applicableRoles(cx: Context): Entry[] {
  return enabledRoles(cx).flatMap(({ oid, name, memberOf }) =>
    [
      ...memberOf,
      ...(oid === ROLE.postgres ? [{ role: ROLE.databaseOwner, admin: false }] : []),
    ].map(({ role, admin }) => ({
      grantee: name,
      role_name: nameOf(cx, role),
      is_grantable: yesOrNo(admin),
    })),
  );
}

export const standardPrivilegeViews: Family = () => [
  grantViews('table', 'table_*', tableGrants, ', with_hierarchy flag'),
  grantViews('column', 'table_*, column_name', columnGrants),
  grantViews('routine', 'specific_*, routine_*', routineGrants),
  grantViews('udt', 'udt_*', typeGrants),
  grantViews('usage', 'object_*, object_type text', usageGrants),
  standardView('enabled_roles', 'role_name', (cx) =>
    enabledRoles(cx).map(({ name }) => ({ role_name: name })),
  ),
  standardView('applicable_roles', 'grantee, role_name, is_grantable flag', applicableRoles),
  standardView('administrable_role_authorizations', 'grantee, role_name, is_grantable flag', (cx) =>
    applicableRoles(cx).filter((entry) => entry.is_grantable === 'YES'),
  ),
];
