import { relationsBuiltOn } from '../../catalog/dependents.js';
import { valueOrder } from '../../catalog/expression-collations.js';
import type {
  PartitionBound,
  PartitionKey,
  RangeBound,
  Relation,
  Table,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { DropBehavior } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { Value } from '../../types/value.js';
import { requireOwner } from '../access/ownership.js';
import { current } from '../catalog-edits.js';

/** A table and its partitions at every depth, level by level. */
export function partitionTree(cx: ExecutionContext, table: Table): Table[] {
  const tables = [current(cx, table)];
  for (const each of tables) tables.push(...cx.catalog.partitionsOf(each.oid));
  return tables;
}

export function boundOf(partition: Table): PartitionBound {
  return partition.partitionOf!.bound;
}

/** A table's partitions by their bounds, with the default one last. */
export function partitionsInOrder(cx: ExecutionContext, table: Table): Table[] {
  const key = table.partitionKey;
  if (!key) return [];
  const compareValues = (a: Value, b: Value): number => compareKeyValues(cx, key.keys[0], a, b);
  const compare = (a: PartitionBound, b: PartitionBound): number => {
    if (a.strategy === 'range' && b.strategy === 'range')
      return compareRangeBounds(cx, key, a.from, b.from);
    if (a.strategy === 'list' && b.strategy === 'list')
      return compareValues(
        a.values.toSorted(compareValues)[0],
        b.values.toSorted(compareValues)[0],
      );
    if (a.strategy === 'hash' && b.strategy === 'hash')
      return a.modulus - b.modulus || a.remainder - b.remainder;
    return a.strategy === 'default' ? 1 : -1;
  };
  return cx.catalog.partitionsOf(table.oid).toSorted((a, b) => compare(boundOf(a), boundOf(b)));
}

/**
 * The result's sign orders the bounds. Its magnitude is the number, from 1, of the first column in
 * which they differ.
 */
export function compareRangeBounds(
  cx: ExecutionContext,
  { keys }: PartitionKey,
  a: RangeBound,
  b: RangeBound,
): number {
  const rank = (part: RangeBound[number]): number => {
    if (part === 'minvalue') return -1;
    return part === 'maxvalue' ? 1 : 0;
  };
  for (const [at, key] of keys.entries()) {
    const x = a[at];
    const y = b[at];
    const order =
      typeof x === 'string' || typeof y === 'string'
        ? rank(x) - rank(y)
        : compareKeyValues(cx, key, x.value, y.value);
    if (order !== 0) return Math.sign(order) * (at + 1);
  }
  return 0;
}

/** Orders two values of a partition key, with null last. */
export function compareKeyValues(
  cx: ExecutionContext,
  key: Expression,
  a: Value,
  b: Value,
): number {
  return a === null || b === null
    ? Number(a === null) - Number(b === null)
    : valueOrder(cx.catalog, key)(a, b);
}

/**
 * The tables that take their columns from a relation: its partitions, or a composite type's typed
 * tables.
 */
export function dependentTables(
  cx: ExecutionContext,
  relation: Relation,
  behavior: DropBehavior | undefined,
): readonly Table[] {
  if (relation.variant !== 'composite') {
    const partitions = cx.catalog.partitionsOf(relation.oid);
    for (const partition of partitions) requireOwner(cx, partition);
    return partitions;
  }
  const typed = relationsBuiltOn(cx.catalog, relation.rowType!).filter(
    (each): each is Table => each.variant === 'table' && each.ofType === relation.rowType,
  );
  if (typed.length > 0 && behavior !== 'DROP_CASCADE') {
    throw sqlError(
      'dependent_objects_still_exist',
      `cannot alter type "${relation.name}" because it is the type of a typed table`,
      {
        hint: 'Use ALTER ... CASCADE to alter the typed tables too.',
      },
    );
  }
  return typed;
}
