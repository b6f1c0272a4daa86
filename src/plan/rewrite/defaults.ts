import { Catalog } from '../../catalog/catalog.js';
import type { Column, Relation } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Assignment, Overriding } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { mapWrites, type Modification, type WriteEvent } from './modification.js';

/**
 * What a column gets when it is given nothing. Generated columns are computed later, from the whole
 * row.
 */
export function defaultOf(catalog: Catalog, column: Column): Expression | undefined {
  if (column.dropped || column.generated) return undefined;
  if (column.identity) return nextIdentity(catalog, column, column.identity.sequence);
  if (column.default) return column.default;
  const type = catalog.get('type', column.type);
  return type.variant === 'domain' && type.default
    ? asDomain(type.default, column.type)
    : undefined;
}

function asDomain(arg: Expression, type: Oid): Expression {
  return { kind: 'cast', method: 'domain', arg, type, typmod: NO_TYPMOD, explicit: false };
}

/**
 * The sequence already keeps within the column's type, and all integer types share a
 * representation.
 */
function nextIdentity(catalog: Catalog, { type, typmod }: Column, sequence: Oid): Expression {
  const [routine] = catalog.builtins.named('routine', 'pg_next_identity');
  return {
    kind: 'call',
    routine: routine.oid,
    args: [constantOf(TYPE.regclass, sequence)],
    form: 'function',
    type,
    typmod,
  };
}

/** Null, which a domain must still accept. */
export function nullFor(catalog: Catalog, { type, dropped, generated }: Column): Expression {
  if (dropped) return constantOf(TYPE.int4, null);
  return catalog.type(type).base && !generated
    ? asDomain(constantOf(type, null), type)
    : constantOf(type, null);
}

/**
 * Replaces DEFAULT, and gives INSERT a value for every column. Only INSERT passes a view's missing
 * default down.
 */
export function fillDefaults<T extends Modification>(
  catalog: Catalog,
  statement: T,
  relation: Relation,
  isFinal: boolean,
): T {
  const source =
    statement.kind === 'insert' && statement.source?.kind === 'values'
      ? statement.source
      : undefined;
  let rows = source?.rows;
  const filled = mapWrites(statement, ({ event, assignments, overriding }) =>
    relation.columns.flatMap((column, index): Assignment[] => {
      let value = assignments.find((assignment) => assignment.column === index)?.value;
      if (!value && event !== 'INSERT') return [];
      const cell =
        value?.kind === 'column' && value.source === source?.id ? value.index : undefined;
      const isDefault =
        cell === undefined
          ? !value || value.kind === 'default'
          : rows!.every((row) => row[cell].kind === 'default');
      if (!isDefault) refuseOwnValue(column, event, overriding);
      if (column.identity && overriding === 'user') value = undefined;
      const fallback = isFinal || event === 'UPDATE' ? nullFor(catalog, column) : undefined;
      const own = defaultOf(catalog, column) ?? fallback;
      if (cell !== undefined && own && rows!.some((row) => row[cell].kind === 'default')) {
        const filler = value ? own : constantOf(column.type, null);
        rows = rows!.map((row) => (row[cell].kind === 'default' ? row.with(cell, filler) : row));
      }
      const result = !value || value.kind === 'default' ? (own ?? value) : value;
      return result ? [{ column: index, value: result }] : [];
    }),
  );
  return source ? { ...filled, source: { ...source, rows } } : filled;
}

function refuseOwnValue(
  { name, identity, generated }: Column,
  event: WriteEvent,
  overriding: Overriding | undefined,
): void {
  const isIdentity = identity?.always && !overriding;
  if (!isIdentity && !generated) return;
  const message =
    event === 'INSERT'
      ? `cannot insert a non-DEFAULT value into column "${name}"`
      : `column "${name}" can only be updated to DEFAULT`;
  throw sqlError('generated_always', message, {
    detail: `Column "${name}" is ${isIdentity ? 'an identity column defined as GENERATED ALWAYS' : 'a generated column'}.`,
    hint: isIdentity && event === 'INSERT' ? 'Use OVERRIDING SYSTEM VALUE to override.' : undefined,
  });
}
