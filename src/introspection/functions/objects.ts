import type { Context } from '../../builtins/context.js';
import { contextual, fn, type Family } from '../../builtins/declare.js';
import { describeAddress, describeObject } from '../../catalog/descriptions.js';
import { allLanguages, currentDatabase } from '../../catalog/facilities.js';
import { fullName, isVisible, type Namespace } from '../../catalog/namespace.js';
import type { CatalogObject } from '../../catalog/objects.js';
import { securableNoun } from '../../catalog/privileges.js';
import { requireObject, type Address } from '../../catalog/references.js';
import type { Relation } from '../../catalog/relations.js';
import { formatType, routineSignature } from '../../catalog/type-names.js';
import { sqlError } from '../../errors/sql-error.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { ArrayValue, type Oid, type Row, type Value } from '../../types/value.js';
import { CATALOG, catalogOf, FIRST_DERIVED_OID, isShared } from '../catalog-oids.js';
import { isOperatorClass } from '../catalogs/operator-classes.js';
import { objectAt } from '../derived-objects.js';
import { byDefault } from '../finders.js';
import { nameOf } from '../system-views.js';
import { about } from './definitions.js';

function objectIn(cx: Context, table: Oid | undefined, oid: Oid): CatalogObject | undefined {
  const object =
    objectAt(cx.catalog, oid) ??
    [currentDatabase(cx), ...allLanguages(cx.catalog)].find((each) => each.oid === oid);
  return object && (table === undefined || CATALOG[catalogOf(object)] === table)
    ? object
    : undefined;
}

function comment(cx: Context, oid: Oid, table: string | undefined, shared: boolean): string | null {
  const object = cx.catalog.object(oid);
  const own = object && catalogOf(object);
  return own && (table ?? own) === own && isShared(own) === shared
    ? (object.comment ?? null)
    : null;
}

/** The column whose default has this OID. */
function defaultAt({ catalog }: Context, defaultOid: Oid): Address | undefined {
  const relations = byDefault.find(catalog, defaultOid as never, 'relation') as Relation[];
  for (const { oid, columns } of relations) {
    const column = columns.findIndex((each) => each.defaultOid === defaultOid);
    if (column >= 0) return { oid, column, isDefault: true };
  }
  return undefined;
}

function description(cx: Context, table: Oid, oid: Oid, part: number): string | null {
  if (table === CATALOG.pg_attrdef) {
    const address = defaultAt(cx, oid);
    return address ? describeAddress(cx, address) : null;
  }
  const isRule = table === CATALOG.pg_rewrite;
  const object = isRule
    ? objectIn(cx, CATALOG.pg_class, oid - FIRST_DERIVED_OID)
    : objectIn(cx, table, oid);
  if (!object) return null;
  if (part === 0 || object.kind !== 'relation')
    return (isRule ? 'rule _RETURN on ' : '') + describeObject(cx, object);
  return object.columns[part - 1] ? describeAddress(cx, { oid, column: part - 1 }) : null;
}

function kindName(cx: Context, object: CatalogObject): string {
  switch (object.kind) {
    case 'relation':
    case 'routine':
    case 'facility':
      return securableNoun(object);
    case 'constraint':
      return cx.catalog.find('type', object.on) ? 'domain constraint' : 'table constraint';
    case 'statistics':
      return 'statistics object';
    case 'defaultPrivileges':
      return 'default acl';
    default:
      return object.kind;
  }
}

/** The object's name, qualified so that it means the same under any search path. */
function identity(cx: Context, object: CatalogObject): string {
  const { catalog, currentRole, databaseName } = cx;
  const bare: Namespace = {
    catalog,
    currentRole,
    databaseName,
    searchPath: { ...cx.searchPath, schemas: [] },
  };
  switch (object.kind) {
    case 'type':
      return formatType(bare, object.oid);
    case 'routine':
      return routineSignature(bare, object);
    case 'cast':
      return `(${formatType(bare, object.source)} AS ${formatType(bare, object.target)})`;
    case 'operator':
      return describeObject(bare, object).replace('operator ', '');
    case 'defaultPrivileges': {
      const schema =
        object.schema === undefined
          ? ''
          : ` in schema ${quoteIdentifier(nameOf(cx, object.schema))}`;
      return `for role ${quoteIdentifier(nameOf(cx, object.role))}${schema} on ${object.objects}`;
    }
    default:
      if ('schema' in object && object.kind !== 'extension') return fullName(bare, object);
      return (
        quoteIdentifier(object.name) +
        ('on' in object ? ` on ${identity(cx, requireObject(catalog, object.on))}` : '')
      );
  }
}

function identify(cx: Context, table: Oid, oid: Oid, part: number): Row {
  const object = objectIn(cx, table, oid);
  if (!object) return [null, null, null, null];
  const column = object.kind === 'relation' ? object.columns[part - 1] : undefined;
  const home = object.kind === 'constraint' ? requireObject(cx.catalog, object.on) : object;
  const schema =
    'schema' in home && home.kind !== 'extension' && home.kind !== 'defaultPrivileges'
      ? home.schema
      : undefined;
  const hasUniqueName =
    'name' in object &&
    !['routine', 'operator', 'constraint', 'trigger', 'policy'].includes(object.kind);
  return [
    kindName(cx, object) + (column ? ' column' : ''),
    schema === undefined ? null : quoteIdentifier(nameOf(cx, schema)),
    hasUniqueName ? quoteIdentifier(object.name) : null,
    identity(cx, object) + (column ? `.${quoteIdentifier(column.name)}` : ''),
  ];
}

function aclOf(cx: Context, table: Oid, oid: Oid, part: number): Value {
  const object = objectIn(cx, table, oid);
  const holder = object?.kind === 'relation' && part > 0 ? object.columns[part - 1] : object;
  return holder && 'acl' in holder && holder.acl ? ArrayValue.of(holder.acl) : null;
}

/** Splits `name=value` at the first `=`. */
function splitOption(option: Value): Row {
  if (typeof option !== 'string')
    throw sqlError('null_value_not_allowed', 'null array element not allowed in this context');
  const at = option.indexOf('=');
  return at < 0 ? [option, null] : [option.slice(0, at), option.slice(at + 1)];
}

const VISIBLE_KINDS = {
  table: 'relation',
  type: 'type',
  function: 'routine',
  operator: 'operator',
  collation: 'collation',
} as const;

export const objectFunctions: Family = () => [
  ['oid', 'oid, name'].map((parameters) =>
    fn(
      `obj_description(${parameters}) text stable`,
      contextual((cx, oid: Oid, table?: string) => comment(cx, oid, table, false)),
    ),
  ),
  fn(
    'shobj_description(oid, name) text stable',
    contextual((cx, oid: Oid, table: string) => comment(cx, oid, table, true)),
  ),
  about(
    'relation',
    'col_description(oid, int4) text',
    (_, relation, number: number) =>
      (number === 0 ? relation : relation.columns[number - 1])?.comment,
  ),
  fn('pg_describe_object(oid, oid, int4) text stable', contextual(description)),
  fn(
    'pg_identify_object(classid oid, objid oid, objsubid int4, out type text, out schema text, out name text, out identity text) record stable',
    contextual(identify),
  ),
  fn('pg_get_acl(classid oid, objid oid, objsubid int4) _aclitem stable', contextual(aclOf)),
  fn(
    'pg_get_userbyid(oid) name stable',
    contextual((cx, oid: Oid) => cx.catalog.find('role', oid)?.name ?? `unknown (OID=${oid})`),
  ),
  Object.entries(VISIBLE_KINDS).map(([noun, kind]) =>
    about(kind, `pg_${noun}_is_visible(oid) bool`, isVisible),
  ),
  about('statistics', 'pg_statistics_obj_is_visible(oid) bool', ({ searchPath }, { schema }) =>
    searchPath.schemas.includes(schema),
  ),
  ['opclass', 'opfamily'].map((noun) =>
    fn(
      `pg_${noun}_is_visible(oid) bool stable`,
      contextual((cx, oid: Oid) => isOperatorClass(cx, oid) || null),
    ),
  ),
  ['conversion', 'ts_config', 'ts_dict', 'ts_parser', 'ts_template'].map((noun) =>
    fn(`pg_${noun}_is_visible(oid) bool stable`, () => null),
  ),
  fn(
    'pg_options_to_table(options_array _text, out option_name text, out option_value text) setof record stable',
    ({ elements }: ArrayValue) => elements.map(splitOption),
  ),
  fn(
    'oidvectortypes(oidvector) text stable',
    contextual((cx, { elements }: ArrayValue) =>
      elements.map((type) => formatType(cx, type as Oid)).join(', '),
    ),
  ),
  fn('pg_tablespace_location(oid) text stable', () => ''),
];
