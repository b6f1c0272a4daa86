import { coerce } from '../../analyze/coerce.js';
import { volatilityOf } from '../../analyze/properties.js';
import type { Dependency } from '../../catalog/dependencies.js';
import { dependenciesOn } from '../../catalog/dependents.js';
import type { CatalogObject } from '../../catalog/objects.js';
import type { Address } from '../../catalog/references.js';
import { columnIndex, type Relation, type Table } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { evaluate } from '../../execute/evaluate.js';
import { defaultOf } from '../../plan/rewrite/defaults.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { nodeAs, type AlterTableCmd } from '../../syntax/nodes.js';
import { constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { requireTypeUsage } from '../access/ownership.js';
import { amend, amendColumn } from '../catalog-edits.js';
import type { PendingChecks } from '../constraints/pending-checks.js';
import { dropObjects } from '../drop/cascade.js';
import { isPartition, isPartitioned } from '../kinds.js';
import { isSystemColumn, missingColumn, objectAt, userColumn } from '../lookup.js';
import { failOrSkip, notify } from '../notices.js';
import { inheritedColumn } from '../partitions/inheritance.js';
import { isInPartitionKey } from '../partitions/key.js';
import { isVirtual } from '../relations/columns.js';
import {
  requireColumnCount,
  requireFreeColumnName,
  requireStorableType,
} from '../relations/new-relation.js';
import { dependentTables } from '../relations/partition-tree.js';
import { rewriteColumns } from '../relations/rows.js';
import {
  analyzeDefault,
  setDefault,
  setGenerationExpression,
  withoutPositions,
} from '../relations/stored-expressions.js';
import { adoptSequence, withSequence } from '../sequences/column-sequences.js';
import { applyValueClause, markedGenerated, planColumn } from '../tables/column-definitions.js';
import { forbidStoredRows, hasDomainConstraints } from '../type-uses.js';
import { forbidTypedTable, type Alteration, type NamedCommand } from './alteration.js';
import { scheduleConstraints } from './constraints.js';

export function addColumn(alteration: Alteration, command: AlterTableCmd): void {
  const { cx, relation } = alteration;
  const definition = nodeAs(command.def, 'ColumnDef')!;
  forbidTypedTable(relation, 'add column to');
  const children = dependentTables(cx, relation, command.behavior);
  if (isPartition(relation))
    throw sqlError('wrong_object_type', 'cannot add column to a partition');
  if (!requireFreeColumnName(cx, relation, definition.colname!, command.missing_ok)) return;
  const plan = planColumn(cx, definition, {
    table: relation.name,
    partitioned: isPartitioned(relation),
  });
  const made = plan.sequence && withSequence(cx, relation, plan.column, plan.sequence);
  let column = made?.column ?? plan.column;
  if (!made && plan.generated) column = markedGenerated(cx, column, plan.generated.stored);
  requireColumnCount(relation.columns.length + 1);
  requireTypeUsage(cx, column.type);
  requireStorableType(cx, column.name, column.type, relation);
  if (relation.variant === 'table' && !alteration.recurse && children.length > 0) {
    throw sqlError('invalid_table_definition', 'column must be added to child tables too');
  }
  const widened = withoutPositions(() =>
    applyValueClause(
      cx,
      amend(cx, alteration.table, { columns: [...relation.columns, column] }),
      plan,
    ),
  );
  fillNewColumn(cx, widened);
  if (made) adoptSequence(cx, made.sequence, widened, column.name);
  scheduleConstraints(alteration, plan.constraints);
}

/**
 * Gives existing rows their value for a relation's last column, and passes the column on to its
 * dependent tables.
 */
function fillNewColumn(cx: ExecutionContext, relation: Relation): void {
  const position = relation.columns.length - 1;
  const column = relation.columns[position];
  const nullValue = constantOf(TYPE.unknown, null);
  const value =
    column.generated?.expression ??
    defaultOf(cx.catalog, column) ??
    (hasDomainConstraints(cx, column.type)
      ? coerce(cx, nullValue, column.type, column.typmod, 'assignment')
      : undefined);
  if (value && !isVirtual(column) && relation.variant === 'table') forbidStoredRows(cx, relation);
  if (relation.variant === 'table') {
    // A default that cannot vary is computed once, even when there are no rows.
    const isFixed =
      value &&
      !column.generated &&
      !hasDomainConstraints(cx, column.type) &&
      volatilityOf(cx.catalog, value) !== 'volatile';
    let filler: Expression = nullValue;
    if (isFixed) filler = constantOf(column.type, evaluate(cx, value));
    else if (value && !isVirtual(column)) filler = value;
    rewriteColumns(cx, relation, new Map([[position, filler]]), isFixed || filler === nullValue);
  }
  for (const child of dependentTables(cx, relation, 'DROP_CASCADE')) {
    cx.transaction.lockRelation(child, LOCK_MODE.accessExclusive);
    const columns = [...child.columns, inheritedColumn(cx, relation, child, column)];
    fillNewColumn(cx, amend(cx, child, { columns }));
  }
}

export function dropColumn({ cx, relation, recurse }: Alteration, command: NamedCommand): void {
  const { name } = command;
  forbidTypedTable(relation, 'drop column from');
  const children = dependentTables(cx, relation, command.behavior);
  if (command.missing_ok && columnIndex(relation, name) < 0 && !isSystemColumn(name)) {
    return notify(cx, `${missingColumn(relation, name).message}, skipping`);
  }
  userColumn(relation, name, 'drop');
  if (isPartition(relation))
    throw sqlError('invalid_table_definition', `cannot drop inherited column "${name}"`);
  const addresses = (holder: Relation): Address[] => {
    const column = columnIndex(holder, name);
    if (isInPartitionKey(holder, column)) {
      throw sqlError(
        'invalid_table_definition',
        `cannot drop column "${name}" because it is part of the partition key of relation "${holder.name}"`,
      );
    }
    if (holder.variant === 'table' && holder === relation && !recurse && children.length > 0) {
      throw sqlError(
        'invalid_table_definition',
        'cannot drop column from only the partitioned table when partitions exist',
        {
          hint: 'Do not specify the ONLY keyword.',
        },
      );
    }
    return [
      ...dependentTables(cx, holder, command.behavior).flatMap(addresses),
      { oid: holder.oid, column },
    ];
  };
  dropObjects(cx, addresses(relation), { cascade: command.behavior === 'DROP_CASCADE' });
}

export function alterColumnDefault(alteration: Alteration, { name, def }: NamedCommand): void {
  const { cx } = alteration;
  alteration.schedule(def ? 'add the rest' : 'drop', () => {
    for (const relation of alteration.family()) {
      const position = userColumn(relation, name);
      const column = relation.columns[position];
      const refusal = (kind: string, instead: string | undefined): SqlError =>
        sqlError(
          'syntax_error',
          `column "${name}" of relation "${relation.name}" is ${kind} column`,
          {
            hint: instead && `Use ALTER TABLE ... ALTER COLUMN ... ${instead} instead.`,
          },
        );
      if (column.identity) throw refusal('an identity', def ? undefined : 'DROP IDENTITY');
      if (column.generated) {
        const removal = column.generated.stored ? 'DROP EXPRESSION' : undefined;
        throw refusal('a generated', def ? 'SET EXPRESSION' : removal);
      }
      const value = def && withoutPositions(() => analyzeDefault(cx, def, column));
      setDefault(cx, relation, position, value);
    }
  });
}

function notGenerated(table: Relation, name: string): string {
  return `column "${name}" of relation "${table.name}" is not a generated column`;
}

export function setExpression(alteration: Alteration, { name, def }: NamedCommand): void {
  const { cx, checks } = alteration;
  for (const table of alteration.family() as Table[]) {
    const position = userColumn(table, name);
    const { generated } = table.columns[position];
    if (!generated) throw sqlError('object_not_in_prerequisite_state', notGenerated(table, name));
    if (
      !generated.stored &&
      cx.catalog.constraintsOn(table.oid).some(({ variant }) => variant === 'check')
    ) {
      const message =
        'ALTER TABLE / SET EXPRESSION is not supported for virtual generated columns in tables with check constraints';
      throw sqlError('feature_not_supported', message, {
        detail: virtualColumnDetail(table, name),
      });
    }
    const changed = withoutPositions(() =>
      setGenerationExpression(cx, table, position, def!, generated.stored),
    );
    if (generated.stored) {
      forbidStoredRows(cx, changed);
      rewriteColumns(
        cx,
        changed,
        new Map([[position, changed.columns[position].generated!.expression]]),
      );
    }
    recheckColumn(cx, changed, position, checks);
  }
}

function virtualColumnDetail(table: Relation, name: string): string {
  return `Column "${name}" of relation "${table.name}" is a virtual generated column.`;
}

/** Schedules a check of a column's new values against every index and constraint that reads it. */
export function recheckColumn(
  cx: ExecutionContext,
  table: Relation,
  column: number,
  checks: PendingChecks,
): void {
  for (const object of objectsUsingColumn(cx, table, column)) {
    if (object.kind === 'relation' && object.variant === 'index')
      checks.of(object.table).indexes.add(object.oid);
    if (object.kind !== 'constraint') continue;
    checks.constraint(object);
    if (object.variant !== 'foreignKey' && 'index' in object)
      checks.of(object.on).indexes.add(object.index);
  }
}

export function objectsUsingColumn(
  cx: ExecutionContext,
  table: Relation,
  column: number,
): CatalogObject[] {
  const users = dependenciesOnColumn(cx, table, column).map(({ object }) => object.oid);
  return [...new Set(users)].map((oid) => objectAt(cx, oid));
}

export function dependenciesOnColumn(
  cx: ExecutionContext,
  table: Relation,
  column: number,
): Dependency[] {
  return dependenciesOn(cx.catalog, table.oid).filter(({ on }) => on.column === column);
}

export function dropExpression(
  alteration: Alteration,
  { name, missing_ok: ifExists }: NamedCommand,
): void {
  const { cx, table: root } = alteration;
  if (!alteration.recurse && cx.catalog.partitionsOf(root.oid).length > 0) {
    throw sqlError(
      'feature_not_supported',
      'ALTER TABLE / DROP EXPRESSION must be applied to child tables too',
    );
  }
  userColumn(root, name);
  if (isPartition(root))
    throw sqlError(
      'invalid_table_definition',
      'cannot drop generation expression from inherited column',
    );
  for (const table of alteration.family()) {
    const position = columnIndex(table, name);
    const { generated } = table.columns[position];
    if (generated?.stored === false) {
      throw sqlError(
        'feature_not_supported',
        'ALTER TABLE / DROP EXPRESSION is not supported for virtual generated columns',
        {
          detail: virtualColumnDetail(table, name),
        },
      );
    }
    if (generated)
      amendColumn(cx, table, position, { generated: undefined, defaultOid: undefined });
    else failOrSkip(cx, ifExists, 'object_not_in_prerequisite_state', notGenerated(table, name));
  }
}
