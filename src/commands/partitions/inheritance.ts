/*
 * Making a table a partition, for both CREATE TABLE ... PARTITION OF and ATTACH PARTITION. Its
 * bound is analysed (`bounds.ts`) and compared with its siblings' (`overlap.ts`). Then it gets
 * copies of its parent's constraints, indexes and row triggers.
 */

import type { Column, Relation, Table } from '../../catalog/relations.js';
import type { Condition } from '../../errors/conditions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { PartitionBoundSpec } from '../../syntax/nodes.js';
import { inheritCheck } from '../constraints/checks.js';
import { inheritForeignKey, nameTargetPartitions } from '../constraints/foreign-keys.js';
import type { PendingChecks } from '../constraints/pending-checks.js';
import { inheritIndex } from '../indexes/create-index.js';
import { boundOf, partitionTree } from '../relations/partition-tree.js';
import { keysReferencing } from '../relations/parts.js';
import { mapColumns } from '../relations/stored-expressions.js';
import { inheritTrigger } from '../triggers/triggers.js';
import { analyzeBound } from './bounds.js';
import { requireNoOverlap } from './overlap.js';

/**
 * The `partitionOf` of a table that is becoming a partition. Its bound may overlap no sibling's,
 * and no row of the default partition may fall within it.
 */
export function newPartitionLink(
  cx: ExecutionContext,
  parent: Relation,
  table: Table,
  node: PartitionBoundSpec,
  checks: PendingChecks,
): Table['partitionOf'] {
  if (parent.variant !== 'table' || !parent.partitionKey)
    throw sqlError('invalid_object_definition', `"${parent.name}" is not partitioned`);
  const bound = analyzeBound(cx, parent, node);
  requireNoOverlap(cx, parent, table.name, bound, node);
  const fallback = defaultPartitionOf(cx, parent);
  for (const each of fallback ? partitionTree(cx, fallback) : []) {
    cx.transaction.lockRelation(each, LOCK_MODE.accessExclusive);
    checks.of(each.oid).bounds = 'default';
  }
  return { parent: parent.oid, bound };
}

export function defaultPartitionOf(cx: ExecutionContext, parent: Table): Table | undefined {
  return cx.catalog
    .partitionsOf(parent.oid)
    .find((partition) => boundOf(partition).strategy === 'default');
}

/**
 * A partition's version of a column of its parent. NOT NULL comes separately, with its constraint.
 */
export function inheritedColumn(
  cx: ExecutionContext,
  parent: Relation,
  partition: Relation,
  column: Column,
): Column {
  return {
    ...column,
    generated: mapColumns(parent, partition, column.generated),
    defaultOid: column.defaultOid && cx.newOid(),
    notNull: undefined,
    statisticsTarget: undefined,
    options: undefined,
    acl: undefined,
    comment: undefined,
  };
}

export function requireSameGeneration(
  condition: Condition,
  column: string,
  parentStored: boolean,
  childStored: boolean,
): void {
  if (parentStored === childStored) return;
  const [parent, child] = [parentStored, childStored].map((stored) =>
    stored ? 'STORED' : 'VIRTUAL',
  );
  throw sqlError(condition, `column "${column}" inherits from generated column of different kind`, {
    detail: `Parent column is ${parent}, child column is ${child}.`,
  });
}

/**
 * Gives a new partition its parent's indexes, row triggers and foreign keys, and updates the
 * foreign keys that reference the parent.
 */
export function inheritFromParent(
  cx: ExecutionContext,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  for (const index of cx.catalog.indexesOn(parent.oid)) inheritIndex(cx, index, partition);
  for (const trigger of cx.catalog.triggersOn(parent.oid))
    inheritTrigger(cx, trigger, parent, partition);
  for (const key of cx.catalog.constraintsOn(parent.oid)) {
    if (key.variant === 'foreignKey') inheritForeignKey(cx, key, parent, partition, checks);
  }
  renameReferences(cx, parent);
}

/** Copies the parent's checks to a new partition. It is empty, so every enforced one is valid. */
export function inheritChecks(
  cx: ExecutionContext,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  for (const check of cx.catalog.constraintsOn(parent.oid)) {
    if (check.variant === 'check')
      inheritCheck(cx, { ...check, notValid: check.notEnforced }, parent, partition, checks);
  }
}

export function renameReferences(cx: ExecutionContext, parent: Table): void {
  for (const key of keysReferencing(cx, parent))
    if (key.parent === undefined) nameTargetPartitions(cx, key);
}
