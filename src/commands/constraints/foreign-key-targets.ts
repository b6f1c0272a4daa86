import { canCoerce } from '../../analyze/coerce.js';
import { areComparedAsTheyAre, indexedType } from '../../catalog/index-methods.js';
import { partitionAncestors } from '../../catalog/partitions.js';
import { relationNoun, type ForeignKey, type Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { RangeVar } from '../../syntax/parse-tree.js';
import { baseOf, type Type } from '../../types/type.js';
import { isPartitioned, requireOpenable } from '../kinds.js';
import { forbidSystemCatalog, indexAt, lookupRelation, tableAt } from '../lookup.js';
import { primaryKeyOf } from '../relations/parts.js';
import { keyColumn } from '../relations/stored-expressions.js';

export function referencedTable(
  cx: ExecutionContext,
  table: Table,
  name: RangeVar,
  recurse: boolean,
): Table {
  const target = lookupRelation(cx, name);
  requireOpenable(cx, target);
  if (!recurse && isPartitioned(table)) {
    throw sqlError(
      'wrong_object_type',
      `cannot use ONLY for foreign key on partitioned table "${table.name}" referencing relation "${target.name}"`,
    );
  }
  if (relationNoun(target) === 'table') forbidSystemCatalog(cx, target);
  if (target.variant !== 'table')
    throw sqlError('wrong_object_type', `referenced relation "${target.name}" is not a table`);
  const allowed =
    table.persistence === 'unlogged' ? ['permanent', 'unlogged'] : [table.persistence];
  if (!allowed.includes(target.persistence)) {
    throw sqlError(
      'invalid_table_definition',
      `constraints on ${table.persistence} tables may reference only ${allowed.join(' or ')} tables`,
    );
  }
  // PostgreSQL has the target open as it comes to give each partition its copy of the key.
  if (partitionAncestors(cx.catalog, target).some(({ oid }) => oid === table.oid)) {
    throw sqlError(
      'object_in_use',
      `cannot ALTER TABLE "${target.name}" because it is being used by active queries in this session`,
    );
  }
  cx.transaction.lockRelation(target, LOCK_MODE.shareRowExclusive);
  return target;
}

type KeyTarget = Pick<ForeignKey, 'index' | 'targetColumns'>;

export function primaryKeyTarget(cx: ExecutionContext, target: Table): KeyTarget {
  const key = primaryKeyOf(cx, target);
  if (!key || indexAt(cx, key.index).invalid)
    throw sqlError(
      'undefined_object',
      `there is no primary key for referenced table "${target.name}"`,
    );
  if (key.deferrable) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot use a deferrable primary key for referenced table "${target.name}"`,
    );
  }
  return { index: key.index, targetColumns: key.columns };
}

export function uniqueKeyOver(
  cx: ExecutionContext,
  target: Table,
  targetColumns: readonly number[],
): KeyTarget {
  if (new Set(targetColumns).size < targetColumns.length) {
    throw sqlError(
      'invalid_foreign_key',
      'foreign key referenced-columns list must not contain duplicates',
    );
  }
  const matching = cx.catalog
    .indexesOn(target.oid)
    .filter(({ unique, invalid, predicate, keys }) => {
      const columns = keys.map(({ expression }) => keyColumn(expression));
      return (
        unique &&
        !invalid &&
        !predicate &&
        keys.length === targetColumns.length &&
        targetColumns.every((column) => columns.includes(column))
      );
    });
  const index = matching.find(
    ({ constraint }) =>
      constraint === undefined || !cx.catalog.get('constraint', constraint).deferrable,
  );
  if (index) return { index: index.oid, targetColumns };
  if (matching.length > 0) {
    throw sqlError(
      'object_not_in_prerequisite_state',
      `cannot use a deferrable unique constraint for referenced table "${target.name}"`,
    );
  }
  throw sqlError(
    'invalid_foreign_key',
    `there is no unique constraint matching given keys for referenced table "${target.name}"`,
  );
}

export function requireComparableColumns(cx: ExecutionContext, key: ForeignKey): void {
  key.columns.forEach((position, at) => {
    const own = tableAt(cx, key.on).columns[position];
    const referenced = tableAt(cx, key.target).columns[key.targetColumns[at]];
    if (canReference(cx, baseOf(cx.type(own.type)), baseOf(cx.type(referenced.type)))) return;
    const columns = `Key columns "${own.name}" of the referencing table and "${referenced.name}" of the referenced table`;
    throw sqlError(
      'datatype_mismatch',
      `foreign key constraint "${key.name}" cannot be implemented`,
      {
        detail: `${columns} are of incompatible types: ${cx.typeName(own.type)} and ${cx.typeName(referenced.type)}.`,
      },
    );
  });
}

/**
 * The referenced index must be able to find the referencing value, perhaps after an implicit cast.
 */
function canReference(cx: ExecutionContext, own: Type, referenced: Type): boolean {
  if (own.oid === referenced.oid) return true;
  if (referenced.kind !== 'base')
    return referenced.kind === 'composite' && own.kind === 'composite';
  const indexed = indexedType(referenced.oid);
  return areComparedAsTheyAre(indexed, own.oid) || canCoerce(cx, own.oid, indexed, 'implicit');
}
