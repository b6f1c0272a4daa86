import { coerce } from '../../analyze/coerce.js';
import type { ForeignKey, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { PartitionCmd } from '../../syntax/nodes.js';
import { columnOf } from '../../tree/build.js';
import { OWN_ROW } from '../../tree/query.js';
import { sameTree } from '../../tree/walk.js';
import { writeValue } from '../../types/text-io.js';
import { baseOf, NO_TYPMOD } from '../../types/type.js';
import type { Row } from '../../types/value.js';
import { amend } from '../catalog-edits.js';
import { chooseCheckName, saveCheck } from '../constraints/checks.js';
import { nameTargetPartitions } from '../constraints/foreign-keys.js';
import { PendingChecks } from '../constraints/pending-checks.js';
import { dropObjects } from '../drop/cascade.js';
import { setIndexParent } from '../indexes/partitioned.js';
import { lookupRelation, tableAt } from '../lookup.js';
import { boundOf, partitionTree } from '../relations/partition-tree.js';
import { keysReferencing } from '../relations/parts.js';
import { compileOverRow, rowsOf, tableFields } from '../relations/rows.js';
import { mapColumn } from '../relations/stored-expressions.js';
import { boundCondition } from './bound-condition.js';
import { defaultPartitionOf, renameReferences } from './inheritance.js';

export function detachPartition(cx: ExecutionContext, parent: Table, node: PartitionCmd): void {
  if (node.concurrent && defaultPartitionOf(cx, parent)) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      'cannot detach partitions concurrently when a default partition exists',
    );
  }
  const partition = partitionNamed(cx, parent, node);
  cx.transaction.lockRelation(partition, LOCK_MODE.accessExclusive);
  for (const key of keysReferencing(cx, parent))
    if (key.parent === undefined && !key.notEnforced) requireUnreferenced(cx, partition, key);
  if (node.concurrent) keepBoundsAsCheck(cx, partition);
  const copiedTriggers = cx.catalog
    .triggersOn(partition.oid)
    .filter((trigger) => trigger.parent !== undefined);
  // A copy cannot be dropped while it has a parent.
  for (const trigger of copiedTriggers) amend(cx, trigger, { parent: undefined });
  dropObjects(
    cx,
    copiedTriggers.map(({ oid }) => ({ oid })),
  );
  for (const index of cx.catalog.indexesOn(partition.oid))
    if (index.parent !== undefined) setIndexParent(cx, index, undefined);
  for (const each of partitionTree(cx, partition)) {
    amend(cx, each, {
      columns: each.columns.map((column) => ({ ...column, identity: undefined })),
    });
  }
  amend(cx, partition, { partitionOf: undefined });
  renameReferences(cx, parent);
  for (const constraint of cx.catalog.constraintsOn(partition.oid)) {
    if (constraint.parent === undefined) continue;
    const own = amend(cx, constraint, { parent: undefined });
    if (own.variant === 'foreignKey') nameTargetPartitions(cx, own);
  }
}

function keepBoundsAsCheck(cx: ExecutionContext, partition: Table): void {
  const expression =
    boundOf(partition).strategy === 'hash' ? undefined : boundCondition(cx, partition);
  const isKnown = cx.catalog
    .constraintsOn(partition.oid)
    .some((each) => each.variant === 'check' && sameTree(each.expression, expression));
  if (expression && !isKnown)
    saveCheck(
      cx,
      partition,
      { name: chooseCheckName(cx, partition, expression), expression },
      new PendingChecks(cx),
    );
}

/** A concurrent detach finishes at once here, so there is never one to complete. */
export function finalizeDetach(cx: ExecutionContext, parent: Table, node: PartitionCmd): never {
  throw sqlError(
    'object_not_in_prerequisite_state',
    `cannot complete detaching partition "${partitionNamed(cx, parent, node).name}"`,
    {
      detail: "There's no pending concurrent detach.",
    },
  );
}

function partitionNamed(cx: ExecutionContext, parent: Table, node: PartitionCmd): Table {
  const table = lookupRelation(cx, node.name);
  if (table.variant === 'table' && table.partitionOf?.parent === parent.oid) return table;
  throw sqlError(
    'undefined_table',
    `relation "${table.name}" is not a partition of relation "${parent.name}"`,
  );
}

function requireUnreferenced(cx: ExecutionContext, partition: Table, key: ForeignKey): void {
  const target = tableAt(cx, key.target);
  const referencing = tableAt(cx, key.on);
  const keyed = key.targetColumns.map((position) => target.columns[position]);
  const types = keyed.map(({ type }) => cx.type(type));
  const keysIn = function* (root: Table, owner: Table, columns: readonly number[]): Generator<Row> {
    for (const table of partitionTree(cx, root)) {
      const parts = columns.map((column, at) => {
        const position = mapColumn(owner, table, column);
        const value = columnOf(OWN_ROW, position, table.columns[position]);
        return compileOverRow(
          cx,
          table,
          coerce(cx, value, baseOf(types[at]).oid, NO_TYPMOD, 'explicit')!,
        );
      });
      for (const row of rowsOf(cx, table)) yield parts.map((part) => part(row));
    }
  };
  const identityOf = (values: Row): string =>
    JSON.stringify(values.map((value, at) => String(baseOf(types[at]).key!(value!))));
  const referenced = new Set<string>();
  for (const values of keysIn(referencing, referencing, key.columns))
    if (!values.includes(null)) referenced.add(identityOf(values));
  for (const values of keysIn(partition, target, key.targetColumns)) {
    if (values.includes(null) || !referenced.has(identityOf(values))) continue;
    const { name } = key.targetPartitions!.find((each) => each.partition === partition.oid)!;
    const columns = keyed.map((column) => column.name).join(', ');
    const shown = values.map((value, at) => writeValue(types[at], value, cx)).join(', ');
    throw sqlError(
      'foreign_key_violation',
      `removing partition "${partition.name}" violates foreign key constraint "${name}"`,
      {
        detail: `Key (${columns})=(${shown}) is still referenced from table "${referencing.name}".`,
        ...tableFields(cx, referencing),
        constraint: name,
      },
    );
  }
}
