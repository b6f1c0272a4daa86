import { coerce, isBinaryCoercible } from '../../analyze/coerce.js';
import { analyzeExpression } from '../../analyze/standalone.js';
import type { Dependency } from '../../catalog/dependencies.js';
import { describeObject } from '../../catalog/descriptions.js';
import type { CatalogObject, ObjectKind } from '../../catalog/objects.js';
import { columnIndex, type Column, type Relation } from '../../catalog/relations.js';
import { atLocation, sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { quoteIdentifier } from '../../syntax/identifiers.js';
import { locationOf, nodeAs } from '../../syntax/nodes.js';
import { columnOf, withoutImplicitCasts } from '../../tree/build.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import { OWN_ROW } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Oid } from '../../types/value.js';
import { requireTypeUsage } from '../access/ownership.js';
import { amend, current } from '../catalog-edits.js';
import { isPartition } from '../kinds.js';
import { isSystemColumn, missingColumn, objectAt, userColumn } from '../lookup.js';
import { isInPartitionKey } from '../partitions/key.js';
import { declaredColumn, isVirtual } from '../relations/columns.js';
import { requireStorableType } from '../relations/new-relation.js';
import { dependentTables } from '../relations/partition-tree.js';
import { rewriteColumns } from '../relations/rows.js';
import { mapColumns } from '../relations/stored-expressions.js';
import { changeSequence, sequenceAt } from '../sequences/sequences.js';
import { requireVirtualType } from '../tables/column-definitions.js';
import { forbidStoredRows, hasDomainConstraints } from '../type-uses.js';
import { forbidTypedTable, type Alteration, type NamedCommand } from './alteration.js';
import { dependenciesOnColumn, objectsUsingColumn, recheckColumn } from './columns.js';
import { rebuild } from './rebuild.js';

export interface TypeChange {
  readonly position: number;
  readonly target: Column;
  /** Computes the new value from the old row. Absent if the column has no stored values. */
  readonly value?: Expression;
  /** Whether USING does more than name the column. */
  readonly isComputed: boolean;
}

export function alterColumnType(alteration: Alteration, command: NamedCommand): void {
  const { cx, relation, typeChanges } = alteration;
  const { name } = command;
  const definition = nodeAs(command.def, 'ColumnDef')!;
  const location = locationOf(definition);
  const using =
    definition.raw_default &&
    analyzeExpression(cx, definition.raw_default, { clause: 'transform', relation });
  forbidTypedTable(relation, 'alter column type of', location);
  const systemLocation = isSystemColumn(name) ? location : undefined;
  const column = relation.columns[atLocation(systemLocation, () => userColumn(relation, name))];
  if (column.generated && using) {
    throw sqlError(
      'invalid_column_definition',
      'cannot specify USING when altering type of generated column',
      {
        detail: `Column "${name}" is a generated column.`,
        location,
      },
    );
  }
  if (isPartition(relation))
    throw sqlError('invalid_table_definition', `cannot alter inherited column "${name}"`, {
      location,
    });
  const isComputed =
    !!using && !(using.kind === 'column' && relation.columns[using.index] === column);
  if (typeChanges.size === 0)
    alteration.schedule('change types', () => applyTypeChanges(alteration));
  const plan = (holder: Relation): void => {
    const position = columnIndex(holder, name);
    if (isInPartitionKey(holder, position)) {
      const message = `cannot alter column "${name}" because it is part of the partition key of relation "${holder.name}"`;
      throw sqlError('invalid_table_definition', message, { location });
    }
    const target = declaredColumn(cx, { ...definition, colname: name });
    if (column.identity && holder === relation)
      changeSequence(cx, sequenceAt(cx, column.identity.sequence), new Map(), target.type);
    requireTypeUsage(cx, target.type);
    requireStorableType(cx, name, target.type, holder);
    if (isVirtual(column)) requireVirtualType(cx, target);
    const isStored = holder.variant === 'table' && !isVirtual(column);
    const value = isStored
      ? convertedValue(cx, holder, position, target, mapColumns(relation, holder, using))
      : undefined;
    typeChanges.set(holder.oid, [
      ...(typeChanges.get(holder.oid) ?? []),
      { position, target, value, isComputed },
    ]);
    if (holder.variant === 'composite') forbidStoredRows(cx, holder);
    const children = dependentTables(cx, holder, command.behavior);
    if (
      holder === relation &&
      holder.variant === 'table' &&
      !alteration.recurse &&
      children.length > 0
    ) {
      throw sqlError(
        'invalid_table_definition',
        `type of inherited column "${name}" must be changed in child tables too`,
      );
    }
    children.forEach(plan);
  };
  plan(relation);
}

function convertedValue(
  cx: ExecutionContext,
  table: Relation,
  position: number,
  target: ColumnType,
  using: Expression | undefined,
): Expression {
  const column = table.columns[position];
  const value = coerce(
    cx,
    using ?? columnOf(OWN_ROW, position, column),
    target.type,
    target.typmod,
    'assignment',
  );
  if (value) return value;
  const problem = `column "${column.name}" cannot be cast automatically to type ${cx.typeName(target.type)}`;
  if (using)
    throw sqlError('datatype_mismatch', `result of USING clause for ${problem}`, {
      hint: 'You might need to add an explicit cast.',
    });
  const cast = `${quoteIdentifier(column.name)}::${cx.typeName(target.type, target.typmod)}`;
  throw sqlError('datatype_mismatch', problem, {
    hint: column.generated ? undefined : `You might need to specify "USING ${cast}".`,
  });
}

function applyTypeChanges(alteration: Alteration): void {
  const { cx, typeChanges, checks } = alteration;
  const users = new Set<CatalogObject>();
  const retyped = [...typeChanges].map(([oid, changes]) => {
    const relation = cx.catalog.get('relation', oid);
    const columns = [...relation.columns];
    for (const { position, target } of changes) {
      const old = relation.columns[position];
      if (old.dropped) throw missingColumn(relation, target.name);
      if (columns[position].type !== old.type || columns[position].typmod !== old.typmod) {
        throw sqlError('feature_not_supported', `cannot alter type of column "${old.name}" twice`);
      }
      columns[position] = retypedColumn(cx, old, target);
      for (const dependency of dependenciesOnColumn(cx, relation, position))
        forbidUse(cx, relation, old, dependency);
      for (const object of objectsUsingColumn(cx, relation, position)) users.add(object);
    }
    return { relation, changes, columns };
  });
  for (const { relation, changes, columns } of retyped) {
    cx.transaction.lockRelation(relation, LOCK_MODE.accessExclusive);
    const values = new Map(
      changes.flatMap(({ position, value }) => (value ? [[position, value] as const] : [])),
    );
    if (relation.variant === 'table') forbidStoredRows(cx, relation);
    if (relation.variant === 'table' && values.size > 0)
      rewriteColumns(
        cx,
        relation,
        values,
        changes.every((change) => keepsValues(cx, relation, change)),
      );
    amend(cx, relation, { columns });
  }
  alteration.schedule('rebuild', () => {
    const isIndex = (object: CatalogObject): boolean =>
      object.kind === 'relation' ||
      (object.kind === 'constraint' && object.variant !== 'foreignKey' && 'index' in object);
    for (const object of [...users].sort((a, b) => Number(isIndex(b)) - Number(isIndex(a))))
      rebuild(cx, current(cx, object));
    for (const { relation, changes } of retyped)
      for (const { position } of changes) recheckColumn(cx, relation, position, checks);
  });
}

/** The types whose values all remain valid when the type modifier grows. */
const WIDENING_TYPES: readonly Oid[] = [
  TYPE.varchar,
  TYPE.varbit,
  TYPE.time,
  TYPE.timetz,
  TYPE.timestamp,
  TYPE.timestamptz,
];

/**
 * Whether every stored value is already valid for the new type, so that PostgreSQL would not
 * rewrite the table.
 */
function keepsValues(
  cx: ExecutionContext,
  table: Relation,
  { position, target, value, isComputed }: TypeChange,
): boolean {
  if (!value) return true;
  const old = table.columns[position];
  if (isComputed || (old.type !== target.type && hasDomainConstraints(cx, target.type)))
    return false;
  const [from, to] = [old, target].map(({ type }) => baseOf(cx.type(type)).oid);
  if (from !== to) return target.typmod === NO_TYPMOD && isBinaryCoercible(cx, from, to);
  if (target.typmod === NO_TYPMOD || target.typmod === old.typmod) return true;
  if (old.typmod === NO_TYPMOD || target.typmod < old.typmod) return false;
  // A numeric's modifier has the scale in its lower half.
  return to === TYPE.numeric
    ? (target.typmod - old.typmod) % 2 ** 16 === 0
    : WIDENING_TYPES.includes(to);
}

function retypedColumn(
  cx: ExecutionContext,
  column: Column,
  { type, typmod, collation, dimensions }: Column,
): Column {
  const convert = (expression: Expression, what: string): Expression => {
    const converted = coerce(cx, withoutImplicitCasts(expression), type, typmod, 'assignment');
    if (converted) return converted;
    throw sqlError(
      'datatype_mismatch',
      `${what} for column "${column.name}" cannot be cast automatically to type ${cx.typeName(type)}`,
    );
  };
  const { generated } = column;
  return {
    ...column,
    type,
    typmod,
    collation,
    dimensions,
    storageMode: undefined,
    compression: undefined,
    default: column.default && convert(column.default, 'default'),
    generated: generated && {
      ...generated,
      expression: convert(generated.expression, 'generation expression'),
    },
  };
}

const FIXED_USERS: Partial<Record<ObjectKind, string>> = {
  routine: 'by a function or procedure',
  trigger: 'in a trigger definition',
  policy: 'in a policy definition',
};

/**
 * Refuses the change if the dependent object cannot be rebuilt for the new type, as indexes,
 * constraints and statistics can.
 */
function forbidUse(
  cx: ExecutionContext,
  relation: Relation,
  column: Column,
  { object: address }: Dependency,
): void {
  const user = objectAt(cx, address.oid);
  const refusal = (where: string, detail: string): SqlError =>
    sqlError('feature_not_supported', `cannot alter type of a column used ${where}`, { detail });
  const dependsOn = `${describeObject(cx, user)} depends on column "${column.name}"`;
  const fixedUse = FIXED_USERS[user.kind];
  if (fixedUse) throw refusal(fixedUse, dependsOn);
  if (user.kind === 'relation' && 'query' in user)
    throw refusal('by a view or rule', `rule _RETURN on ${dependsOn}`);
  if (user.oid === relation.oid && address.column !== undefined && !address.isDefault) {
    throw refusal(
      'by a generated column',
      `Column "${column.name}" is used by generated column "${relation.columns[address.column].name}".`,
    );
  }
}
