/**
 * What the views of `information_schema` have in common: three-part names, the rule for which
 * objects a role sees, and the SQL standard's description of a data type.
 */
import type { Context } from '../../builtins/context.js';
import { contextual, fn, type Declaration, type Family } from '../../builtins/declare.js';
import { SCHEMA, type Owned, type Privilege, type SchemaMember } from '../../catalog/objects.js';
import {
  hasColumnPrivilege,
  hasPrivilege,
  hasPrivilegesOf,
  privilegesFor,
  type Securable,
} from '../../catalog/privileges.js';
import { liveColumns } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import { MAX_IDENTIFIER_BYTES, truncateIdentifier } from '../../syntax/identifiers.js';
import { SYSTEM_COLUMN, type ColumnType } from '../../tree/expression.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { ArrayValue, RecordValue, type Oid, type Value } from '../../types/value.js';
import { byName, byOid, bySchemaName, viaSuffix, type Keys } from '../finders.js';
import { keyNumber } from '../relation-facts.js';
import { nameOf } from '../system-views.js';
import { type Entry } from '../view-rows.js';

export function yesOrNo(condition: unknown): string {
  return condition ? 'YES' : 'NO';
}

/** The three columns that `prefix*` stands for. */
export function named(
  cx: Context,
  prefix: string,
  { schema, name }: Pick<SchemaMember, 'schema' | 'name'>,
): Entry {
  return {
    [`${prefix}catalog`]: cx.databaseName,
    [`${prefix}schema`]: nameOf(cx, schema),
    [`${prefix}name`]: name,
  };
}

/** The finders for the `prefix*` columns, for a view in which they name the described object. */
export function nameKeys(prefix: string): Keys {
  return { [`${prefix}name`]: byName, [`${prefix}schema`]: bySchemaName };
}

export const SPECIFIC_KEYS: Keys = {
  specific_name: viaSuffix(byOid),
  specific_schema: bySchemaName,
};

/** The standard's specific name of a routine: its name, made unique by its OID. */
export function specificName(routine: Routine): Pick<SchemaMember, 'schema' | 'name'> {
  const suffix = `_${routine.oid}`;
  return {
    schema: routine.schema,
    name: truncateIdentifier(routine.name, MAX_IDENTIFIER_BYTES - suffix.length) + suffix,
  };
}

export function isOwn({ catalog, currentRole }: Context, { owner }: Owned): boolean {
  return hasPrivilegesOf(catalog, currentRole, owner);
}

/** The standard's views show what the current role owns or has some privilege on. */
export function isAccessible(
  cx: Context,
  object: Securable,
  privileges = privilegesFor(object),
): boolean {
  const { catalog, currentRole } = cx;
  const holds = (privilege: Privilege): boolean =>
    object.kind === 'relation'
      ? [SYSTEM_COLUMN.ctid, ...liveColumns(object)].some((column) =>
          hasColumnPrivilege(catalog, currentRole, object, column, privilege),
        )
      : hasPrivilege(catalog, currentRole, object, privilege);
  return isOwn(cx, object) || privileges.some(holds);
}

const LENGTH_HEADER = 4;
const MAX_CHARACTER_BYTES = 4;
const BINARY_PRECISIONS = new Map<Oid, number>([
  [TYPE.int2, 16],
  [TYPE.int4, 32],
  [TYPE.int8, 64],
  [TYPE.float4, 24],
  [TYPE.float8, 53],
]);

function isOneOf(type: Oid, ...types: Oid[]): boolean {
  return types.includes(type);
}

function maxLength(type: Oid, typmod: number): number | null {
  if (typmod === NO_TYPMOD) return null;
  if (isOneOf(type, TYPE.bpchar, TYPE.varchar)) return typmod - LENGTH_HEADER;
  return isOneOf(type, TYPE.bit, TYPE.varbit) ? typmod : null;
}

function octetLength(type: Oid, typmod: number): number | null {
  if (!isOneOf(type, TYPE.text, TYPE.bpchar, TYPE.varchar)) return null;
  return typmod === NO_TYPMOD ? 2 ** 30 : (typmod - LENGTH_HEADER) * MAX_CHARACTER_BYTES;
}

function precision(type: Oid, typmod: number): number | null {
  return type === TYPE.numeric && typmod !== NO_TYPMOD
    ? (typmod - LENGTH_HEADER) >> 16
    : (BINARY_PRECISIONS.get(type) ?? null);
}

function radix(type: Oid): number | null {
  if (type === TYPE.numeric) return 10;
  return BINARY_PRECISIONS.has(type) ? 2 : null;
}

function scale(type: Oid, typmod: number): number | null {
  if (isOneOf(type, TYPE.int2, TYPE.int4, TYPE.int8)) return 0;
  return type === TYPE.numeric && typmod !== NO_TYPMOD ? (typmod - LENGTH_HEADER) & 0xffff : null;
}

function timePrecision(type: Oid, typmod: number): number | null {
  if (type === TYPE.date) return 0;
  if (!isOneOf(type, TYPE.time, TYPE.timetz, TYPE.timestamp, TYPE.timestamptz, TYPE.interval))
    return null;
  return (typmod & 0xffff) === 0xffff ? 6 : typmod & 0xffff;
}

function intervalFields(cx: Context, type: Oid, typmod: number): string | null {
  return type === TYPE.interval
    ? (/^interval\S* (.*)/.exec(cx.typeName(type, typmod))?.[1].toUpperCase() ?? null)
    : null;
}

export const LENGTH_COLUMNS = 'character_maximum_length number, character_octet_length number';
export const PRECISION_COLUMNS = `numeric_precision number, numeric_precision_radix number, numeric_scale number,
  datetime_precision number, interval_type text, interval_precision number`;
/** The standard's description of a data type. */
export const TYPE_COLUMNS = `data_type text, ${LENGTH_COLUMNS}, character_set_*, collation_*, ${PRECISION_COLUMNS}`;
export const SCOPE_COLUMNS = 'scope_*, maximum_cardinality number, dtd_identifier';

/** The `data_type` column, and the type's own name in the `prefix*` columns. */
export function typeIdentity(cx: Context, type: Oid, prefix = 'udt_'): Entry {
  const definition = cx.catalog.get('type', type);
  return { data_type: dataType(cx, type, definition.schema), ...named(cx, prefix, definition) };
}

function dataType(cx: Context, type: Oid, schema: Oid): string {
  if (cx.type(type).element !== undefined) return 'ARRAY';
  return schema === SCHEMA.catalog ? cx.typeName(type) : 'USER-DEFINED';
}

export function typeMeasures(cx: Context, type: Oid, typmod: number): Entry {
  return {
    character_maximum_length: maxLength(type, typmod),
    character_octet_length: octetLength(type, typmod),
    numeric_precision: precision(type, typmod),
    numeric_precision_radix: radix(type),
    numeric_scale: scale(type, typmod),
    datetime_precision: timePrecision(type, typmod),
    interval_type: intervalFields(cx, type, typmod),
  };
}

export function collationOf(
  cx: Context,
  { type, collation }: Pick<ColumnType, 'type' | 'collation'>,
): Entry {
  const oid = cx.type(type).collation && (collation ?? cx.type(type).collation);
  return oid && oid !== COLLATION.default
    ? named(cx, 'collation_', cx.catalog.get('collation', oid))
    : {};
}

function field({ shape, values }: RecordValue, name: string): Value {
  return values[shape.fields.findIndex((each) => each.name === name)];
}

function throughDomain(
  own: string,
  base: string,
): (attribute: RecordValue, type: RecordValue) => Value {
  return (attribute, type) =>
    field(type, 'typtype') === 'd' ? field(type, base) : field(attribute, own);
}

/** The helpers behind PostgreSQL's views, which drivers call too. */
export const standardFunctions: Family = () =>
  [
    ...Object.entries({
      char_max_length: maxLength,
      char_octet_length: octetLength,
      numeric_precision: precision,
      numeric_precision_radix: radix,
      numeric_scale: scale,
      datetime_precision: timePrecision,
    }).map(([name, body]) => fn(`_pg_${name}(typid oid, typmod int4) int4`, body)),
    fn('_pg_interval_type(typid oid, mod int4) text', contextual(intervalFields)),
    fn('_pg_truetypid(pg_attribute, pg_type) oid', throughDomain('atttypid', 'typbasetype')),
    fn('_pg_truetypmod(pg_attribute, pg_type) int4', throughDomain('atttypmod', 'typtypmod')),
    fn(
      '_pg_expandarray(anyarray, out x anyelement, out n int4) setof record',
      ({ elements }: ArrayValue) => elements.map((element, i) => [element, i + 1]),
    ),
    fn(
      '_pg_index_position(oid, int2) int4 stable',
      contextual(({ catalog }, oid: Oid, number: number) => {
        const index = catalog.find('relation', oid);
        if (index?.variant !== 'index') return null;
        const at = index.keys.findIndex(({ expression }) => keyNumber(expression) === number);
        return at < 0 ? null : at + 1;
      }),
    ),
  ].map((declaration) => ({ ...declaration, schema: SCHEMA.information }) as Declaration);
