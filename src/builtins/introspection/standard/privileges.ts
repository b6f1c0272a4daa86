import { ROLE, type Grant, type Privilege, type Role } from '../../../catalog/objects.js';
import { COLUMN_PRIVILEGES, grantsOn, hasPrivilegesOf, type Securable } from '../../../catalog/privileges.js';
import { liveColumns } from '../../../catalog/relations.js';
import type { Context } from '../../context.js';
import type { Declarations, Family } from '../../declare.js';
import { relationsOf } from '../catalogs/relations.js';
import { nameOf, standardView, type Entry } from '../system-views.js';
import { named, specificName, yesOrNo } from './descriptors.js';
import { standardTables, WRITING_PRIVILEGES } from './tables.js';

type GrantList = (cx: Context, shown: (grant: Grant) => boolean) => Entry[];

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
        is_grantable: yesOrNo(grantable.includes(privilege) || hasPrivilegesOf(cx.catalog, grantee, object.owner)),
        with_hierarchy: yesOrNo(privilege === 'SELECT'),
        ...subject,
      })),
  );
}

const tableGrants: GrantList = (cx, shown) =>
  standardTables(cx).flatMap((table) =>
    grantEntries(
      cx,
      table,
      grantsOn(table).filter(shown),
      ['SELECT', ...WRITING_PRIVILEGES],
      named(cx, 'table_', table),
    ),
  );

const columnGrants: GrantList = (cx, shown) =>
  standardTables(cx).flatMap((table) =>
    liveColumns(table).flatMap((position) => {
      const { name, acl = [] } = table.columns[position];
      const entries = grantEntries(cx, table, [...grantsOn(table), ...acl].filter(shown), COLUMN_PRIVILEGES, {
        ...named(cx, 'table_', table),
        column_name: name,
      });
      return [
        ...new Map(
          entries.map((each) => [
            [each.grantor, each.grantee, each.privilege_type, each.is_grantable].join('\0'),
            each,
          ]),
        ).values(),
      ];
    }),
  );

const routineGrants: GrantList = (cx, shown) =>
  cx.catalog.all('routine').flatMap((routine) =>
    grantEntries(cx, routine, grantsOn(routine).filter(shown), ['EXECUTE'], {
      ...named(cx, 'specific_', specificName(routine)),
      ...named(cx, 'routine_', routine),
    }),
  );

const typeGrants: GrantList = (cx, shown) =>
  cx.catalog
    .all('type')
    .filter(({ variant }) => variant === 'composite')
    .flatMap((type) =>
      grantEntries(cx, type, grantsOn(type).filter(shown), ['USAGE'], {
        ...named(cx, 'udt_', type),
        privilege_type: 'TYPE USAGE',
      }),
    );

const usageGrants: GrantList = (cx, shown) =>
  [
    ...cx.catalog.all('type').filter(({ variant }) => variant === 'domain'),
    ...relationsOf(cx, 'sequence').filter(({ acl }) => acl),
  ].flatMap((object) =>
    grantEntries(cx, object, grantsOn(object).filter(shown), ['USAGE'], {
      ...named(cx, 'object_', object),
      object_type: object.variant.toUpperCase(),
    }),
  );

/** Each list has two views. Only the first shows what is granted to PUBLIC by somebody else. */
function grantViews(noun: string, subject: string, list: GrantList, extra = ''): Declarations {
  const columns = `grantor, grantee, ${subject}, privilege_type text, is_grantable flag${extra}`;
  const concerns = ({ catalog, currentRole }: Context, { grantor, grantee }: Grant): boolean =>
    [grantor, grantee].some((role) => hasPrivilegesOf(catalog, currentRole, role));
  return [
    standardView(`${noun}_privileges`, columns, (cx) =>
      list(cx, (grant) => grant.grantee === ROLE.public || concerns(cx, grant)),
    ),
    standardView(`role_${noun}_grants`, columns, (cx) => list(cx, (grant) => concerns(cx, grant))),
  ];
}

function enabledRoles({ catalog, currentRole }: Context): Role[] {
  return catalog.all('role').filter(({ oid }) => hasPrivilegesOf(catalog, currentRole, oid));
}

function applicableRoles(cx: Context): Entry[] {
  return enabledRoles(cx).flatMap(({ oid, name, memberOf }) =>
    [...memberOf, ...(oid === ROLE.postgres ? [{ role: ROLE.databaseOwner, admin: false }] : [])].map(
      ({ role, admin }) => ({ grantee: name, role_name: nameOf(cx, role), is_grantable: yesOrNo(admin) }),
    ),
  );
}

export const standardPrivilegeViews: Family = () => [
  grantViews('table', 'table_*', tableGrants, ', with_hierarchy flag'),
  grantViews('column', 'table_*, column_name', columnGrants),
  grantViews('routine', 'specific_*, routine_*', routineGrants),
  grantViews('udt', 'udt_*', typeGrants),
  grantViews('usage', 'object_*, object_type text', usageGrants),
  standardView('enabled_roles', 'role_name', (cx) => enabledRoles(cx).map(({ name }) => ({ role_name: name }))),
  standardView('applicable_roles', 'grantee, role_name, is_grantable flag', applicableRoles),
  standardView('administrable_role_authorizations', 'grantee, role_name, is_grantable flag', (cx) =>
    applicableRoles(cx).filter((entry) => entry.is_grantable === 'YES'),
  ),
];
