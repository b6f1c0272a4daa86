/*
 * Dropping, validating and altering constraints. Each kind is added by a file of its own, which
 * also gives every partition a copy whose `parent` is the original. Existing rows are not read
 * here: that waits for `pending-checks.ts`, at the end of the statement.
 */

import { ownColumnsIn } from '../../catalog/references.js';
import type { Constraint, NotNullConstraint, Relation, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import type { ATAlterConstraint } from '../../syntax/nodes.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { dropObjects } from '../drop/cascade.js';
import { isPartitioned } from '../kinds.js';
import { indexAt, tableAt } from '../lookup.js';
import { constraintNamed } from '../naming.js';
import { notNullColumn, primaryKeyOf } from '../relations/parts.js';
import { copiesOfConstraint } from './checks.js';
import type { PendingChecks } from './pending-checks.js';

export function missingConstraint(table: Relation, name: string): string {
  return `constraint "${name}" of relation "${table.name}" does not exist`;
}

export function requireConstraint(cx: ExecutionContext, table: Relation, name: string): Constraint {
  const constraint = constraintNamed(cx, table.oid, name);
  if (!constraint) throw sqlError('undefined_object', missingConstraint(table, name));
  return constraint;
}

/** With ONLY, the partitions keep their copies of a check or not-null constraint as their own. */
export function dropConstraint(
  cx: ExecutionContext,
  table: Table,
  constraint: Constraint,
  cascade: boolean,
  recurse: boolean,
): void {
  if (constraint.parent !== undefined) {
    throw sqlError(
      'invalid_table_definition',
      `cannot drop inherited constraint "${constraint.name}" of relation "${table.name}"`,
    );
  }
  if (constraint.variant === 'foreignKey')
    requireNoPendingTriggers(cx, tableAt(cx, constraint.target), 'ALTER TABLE');
  const copies =
    constraint.variant === 'check' || constraint.variant === 'notNull'
      ? copiesOfConstraint(cx, constraint)
      : [];
  const dropped = recurse ? [constraint, ...copies] : [constraint];
  for (const each of dropped) if (each.variant === 'notNull') releaseColumn(cx, each);
  if (!recurse)
    for (const copy of copies)
      if (copy.parent === constraint.oid) amend(cx, copy, { parent: undefined });
  dropObjects(
    cx,
    dropped.map(({ oid }) => ({ oid })),
    { cascade },
  );
}

export function validateConstraint(
  cx: ExecutionContext,
  table: Table,
  constraint: Constraint,
  checks: PendingChecks,
  recurse: boolean,
): void {
  if (!['foreignKey', 'check', 'notNull'].includes(constraint.variant)) {
    throw sqlError(
      'wrong_object_type',
      `cannot validate constraint "${constraint.name}" of relation "${table.name}"`,
      {
        detail: 'This operation is not supported for this type of constraint.',
      },
    );
  }
  if (constraint.notEnforced)
    throw sqlError('object_not_in_prerequisite_state', 'cannot validate NOT ENFORCED constraint');
  if (!constraint.notValid) return;
  const copies = copiesOfConstraint(cx, constraint);
  if (!recurse && constraint.variant !== 'foreignKey' && copies.length > 0) {
    throw sqlError('invalid_table_definition', 'constraint must be validated on child tables too');
  }
  for (const each of [constraint, ...copies])
    if (each.notValid) checks.constraint(amend(cx, each, { notValid: false }));
}

export function alterConstraint(
  cx: ExecutionContext,
  table: Table,
  node: ATAlterConstraint,
  checks: PendingChecks,
  recurse: boolean,
): void {
  if (!recurse && isPartitioned(table)) {
    throw sqlError('invalid_table_definition', 'constraint must be altered in child tables too', {
      hint: 'Do not specify the ONLY keyword.',
    });
  }
  const constraint = requireConstraint(cx, table, node.conname);
  const subject = `constraint "${constraint.name}" of relation "${table.name}"`;
  if (constraint.variant !== 'foreignKey') {
    if (node.alterDeferrability)
      throw sqlError('wrong_object_type', `${subject} is not a foreign key constraint`);
    if (node.alterEnforceability)
      throw sqlError('wrong_object_type', `cannot alter enforceability of ${subject}`);
  }
  if (node.alterInheritability) {
    if (constraint.variant !== 'notNull')
      throw sqlError('wrong_object_type', `${subject} is not a not-null constraint`);
    if (node.noinherit && isPartitioned(table)) {
      throw sqlError(
        'feature_not_supported',
        `not-null constraint "${constraint.name}" on partitioned table "${table.name}" cannot be NO INHERIT`,
      );
    }
    if (node.noinherit && constraint.parent !== undefined) {
      throw sqlError(
        'object_not_in_prerequisite_state',
        `cannot alter inherited constraint "${constraint.name}" on relation "${table.name}"`,
      );
    }
    amend(cx, constraint, { noInherit: node.noinherit });
    return;
  }
  if (constraint.parent !== undefined) {
    const root = rootConstraint(cx, constraint);
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot alter constraint "${constraint.name}" on relation "${table.name}"`,
      {
        detail: `Constraint "${constraint.name}" is derived from constraint "${root.name}" of relation "${tableAt(cx, root.on).name}".`,
        hint: 'You may alter the constraint it derives from instead.',
      },
    );
  }
  for (const each of [constraint, ...copiesOfConstraint(cx, constraint)]) {
    if (node.alterDeferrability)
      amend(cx, each, { deferrable: node.deferrable, initiallyDeferred: node.initdeferred });
    if (node.alterEnforceability && !each.notEnforced === !node.is_enforced) {
      checks.constraint(
        amend(cx, each, { notEnforced: !node.is_enforced, notValid: !node.is_enforced }),
      );
    }
  }
}

function rootConstraint(cx: ExecutionContext, constraint: Constraint): Constraint {
  return constraint.parent === undefined
    ? constraint
    : rootConstraint(cx, cx.catalog.get('constraint', constraint.parent));
}

/** Lets a column hold nulls again, as its constraint is dropped. */
function releaseColumn(cx: ExecutionContext, constraint: NotNullConstraint): void {
  const table = tableAt(cx, constraint.on);
  const column = notNullColumn(constraint);
  const { name, identity } = table.columns[column];
  if (primaryKeyOf(cx, table)?.columns.includes(column))
    throw sqlError('invalid_table_definition', `column "${name}" is in a primary key`);
  if (
    typeof table.replicaIdentity === 'number' &&
    ownColumnsIn(indexAt(cx, table.replicaIdentity).keys).includes(column)
  ) {
    throw sqlError(
      'invalid_table_definition',
      `column "${name}" is in index used as replica identity`,
    );
  }
  if (identity)
    throw sqlError(
      'object_not_in_prerequisite_state',
      `column "${name}" of relation "${table.name}" is an identity column`,
    );
  amendColumn(cx, table, column, { notNull: false });
}
