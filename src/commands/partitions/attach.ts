import {
  columnIndex,
  liveColumns,
  type Column,
  type Constraint,
  type Table,
} from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { PartitionBoundSpec, PartitionCmd } from '../../syntax/nodes.js';
import { sameTree } from '../../tree/walk.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { inheritanceConflict } from '../constraints/checks.js';
import { notNullOn } from '../constraints/not-null.js';
import type { PendingChecks } from '../constraints/pending-checks.js';
import { requireOpenable, wrongKindOfRelation } from '../kinds.js';
import { claimRelation, lookupRelation } from '../lookup.js';
import { constraintNamed } from '../naming.js';
import { partitionTree } from '../relations/partition-tree.js';
import { notNullColumn } from '../relations/parts.js';
import { mapColumn, mapColumns } from '../relations/stored-expressions.js';
import { analyzeBound } from './bounds.js';
import { inheritFromParent, newPartitionLink, requireSameGeneration } from './inheritance.js';

export function attachPartition(
  cx: ExecutionContext,
  parent: Table,
  node: PartitionCmd,
  checks: PendingChecks,
): void {
  if (!node.bound) throw sqlError('invalid_object_definition', `"${parent.name}" is not an index`);
  analyzeBound(cx, parent, node.bound);
  const table = lookupRelation(cx, node.name);
  requireOpenable(cx, table);
  if (table.variant !== 'table' && table.variant !== 'systemView') {
    throw wrongKindOfRelation(
      cx,
      table,
      `ALTER action ATTACH PARTITION cannot be performed on relation "${table.name}"`,
    );
  }
  attach(cx, parent, claimRelation(cx, table as Table), node.bound, checks);
}

function attach(
  cx: ExecutionContext,
  parent: Table,
  table: Table,
  bound: PartitionBoundSpec,
  checks: PendingChecks,
): void {
  requireAttachable(cx, parent, table);
  const partitionOf = newPartitionLink(cx, parent, table, bound, checks);
  for (const position of liveColumns(parent)) matchColumn(cx, parent, position, table);
  for (const constraint of cx.catalog.constraintsOn(parent.oid))
    matchConstraint(cx, parent, constraint, table);
  const tree = partitionTree(cx, table);
  const selfReference = cx.catalog
    .constraintsOn(parent.oid)
    .find((key) => key.variant === 'foreignKey' && tree.some(({ oid }) => oid === key.target));
  if (selfReference) {
    throw sqlError(
      'feature_not_supported',
      `cannot attach table "${table.name}" as a partition because it is referenced by foreign key "${selfReference.name}"`,
    );
  }
  for (const each of tree) {
    checks.of(each.oid).bounds = 'own';
    for (const { name, identity } of parent.columns)
      if (identity) amendColumn(cx, each, columnIndex(each, name), { identity });
  }
  inheritFromParent(cx, parent, amend(cx, table, { partitionOf }), checks);
}

function requireAttachable(cx: ExecutionContext, parent: Table, table: Table): void {
  if (table.partitionOf)
    throw sqlError('wrong_object_type', `"${table.name}" is already a partition`);
  if (table.ofType !== undefined)
    throw sqlError('wrong_object_type', 'cannot attach a typed table as partition');
  if (partitionTree(cx, table).some(({ oid }) => oid === parent.oid)) {
    throw sqlError('duplicate_table', 'circular inheritance not allowed', {
      detail: `"${parent.name}" is already a child of "${table.name}".`,
    });
  }
  const [own, parents] = [table, parent].map(({ persistence }) =>
    persistence === 'temporary' ? persistence : 'permanent',
  );
  if (own !== parents)
    throw sqlError(
      'wrong_object_type',
      `cannot attach a ${own} relation as partition of ${parents} relation "${parent.name}"`,
    );
  for (const { name, identity } of table.columns.filter(({ dropped }) => !dropped)) {
    if (identity) {
      throw sqlError(
        'object_not_in_prerequisite_state',
        `table "${table.name}" being attached contains an identity column "${name}"`,
        {
          detail: 'The new partition may not contain an identity column.',
        },
      );
    }
    if (columnIndex(parent, name) < 0) {
      throw sqlError(
        'datatype_mismatch',
        `table "${table.name}" contains column "${name}" not found in parent "${parent.name}"`,
        {
          detail: 'The new partition may contain only the columns present in parent.',
        },
      );
    }
  }
  const trigger = cx.catalog
    .triggersOn(table.oid)
    .find(({ level, oldTable, newTable }) => level === 'ROW' && (oldTable ?? newTable));
  if (trigger) {
    throw sqlError(
      'feature_not_supported',
      `trigger "${trigger.name}" prevents table "${table.name}" from becoming a partition`,
      {
        detail: 'ROW triggers with transition tables are not supported on partitions.',
      },
    );
  }
}

function mismatch(message: string): SqlError {
  return sqlError('datatype_mismatch', message);
}

function matchColumn(cx: ExecutionContext, parent: Table, position: number, table: Table): void {
  const wanted = parent.columns[position];
  const { name } = wanted;
  const own = table.columns[columnIndex(table, name)] as Column | undefined;
  if (!own) throw mismatch(`child table is missing column "${name}"`);
  if (own.type !== wanted.type || own.typmod !== wanted.typmod)
    throw mismatch(`child table "${table.name}" has different type for column "${name}"`);
  if (own.collation !== wanted.collation) {
    throw sqlError(
      'collation_mismatch',
      `child table "${table.name}" has different collation for column "${name}"`,
    );
  }
  if (notNullOn(cx, parent, position) && !own.notNull)
    throw mismatch(`column "${name}" in child table "${table.name}" must be marked NOT NULL`);
  if (!wanted.generated !== !own.generated)
    throw mismatch(
      `column "${name}" in child table must ${own.generated ? 'not ' : ''}be a generated column`,
    );
  if (wanted.generated && own.generated)
    requireSameGeneration('datatype_mismatch', name, wanted.generated.stored, own.generated.stored);
}

/** The table must already have each check and not-null constraint of its new parent. */
function matchConstraint(
  cx: ExecutionContext,
  parent: Table,
  wanted: Constraint,
  table: Table,
): void {
  if (wanted.variant !== 'check' && wanted.variant !== 'notNull') return;
  const own =
    wanted.variant === 'check'
      ? constraintNamed(cx, table.oid, wanted.name)
      : notNullOn(cx, table, mapColumn(parent, table, notNullColumn(wanted)));
  if (own?.variant !== wanted.variant)
    throw mismatch(`child table is missing constraint "${wanted.name}"`);
  if (own.variant === 'check' && wanted.variant === 'check') {
    if (!sameTree(own.expression, mapColumns(parent, table, wanted.expression))) {
      throw mismatch(
        `child table "${table.name}" has different definition for check constraint "${wanted.name}"`,
      );
    }
  }
  const flaw = inheritanceConflict(own, wanted);
  if (flaw)
    throw sqlError(
      'invalid_object_definition',
      `constraint "${own.name}" conflicts with ${flaw} constraint on child table "${table.name}"`,
    );
  amend(cx, own, { parent: wanted.oid });
}
