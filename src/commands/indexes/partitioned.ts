import { collationOf } from '../../analyze/properties.js';
import type { Index, Table } from '../../catalog/relations.js';
import type { Condition } from '../../errors/conditions.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { PartitionCmd } from '../../syntax/nodes.js';
import { sameTree } from '../../tree/walk.js';
import { amend } from '../catalog-edits.js';
import { indexAt, lookupRelation, tableAt } from '../lookup.js';
import { keyColumn } from '../relations/stored-expressions.js';
import { definitionFor, type IndexDefinition } from './definition.js';

export function sameDefinition(
  cx: ExecutionContext,
  a: IndexDefinition,
  b: IndexDefinition,
): boolean {
  const substance = ({
    method,
    unique,
    nullsNotDistinct,
    keys,
    include,
    predicate,
  }: IndexDefinition): unknown[] => [
    method,
    unique,
    !nullsNotDistinct,
    include,
    predicate,
    keys.map(({ expression, operatorClass, excludes }) => [
      keyColumn(expression) ?? expression,
      collationOf(cx.catalog, expression),
      operatorClass,
      excludes,
    ]),
  ];
  return sameTree(substance(a), substance(b));
}

export function setIndexParent(
  cx: ExecutionContext,
  index: Index,
  parent: Index | undefined,
): void {
  amend(cx, index, { parent: parent?.oid });
  if (index.constraint !== undefined)
    amend(cx, cx.catalog.get('constraint', index.constraint), { parent: parent?.constraint });
}

/** ALTER INDEX ... ATTACH PARTITION. */
export function attachIndex(cx: ExecutionContext, parent: Index, node: PartitionCmd): void {
  if (node.bound)
    throw sqlError('invalid_object_definition', `"${parent.name}" is not a partitioned table`);
  const index = lookupRelation(cx, node.name);
  if (index.variant !== 'index')
    throw sqlError('invalid_object_definition', `"${index.name}" is not an index`);
  if (index.parent === parent.oid) return markValidIfComplete(cx, parent);
  const table = tableAt(cx, index.table);
  const parentTable = tableAt(cx, parent.table);
  const refusal = (condition: Condition, detail: string): SqlError =>
    sqlError(
      condition,
      `cannot attach index "${index.name}" as a partition of index "${parent.name}"`,
      { detail },
    );
  const rival = cx.catalog.indexesOn(table.oid).find((each) => each.parent === parent.oid);
  if (rival)
    throw refusal(
      'object_not_in_prerequisite_state',
      `Another index is already attached for partition "${table.name}".`,
    );
  if (index.parent !== undefined)
    throw refusal(
      'object_not_in_prerequisite_state',
      `Index "${index.name}" is already attached to another index.`,
    );
  if (table.partitionOf?.parent !== parentTable.oid) {
    throw refusal(
      'object_not_in_prerequisite_state',
      `Index "${index.name}" is not an index on any partition of table "${parentTable.name}".`,
    );
  }
  if (!sameDefinition(cx, definitionFor(cx, index, table), definitionFor(cx, parent, table))) {
    throw refusal('invalid_object_definition', 'The index definitions do not match.');
  }
  if (parent.constraint !== undefined && index.constraint === undefined) {
    const detail = `The index "${parent.name}" belongs to a constraint in table "${parentTable.name}" but no constraint exists for index "${index.name}".`;
    throw refusal('invalid_object_definition', detail);
  }
  setIndexParent(cx, index, parent);
  markValidIfComplete(cx, parent);
}

function markValidIfComplete(cx: ExecutionContext, index: Index): void {
  const hasPart = ({ oid }: Table): boolean =>
    cx.catalog.indexesOn(oid).some((part) => part.parent === index.oid && !part.invalid);
  if (!index.invalid || !cx.catalog.partitionsOf(index.table).every(hasPart)) return;
  amend(cx, index, { invalid: false });
  if (index.parent !== undefined) markValidIfComplete(cx, indexAt(cx, index.parent));
}
