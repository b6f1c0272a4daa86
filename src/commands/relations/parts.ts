/*
 * Finding the objects that belong to a relation: its constraints, triggers, policies and indexes.
 */

import type {
  Constraint,
  ForeignKey,
  Index,
  KeyConstraint,
  NotNullConstraint,
  Policy,
  Relation,
  Table,
  Trigger,
} from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { internalTriggers } from '../../introspection/internal-triggers.js';
import type { ObjectType } from '../../syntax/nodes.js';
import { notA } from '../kinds.js';
import { tableAt } from '../lookup.js';
import { memberNamed } from '../naming.js';
import { undefinedObject } from '../notices.js';

export function tablePart(
  cx: ExecutionContext,
  type: ObjectType,
  relation: Relation,
  name: string,
): Constraint | Trigger | Policy {
  if (type === 'OBJECT_RULE')
    return undefinedObject(`rule "${name}" for relation "${relation.name}"`);
  const { noun, parts } = partsOfType(cx, type, relation);
  const part = parts.find((each) => each.name === name);
  if (part) return part;
  if (
    noun === 'trigger' &&
    internalTriggers(cx.catalog).some((each) => each.on === relation.oid && each.name === name)
  )
    throw unsupported("changing one of a constraint's internal triggers");
  return undefinedObject(`${noun} "${name}" for table "${relation.name}"`);
}

function partsOfType(
  cx: ExecutionContext,
  type: ObjectType,
  { oid }: Relation,
): { noun: string; parts: readonly (Constraint | Trigger | Policy)[] } {
  if (type === 'OBJECT_TRIGGER') return { noun: 'trigger', parts: cx.catalog.triggersOn(oid) };
  if (type === 'OBJECT_POLICY') return { noun: 'policy', parts: cx.catalog.policiesOn(oid) };
  return { noun: 'constraint', parts: cx.catalog.constraintsOn(oid) };
}

export function indexOfTable(cx: ExecutionContext, table: Relation, name: string): Index {
  const index =
    memberNamed(cx, 'relation', table.schema, name) ??
    undefinedObject(`index "${name}" for table "${table.name}"`);
  if (index.variant !== 'index') throw notA(index, 'index');
  if (index.table !== table.oid)
    throw sqlError('wrong_object_type', `"${name}" is not an index for table "${table.name}"`);
  return index;
}

export function primaryKeyOf(cx: ExecutionContext, table: Relation): KeyConstraint | undefined {
  return cx.catalog
    .constraintsOn(table.oid)
    .find((each): each is KeyConstraint => each.variant === 'primaryKey');
}

/** A table's not-null constraint always has a column, although a domain's has none. */
export function notNullColumn(constraint: NotNullConstraint): number {
  return constraint.column!;
}

export function secondPrimaryKey(table: string, location?: number): SqlError {
  return sqlError(
    'invalid_table_definition',
    `multiple primary keys for table "${table}" are not allowed`,
    {
      location,
    },
  );
}

export function forbidSecondPrimaryKey(cx: ExecutionContext, table: Relation): void {
  if (primaryKeyOf(cx, table)) throw secondPrimaryKey(table.name);
}

/** The foreign keys that reference a table, or any table of which it is a partition. */
export function keysReferencing(cx: ExecutionContext, table: Table): readonly ForeignKey[] {
  const own = cx.catalog.foreignKeysTo(table.oid);
  return table.partitionOf
    ? [...own, ...keysReferencing(cx, tableAt(cx, table.partitionOf.parent))]
    : own;
}

/**
 * What shares an object's owner and schema: a table's types, indexes and sequences, or a type's
 * array and attributes.
 */
export function companionsOf(
  cx: ExecutionContext,
  object: Relation | TypeDefinition,
): (Relation | TypeDefinition)[] {
  if (object.kind === 'type') {
    const array = object.array === undefined ? [] : [cx.catalog.get('type', object.array)];
    return object.variant === 'composite'
      ? [cx.catalog.get('relation', object.relation), ...array]
      : array;
  }
  if (object.rowType === undefined) return [];
  const rowType = cx.catalog.get('type', object.rowType);
  return [
    rowType,
    cx.catalog.get('type', rowType.array!),
    ...cx.catalog.indexesOn(object.oid),
    ...cx.catalog.sequencesOwnedBy(object.oid),
  ];
}
