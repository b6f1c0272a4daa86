import type { NotNullConstraint, Relation, Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { stringOf, type Constraint as ConstraintNode } from '../../syntax/nodes.js';
import { amend, amendColumn, save } from '../catalog-edits.js';
import { isPartitioned } from '../kinds.js';
import { isSystemColumn, userColumn } from '../lookup.js';
import { chooseConstraintName, constraintNamed, requireFreeConstraintName } from '../naming.js';
import { notNullColumn } from '../relations/parts.js';
import { mapColumn } from '../relations/stored-expressions.js';
import { dropConstraint, validateConstraint } from './changes.js';
import { forbidOnlyConstraint } from './checks.js';
import type { PendingChecks } from './pending-checks.js';

type NotNullDefinition = Partial<
  Pick<NotNullConstraint, 'name' | 'notValid' | 'noInherit' | 'parent'>
>;

export function notNullOn(
  cx: ExecutionContext,
  table: Relation,
  column: number,
): NotNullConstraint | undefined {
  return cx.catalog
    .constraintsOn(table.oid)
    .find(
      (each): each is NotNullConstraint => each.variant === 'notNull' && each.column === column,
    );
}

function constrainedColumn(table: Table, node: ConstraintNode): number {
  const name = stringOf(node.keys![0]);
  if (isSystemColumn(name))
    throw sqlError(
      'feature_not_supported',
      `cannot add not-null constraint on system column "${name}"`,
    );
  return userColumn(table, name);
}

/** A column may be declared NOT NULL several times over, as long as the declarations agree. */
export function addNewTableNotNulls(
  cx: ExecutionContext,
  table: Table,
  nodes: readonly ConstraintNode[],
  checks: PendingChecks,
): void {
  const wanted = new Map<number, NotNullDefinition>();
  for (const node of nodes) {
    const column = constrainedColumn(table, node);
    const earlier = wanted.get(column);
    if (earlier && earlier.noInherit !== node.is_no_inherit) {
      throw sqlError(
        'syntax_error',
        `conflicting NO INHERIT declaration for not-null constraint on column "${table.columns[column].name}"`,
      );
    }
    if (earlier?.name && node.conname && earlier.name !== node.conname) {
      throw sqlError(
        'syntax_error',
        `conflicting not-null constraint names "${earlier.name}" and "${node.conname}"`,
      );
    }
    wanted.set(column, { name: earlier?.name ?? node.conname, noInherit: node.is_no_inherit });
  }
  for (const [column, definition] of wanted) saveNotNull(cx, table, column, definition, checks);
}

export function addNotNull(
  cx: ExecutionContext,
  table: Table,
  node: ConstraintNode,
  checks: PendingChecks,
  recurse: boolean,
): void {
  if (node.is_no_inherit && isPartitioned(table)) throw noInheritOnPartitioned();
  const column = constrainedColumn(table, node);
  const definition = {
    name: node.conname,
    notValid: node.skip_validation,
    noInherit: node.is_no_inherit,
  };
  const existing = notNullOn(cx, table, column);
  if (!existing) {
    saveNotNull(cx, table, column, definition, checks);
    if (!recurse) forbidOnlyConstraint(cx, table, false);
    return;
  }
  requireCompatible(table, existing, definition);
  if (node.conname && node.conname !== existing.name) {
    const subject = `on column "${table.columns[column].name}" of table "${table.name}"`;
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot create not-null constraint "${node.conname}" ${subject}`,
      {
        detail: `A not-null constraint named "${existing.name}" already exists for this column.`,
      },
    );
  }
}

function requireCompatible(
  table: Table,
  existing: NotNullConstraint,
  wanted: NotNullDefinition,
): void {
  const subject = `constraint "${existing.name}" on relation "${table.name}"`;
  if (!existing.noInherit !== !wanted.noInherit) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot change NO INHERIT status of NOT NULL ${subject}`,
      {
        hint: 'You might need to make the existing constraint inheritable using ALTER TABLE ... ALTER CONSTRAINT ... INHERIT.',
      },
    );
  }
  if (existing.notValid && !wanted.notValid) {
    throw sqlError('object_not_in_prerequisite_state', `incompatible NOT VALID ${subject}`, {
      hint: 'You might need to validate it using ALTER TABLE ... VALIDATE CONSTRAINT.',
    });
  }
}

function saveNotNull(
  cx: ExecutionContext,
  table: Table,
  column: number,
  definition: NotNullDefinition,
  checks: PendingChecks,
): void {
  const name =
    definition.name ?? chooseConstraintName(cx, table, table.columns[column].name, 'not_null');
  requireFreeConstraintName(cx, table, name);
  const constraint = save<NotNullConstraint>(cx, {
    ...definition,
    kind: 'constraint',
    variant: 'notNull',
    oid: cx.newOid(),
    name,
    on: table.oid,
    column,
  });
  amendColumn(cx, table, column, { notNull: true });
  checks.constraint(constraint);
  for (const partition of cx.catalog.partitionsOf(table.oid))
    inheritNotNull(cx, constraint, table, partition, checks);
}

function inheritNotNull(
  cx: ExecutionContext,
  constraint: NotNullConstraint,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  const column = mapColumn(parent, partition, notNullColumn(constraint));
  const existing = notNullOn(cx, partition, column);
  if (existing) {
    requireCompatible(partition, existing, constraint);
    amend(cx, existing, { parent: constraint.oid });
    return;
  }
  const name = constraintNamed(cx, partition.oid, constraint.name) ? undefined : constraint.name;
  saveNotNull(
    cx,
    partition,
    column,
    { name, notValid: constraint.notValid, parent: constraint.oid },
    checks,
  );
}

/** Copies the parent's not-null constraints to a new partition. It is empty, so all are valid. */
export function inheritNotNulls(
  cx: ExecutionContext,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  for (const constraint of cx.catalog.constraintsOn(parent.oid)) {
    if (constraint.variant === 'notNull')
      inheritNotNull(cx, { ...constraint, notValid: false }, parent, partition, checks);
  }
}

export function setNotNull(
  cx: ExecutionContext,
  table: Table,
  name: string,
  checks: PendingChecks,
  recurse: boolean,
): void {
  const column = userColumn(table, name);
  const existing = notNullOn(cx, table, column);
  if (existing?.noInherit && recurse) {
    throw sqlError(
      'feature_not_supported',
      `cannot change NO INHERIT status of NOT NULL constraint "${existing.name}" on relation "${table.name}"`,
    );
  }
  if (existing) return validateConstraint(cx, table, existing, checks, recurse);
  if (!recurse) forbidOnlyConstraint(cx, table);
  saveNotNull(cx, table, column, {}, checks);
}

export function dropNotNull(
  cx: ExecutionContext,
  table: Table,
  name: string,
  recurse: boolean,
): void {
  const column = userColumn(table, name);
  const constraint = notNullOn(cx, table, column);
  if (!constraint) return;
  if (table.columns[column].identity)
    throw sqlError(
      'syntax_error',
      `column "${name}" of relation "${table.name}" is an identity column`,
    );
  if (constraint.parent !== undefined)
    throw sqlError(
      'invalid_table_definition',
      `column "${name}" is marked NOT NULL in parent table`,
    );
  dropConstraint(cx, table, constraint, false, recurse);
}

export function notNullNode(column: string): ConstraintNode {
  return { contype: 'CONSTR_NOTNULL', keys: [{ String: { sval: column } }], location: -1 };
}

export function noInheritOnPartitioned(): SqlError {
  return sqlError(
    'feature_not_supported',
    'not-null constraints on partitioned tables cannot be NO INHERIT',
  );
}
