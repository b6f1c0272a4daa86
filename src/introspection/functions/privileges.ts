import type { Context } from '../../builtins/context.js';
import { contextual, fn, type Declarations, type Family } from '../../builtins/declare.js';
import { found, relationFromText } from '../../builtins/system/object-identifiers.js';
import { typeNamed, withArguments } from '../../builtins/system/object-names.js';
import { allLanguages, grantedParameter, TABLESPACES } from '../../catalog/facilities.js';
import { ROLE, type Membership, type Privilege, type Schema } from '../../catalog/objects.js';
import {
  COLUMN_PRIVILEGES,
  FACILITY_PRIVILEGES,
  hasColumnPrivilege,
  hasGrantOption,
  hasPrivilege,
  hasPrivilegesOf,
  isSuperuser,
  rolesReachedFrom,
  TABLE_PRIVILEGES,
  type Securable,
} from '../../catalog/privileges.js';
import { columnIndex, liveColumns, type Relation, type Table } from '../../catalog/relations.js';
import type { Condition } from '../../errors/conditions.js';
import { sqlError } from '../../errors/sql-error.js';
import { SYSTEM_COLUMN } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import { parsePrivileges } from '../acl-items.js';
import { allDatabases } from '../catalogs/objects.js';

/** One `has_..._privilege` function. */
interface Inquiry {
  readonly noun: string;
  readonly privileges: readonly Privilege[];
  named(cx: Context, text: string): Oid;
  find(cx: Context, oid: Oid): Securable | null;
}

function missing(noun: string, name: string, condition: Condition = 'undefined_object'): never {
  throw sqlError(condition, `${noun} "${name}" does not exist`);
}

function roleCalled({ catalog }: Context, name: string): Oid {
  return catalog.named('role', name)[0]?.oid ?? missing('role', name);
}

const TABLES: Inquiry = {
  noun: 'table',
  privileges: TABLE_PRIVILEGES,
  named: relationFromText,
  find: ({ catalog }, oid) => catalog.find('relation', oid) ?? null,
};

function sequenceAt(cx: Context, oid: Oid): Securable | null {
  const relation = cx.catalog.find('relation', oid);
  if (relation && relation.variant !== 'sequence')
    throw sqlError('wrong_object_type', `"${relation.name}" is not a sequence`);
  return relation ?? null;
}

/** An array or a multirange has the privileges of the type that it is made of. */
function typeAt(cx: Context, oid: Oid): Securable | null {
  const type = cx.catalog.find('type', oid);
  if (type?.variant === 'array') return typeAt(cx, type.element);
  if (type?.variant === 'multirange') return typeAt(cx, type.range);
  return type ?? null;
}

/** The inquiry for a kind of object of which there are few enough to list. */
function among(
  noun: string,
  privileges: readonly Privilege[],
  list: (cx: Context) => readonly Securable[],
  condition?: Condition,
): Inquiry {
  return {
    noun: noun.replaceAll(/[ -]/g, '_'),
    privileges,
    named: (cx, name) =>
      list(cx).find((each) => each.name === name)?.oid ?? missing(noun, name, condition),
    find: (cx, oid) => list(cx).find((each) => each.oid === oid) ?? null,
  };
}

function inquiries(): Inquiry[] {
  const tablespaces = (): Schema[] =>
    Array.from(TABLESPACES, ([name, oid]) => ({
      kind: 'schema',
      oid,
      name,
      owner: ROLE.postgres,
      acl: [],
    }));
  return [
    TABLES,
    { ...TABLES, noun: 'sequence', privileges: ['USAGE', 'SELECT', 'UPDATE'], find: sequenceAt },
    {
      noun: 'function',
      privileges: ['EXECUTE'],
      named: (cx, text) => found(withArguments('routine')(cx, text)),
      find: ({ catalog }, oid) => catalog.find('routine', oid) ?? null,
    },
    {
      noun: 'type',
      privileges: ['USAGE'],
      named: (cx, text) => found(typeNamed(cx, text)),
      find: typeAt,
    },
    {
      noun: 'schema',
      privileges: ['USAGE', 'CREATE'],
      named: ({ catalog }, name) =>
        catalog.named('schema', name)[0]?.oid ?? missing('schema', name, 'invalid_schema_name'),
      find: ({ catalog }, oid) => catalog.find('schema', oid) ?? null,
    },
    among('database', ['CREATE', 'TEMPORARY', 'CONNECT'], allDatabases, 'invalid_catalog_name'),
    among('language', ['USAGE'], ({ catalog }) => allLanguages(catalog)),
    among('tablespace', ['CREATE'], tablespaces),
    among('server', ['USAGE'], () => []),
    among('foreign-data wrapper', ['USAGE'], () => []),
  ];
}

type Test = (cx: Context, role: Oid, ...args: never[]) => boolean | null;

/**
 * Declares a function's three forms: with the role's name, with its OID, and for the current role.
 */
function forAnyRole(
  name: string,
  parameters: string,
  test: Test,
  allowsPublic = true,
): Declarations {
  const byName = (cx: Context, role: string): Oid =>
    allowsPublic && role === 'public' ? ROLE.public : roleCalled(cx, role);
  return [
    fn(
      `${name}(name, ${parameters}) bool stable`,
      contextual((cx, role: string, ...args: never[]) => test(cx, byName(cx, role), ...args)),
    ),
    fn(`${name}(oid, ${parameters}) bool stable`, contextual(test)),
    fn(
      `${name}(${parameters}) bool stable`,
      contextual((cx, ...args: never[]) => test(cx, cx.currentRole, ...args)),
    ),
  ];
}

function objectOf(cx: Context, inquiry: Inquiry, object: string | Oid): Securable | null {
  return inquiry.find(cx, typeof object === 'string' ? inquiry.named(cx, object) : object);
}

function objectTest(inquiry: Inquiry): Test {
  return (cx, role, given: string | Oid, text: string) => {
    const object = objectOf(cx, inquiry, given);
    const wanted = parsePrivileges(text, inquiry.privileges);
    return (
      object &&
      wanted.some(({ privilege, grantable }) =>
        (grantable ? hasGrantOption : hasPrivilege)(cx.catalog, role, object, privilege),
      )
    );
  };
}

function mayUseColumns(
  { catalog }: Context,
  role: Oid,
  relation: Relation,
  columns: readonly number[],
  text: string,
): boolean {
  return parsePrivileges(text, COLUMN_PRIVILEGES).some(({ privilege, grantable }) =>
    columns.some((column) =>
      grantable
        ? hasGrantOption(catalog, role, relation, privilege, relation.columns[column])
        : hasColumnPrivilege(catalog, role, relation, column, privilege),
    ),
  );
}

function positionOf(relation: Relation, column: string | number): number | undefined {
  if (typeof column === 'number') {
    if (column < 0) return column >= SYSTEM_COLUMN.tableoid ? column : undefined;
    return liveColumns(relation).find((position) => position === column - 1);
  }
  const position = columnIndex(relation, column);
  if (position >= 0 || Object.hasOwn(SYSTEM_COLUMN, column)) return position;
  if (column.startsWith('........pg.dropped.')) return undefined;
  throw sqlError(
    'undefined_column',
    `column "${column}" of relation "${relation.name}" does not exist`,
  );
}

function columnTest(
  cx: Context,
  role: Oid,
  table: string | Oid,
  column: string | number,
  text: string,
): boolean | null {
  const relation = objectOf(cx, TABLES, table) as Relation | null;
  if (!relation) return null;
  const position = positionOf(relation, column);
  return position === undefined ? null : mayUseColumns(cx, role, relation, [position], text);
}

function anyColumnTest(cx: Context, role: Oid, table: string | Oid, text: string): boolean | null {
  const relation = objectOf(cx, TABLES, table) as Relation | null;
  return (
    relation &&
    mayUseColumns(cx, role, relation, [SYSTEM_COLUMN.ctid, ...liveColumns(relation)], text)
  );
}

function membershipTest(cx: Context, role: Oid, given: string | Oid, text: string): boolean {
  const { catalog } = cx;
  const group = typeof given === 'string' ? roleCalled(cx, given) : given;
  const reached = (follows: (membership: Membership) => boolean): Set<Oid> =>
    rolesReachedFrom(catalog, role, follows);
  const wanted = parsePrivileges(text.replace(/ with admin option/gi, ' WITH GRANT OPTION'), [
    'USAGE',
    'MEMBER',
    'SET',
  ]);
  return (
    isSuperuser(catalog, role) ||
    wanted.some(({ privilege, grantable }) => {
      if (!grantable)
        return reached(({ inherit, set }) =>
          privilege === 'USAGE' ? inherit : privilege === 'MEMBER' || set,
        ).has(group);
      return [...reached(() => true)].some((each) =>
        catalog.find('role', each)?.memberOf.some((held) => held.role === group && held.admin),
      );
    })
  );
}

function parameterTest({ catalog }: Context, role: Oid, name: string, text: string): boolean {
  const parameter = grantedParameter(catalog, name);
  return parsePrivileges(text, FACILITY_PRIVILEGES.parameter).some(({ privilege, grantable }) => {
    if (!parameter) return isSuperuser(catalog, role);
    return (grantable ? hasGrantOption : hasPrivilege)(catalog, role, parameter, privilege);
  });
}

function isRowSecurityActive(cx: Context, given: string | Oid): boolean {
  const { catalog, currentRole } = cx;
  const table = objectOf(cx, TABLES, given) as Table | null;
  if (
    !table?.rowSecurity ||
    isSuperuser(catalog, currentRole) ||
    catalog.find('role', currentRole)?.bypassRls
  )
    return false;
  return !!table.forceRowSecurity || !hasPrivilegesOf(catalog, currentRole, table.owner);
}

export const privilegeFunctions: Family = () => [
  ['text', 'oid'].map((object) => [
    inquiries().map((inquiry) =>
      forAnyRole(`has_${inquiry.noun}_privilege`, `${object}, text`, objectTest(inquiry)),
    ),
    ['text', 'int2'].map((column) =>
      forAnyRole('has_column_privilege', `${object}, ${column}, text`, columnTest),
    ),
    forAnyRole('has_any_column_privilege', `${object}, text`, anyColumnTest),
    fn(`row_security_active(${object}) bool stable`, contextual(isRowSecurityActive)),
  ]),
  ['name', 'oid'].map((group) =>
    forAnyRole('pg_has_role', `${group}, text`, membershipTest, false),
  ),
  forAnyRole('has_parameter_privilege', 'text, text', parameterTest),
];
