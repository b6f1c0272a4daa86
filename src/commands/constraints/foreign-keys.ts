import { hasColumnPrivilege, permissionDenied } from '../../catalog/privileges.js';
import {
  columnIndex,
  type ForeignKey,
  type ReferentialAction,
  type Table,
} from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import {
  locationOf,
  stringsOf,
  type Constraint as ConstraintNode,
  type Node,
} from '../../syntax/nodes.js';
import { amend, save } from '../catalog-edits.js';
import { isSystemColumn, tableAt } from '../lookup.js';
import { chooseConstraintName, constraintNamed, requireFreeConstraintName } from '../naming.js';
import { isVirtual } from '../relations/columns.js';
import { partitionsInOrder } from '../relations/partition-tree.js';
import { mapColumn } from '../relations/stored-expressions.js';
import { validateConstraint } from './changes.js';
import {
  primaryKeyTarget,
  referencedTable,
  requireComparableColumns,
  uniqueKeyOver,
} from './foreign-key-targets.js';
import type { PendingChecks } from './pending-checks.js';

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  a: 'no action',
  r: 'restrict',
  c: 'cascade',
  n: 'set null',
  d: 'set default',
};

export function addForeignKey(
  cx: ExecutionContext,
  table: Table,
  node: ConstraintNode,
  checks: PendingChecks,
  recurse = true,
): void {
  if (node.fk_with_period || node.pk_with_period)
    throw unsupported('PERIOD in a foreign key', locationOf(node));
  if (node.conname) requireFreeConstraintName(cx, table, node.conname);
  const name =
    node.conname ?? chooseConstraintName(cx, table, stringsOf(node.fk_attrs).join('_'), 'fkey');
  const target = referencedTable(cx, table, node.pktable!, recurse);
  const columns = keyColumns(table, node.fk_attrs);
  const deleteSets = node.fk_del_set_cols && [...new Set(keyColumns(table, node.fk_del_set_cols))];
  const stray = deleteSets?.find((column) => !columns.includes(column));
  if (stray !== undefined) {
    throw sqlError(
      'invalid_column_reference',
      `column "${table.columns[stray].name}" referenced in ON DELETE SET action must be part of foreign key`,
    );
  }
  const { index, targetColumns } = node.pk_attrs
    ? uniqueKeyOver(cx, target, keyColumns(target, node.pk_attrs))
    : primaryKeyTarget(cx, target);
  const mayReference = (column: number): boolean =>
    hasColumnPrivilege(cx.catalog, cx.currentRole, target, column, 'REFERENCES');
  if (!targetColumns.every(mayReference)) throw permissionDenied(target);
  const key: ForeignKey = {
    kind: 'constraint',
    variant: 'foreignKey',
    oid: cx.newOid(),
    name,
    on: table.oid,
    columns,
    target: target.oid,
    targetColumns,
    index,
    matchFull: node.fk_matchtype === 'f',
    onUpdate: ACTIONS[node.fk_upd_action!],
    onDelete: ACTIONS[node.fk_del_action!],
    deleteSets,
    deferrable: node.deferrable,
    initiallyDeferred: node.initdeferred,
    notEnforced: !node.is_enforced,
    notValid: node.skip_validation || !node.is_enforced,
  };
  checkGeneratedColumns(table, key);
  if (columns.length !== targetColumns.length) {
    throw sqlError(
      'invalid_foreign_key',
      'number of referencing and referenced columns for foreign key disagree',
    );
  }
  requireComparableColumns(cx, key);
  saveForeignKey(cx, table, key, checks);
}

function saveForeignKey(
  cx: ExecutionContext,
  table: Table,
  key: ForeignKey,
  checks: PendingChecks,
): void {
  checks.constraint(save(cx, key));
  if (key.parent === undefined) nameTargetPartitions(cx, key);
  for (const partition of partitionsInOrder(cx, table))
    inheritForeignKey(cx, key, table, partition, checks);
}

/** Gives a partition its copy of a foreign key, or adopts an equivalent key that it already has. */
export function inheritForeignKey(
  cx: ExecutionContext,
  key: ForeignKey,
  parent: Table,
  partition: Table,
  checks: PendingChecks,
): void {
  const map = (column: number): number => mapColumn(parent, partition, column);
  const copy = {
    ...key,
    on: partition.oid,
    columns: key.columns.map(map),
    deleteSets: key.deleteSets?.map(map),
    parent: key.oid,
    targetPartitions: undefined,
    comment: undefined,
  };
  const substance = (each: ForeignKey): string =>
    [
      each.columns,
      each.target,
      each.targetColumns,
      each.matchFull,
      each.onUpdate,
      each.onDelete,
      !each.deferrable,
      !each.initiallyDeferred,
    ].join(' ');
  const existing = cx.catalog
    .constraintsOn(partition.oid)
    .find(
      (each): each is ForeignKey =>
        each.variant === 'foreignKey' &&
        each.parent === undefined &&
        substance(each) === substance(copy),
    );
  requireNoPendingTriggers(cx, partition, 'ALTER TABLE');
  if (!existing)
    return saveForeignKey(
      cx,
      partition,
      { ...copy, oid: cx.newOid(), name: derivedName(cx, partition, key.name) },
      checks,
    );
  if (!existing.notEnforced !== !key.notEnforced) {
    const message = `constraint "${key.name}" enforceability conflicts with constraint "${existing.name}" on relation "${partition.name}"`;
    throw sqlError('invalid_object_definition', message);
  }
  const adopted = amend(cx, existing, { parent: key.oid, targetPartitions: undefined });
  if (!key.notValid) validateConstraint(cx, partition, adopted, checks, true);
}

/** `name` if the table has no constraint of that name, and otherwise `name` with a number. */
function derivedName(
  cx: ExecutionContext,
  table: Table,
  name: string,
  reserved: readonly string[] = [],
): string {
  if (!constraintNamed(cx, table.oid, name)) return name;
  const partitionNames = cx.catalog
    .named('constraint', name)
    .flatMap((each) =>
      each.variant === 'foreignKey' && tableAt(cx, each.on).schema === table.schema
        ? (each.targetPartitions ?? [])
        : [],
    );
  return chooseConstraintName(cx, { ...table, name }, undefined, '', [
    ...reserved,
    ...partitionNames.map((each) => each.name),
  ]);
}

/**
 * PostgreSQL has a named constraint for each partition of a referenced table. This updates the
 * key's list of those names after partitions come or go.
 */
export function nameTargetPartitions(cx: ExecutionContext, key: ForeignKey): void {
  const descendants = (table: Table): Table[] =>
    partitionsInOrder(cx, table).flatMap((partition) => [partition, ...descendants(partition)]);
  const partitions = descendants(tableAt(cx, key.target)).map(({ oid }) => oid);
  const named =
    key.targetPartitions?.filter(({ partition }) => partitions.includes(partition)) ?? [];
  for (const partition of partitions) {
    if (named.some((each) => each.partition === partition)) continue;
    const taken = named.map(({ name }) => name);
    named.push({ partition, name: derivedName(cx, tableAt(cx, key.on), key.name, taken) });
  }
  if (named.length > 0 || key.targetPartitions) amend(cx, key, { targetPartitions: named });
}

function keyColumns(table: Table, names: readonly Node[] | undefined): number[] {
  return stringsOf(names).map((name) => {
    if (isSystemColumn(name))
      throw sqlError('feature_not_supported', 'system columns cannot be used in foreign keys');
    const position = columnIndex(table, name);
    if (position < 0)
      throw sqlError(
        'undefined_column',
        `column "${name}" referenced in foreign key constraint does not exist`,
      );
    return position;
  });
}

function checkGeneratedColumns(table: Table, { columns, onUpdate, onDelete }: ForeignKey): void {
  for (const position of columns) {
    const column = table.columns[position];
    if (!column.generated) continue;
    const event =
      onUpdate === 'cascade' || onUpdate.startsWith('set')
        ? 'UPDATE'
        : onDelete.startsWith('set') && 'DELETE';
    if (event)
      throw sqlError(
        'syntax_error',
        `invalid ON ${event} action for foreign key constraint containing generated column`,
      );
    if (isVirtual(column))
      throw sqlError(
        'feature_not_supported',
        'foreign key constraints on virtual generated columns are not supported',
      );
  }
}
