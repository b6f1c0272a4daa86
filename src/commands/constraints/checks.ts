import { ownColumnsIn, readsWholeRow } from '../../catalog/references.js';
import type { CheckConstraint, Constraint, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Constraint as ConstraintNode } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { sameTree } from '../../tree/walk.js';
import { amend, save } from '../catalog-edits.js';
import { isPartitioned } from '../kinds.js';
import { chooseConstraintName, constraintNamed, requireFreeConstraintName } from '../naming.js';
import { notify } from '../notices.js';
import { analyzeCondition, mapColumns, withoutPositions } from '../relations/stored-expressions.js';
import type { PendingChecks } from './pending-checks.js';

type CheckDefinition = Omit<CheckConstraint, 'kind' | 'variant' | 'oid' | 'on'>;

function analyzeCheck(cx: ExecutionContext, table: Table, node: ConstraintNode): CheckDefinition {
  const expression = analyzeCondition(cx, table, node.raw_expr!, 'check');
  return {
    name: node.conname ?? chooseCheckName(cx, table, expression),
    expression,
    noInherit: node.is_no_inherit,
    notEnforced: !node.is_enforced,
    notValid: node.skip_validation,
  };
}

/** A check that reads just one column is named after it. */
export function chooseCheckName(
  cx: ExecutionContext,
  table: Table,
  expression: Expression,
): string {
  const columns = ownColumnsIn(expression);
  const column =
    columns.length === 1 && !readsWholeRow(expression)
      ? (table.columns[columns[0]]?.name ?? 'tableoid')
      : undefined;
  return chooseConstraintName(cx, table, column, 'check');
}

export function addNewTableChecks(
  cx: ExecutionContext,
  table: Table,
  nodes: readonly ConstraintNode[],
  checks: PendingChecks,
): void {
  const names = new Set<string>();
  for (const node of nodes) {
    const definition = analyzeCheck(cx, table, { ...node, skip_validation: !node.is_enforced });
    if (names.has(definition.name))
      throw sqlError('duplicate_object', `check constraint "${definition.name}" already exists`);
    names.add(definition.name);
    if (!mergeableCheck(cx, table, definition)) saveCheck(cx, table, definition, checks);
  }
}

export function addCheck(
  cx: ExecutionContext,
  table: Table,
  node: ConstraintNode,
  checks: PendingChecks,
  recurse: boolean,
): void {
  const definition = withoutPositions(() => analyzeCheck(cx, table, node));
  saveCheck(cx, table, definition, checks);
  if (!recurse) forbidOnlyConstraint(cx, table, false);
}

export function forbidOnlyConstraint(cx: ExecutionContext, table: Table, withHint = true): void {
  if (cx.catalog.partitionsOf(table.oid).length === 0) return;
  throw sqlError('invalid_table_definition', 'constraint must be added to child tables too', {
    hint: withHint ? 'Do not specify the ONLY keyword.' : undefined,
  });
}

/** Adds a check constraint to a table, and a copy to each of its partitions. */
export function saveCheck(
  cx: ExecutionContext,
  table: Table,
  definition: CheckDefinition,
  checks: PendingChecks,
): void {
  requireFreeConstraintName(cx, table, definition.name);
  if (definition.noInherit && isPartitioned(table)) {
    throw sqlError(
      'invalid_table_definition',
      `cannot add NO INHERIT constraint to partitioned table "${table.name}"`,
    );
  }
  const check = save<CheckConstraint>(cx, {
    ...definition,
    kind: 'constraint',
    variant: 'check',
    oid: cx.newOid(),
    on: table.oid,
  });
  checks.constraint(check);
  for (const partition of cx.catalog.partitionsOf(table.oid))
    inheritCheck(cx, check, table, partition, checks);
}

export function inheritCheck(
  cx: ExecutionContext,
  check: CheckConstraint,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  const copy = {
    ...check,
    expression: mapColumns(parent, partition, check.expression),
    parent: check.oid,
    comment: undefined,
  };
  const existing = mergeableCheck(cx, partition, copy);
  if (existing) amend(cx, existing, { parent: check.oid });
  else saveCheck(cx, partition, copy, checks);
}

/**
 * The table's existing check that has the same name and expression, if any. A partition's own check
 * merges with such a check of its parent.
 */
function mergeableCheck(
  cx: ExecutionContext,
  table: Table,
  { name, expression, notValid, noInherit, notEnforced }: CheckDefinition,
): CheckConstraint | undefined {
  const existing = constraintNamed(cx, table.oid, name);
  if (existing?.variant !== 'check' || !sameTree(existing.expression, expression)) return undefined;
  const rival =
    !existing.noInherit && noInherit
      ? 'inherited'
      : inheritanceConflict(existing, { notValid, notEnforced });
  if (rival)
    throw sqlError(
      'invalid_object_definition',
      `constraint "${name}" conflicts with ${rival} constraint on relation "${table.name}"`,
    );
  notify(cx, `merging constraint "${name}" with inherited definition`);
  return existing;
}

type Strength = Pick<CheckConstraint, 'noInherit' | 'notEnforced' | 'notValid'>;

/** Why a partition's `own` constraint cannot stand for the `wanted` one, in a message's words. */
export function inheritanceConflict(own: Strength, wanted: Strength): string | undefined {
  if (own.noInherit) return 'non-inherited';
  if (own.notEnforced) return wanted.notEnforced ? undefined : 'NOT ENFORCED';
  return own.notValid && !wanted.notValid ? 'NOT VALID' : undefined;
}

/** A constraint's copies in partitions at every depth, each before its own copies. */
export function copiesOfConstraint<C extends Constraint>(cx: ExecutionContext, constraint: C): C[] {
  return cx.catalog
    .partitionsOf(constraint.on)
    .flatMap(
      (partition) =>
        cx.catalog
          .constraintsOn(partition.oid)
          .filter(({ parent }) => parent === constraint.oid) as C[],
    )
    .flatMap((copy) => [copy, ...copiesOfConstraint(cx, copy)]);
}
