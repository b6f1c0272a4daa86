/*
 * CREATE INDEX, and the indexes behind keys. `definition.ts` analyses the statement, asking
 * `methods.ts` about access methods and operator classes. This file saves the index and gives each
 * partition its own, and `build.ts` checks the existing rows.
 */

import { collationOf } from '../../analyze/properties.js';
import { readsWholeRow } from '../../catalog/references.js';
import type {
  Column,
  Index,
  IndexKey,
  KeyConstraint,
  MaterializedView,
  Relation,
  Table,
} from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { IndexStmt } from '../../syntax/nodes.js';
import { requireCreateIn } from '../access/ownership.js';
import { amend, current, save } from '../catalog-edits.js';
import { isPartitioned, requireOpenable, wrongKindOfRelation } from '../kinds.js';
import { claimRelation, lookupRelation } from '../lookup.js';
import {
  chooseName,
  isConstraintNameInSchema,
  memberNamed,
  requireFreeConstraintName,
  requireFreeRelationName,
  skipsExistingRelation,
} from '../naming.js';
import { requireStorableType } from '../relations/new-relation.js';
import { partitionsInOrder } from '../relations/partition-tree.js';
import { forbidSecondPrimaryKey } from '../relations/parts.js';
import { keyColumn } from '../relations/stored-expressions.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { buildIndex } from './build.js';
import { analyzeIndex, definitionFor, type IndexDefinition } from './definition.js';
import { sameDefinition, setIndexParent } from './partitioned.js';

const NAME_LABELS = { primaryKey: 'pkey', unique: 'key', exclusion: 'excl' } as const;

export function createIndexCommand(
  cx: ExecutionContext,
  node: IndexStmt,
  invocation: Invocation,
): string {
  if (node.concurrent) forbidInTransactionBlock(cx, invocation, 'CREATE INDEX CONCURRENTLY');
  const table = claimRelation(cx, lookupRelation(cx, node.relation), LOCK_MODE.share);
  requireOpenable(cx, table);
  if (table.variant !== 'table' && table.variant !== 'materializedView') {
    throw wrongKindOfRelation(cx, table, `cannot create index on relation "${table.name}"`);
  }
  if (node.concurrent && isPartitioned(table)) {
    throw sqlError(
      'feature_not_supported',
      `cannot create index on partitioned table "${table.name}" concurrently`,
    );
  }
  requireNoPendingTriggers(cx, table, 'CREATE INDEX');
  requireCreateIn(cx, table.schema);
  const definition = analyzeIndex(cx, table, node);
  const place = { schema: table.schema, name: node.idxname ?? '' };
  if (!skipsExistingRelation(cx, node.if_not_exists, place))
    createIndex(cx, table, definition, !!node.relation.inh);
  return 'CREATE INDEX';
}

/**
 * Saves an index and the constraint that it serves, if any, and checks the table's rows. With
 * `recurse`, each partition gets a matching index.
 */
export function createIndex(
  cx: ExecutionContext,
  table: Table | MaterializedView,
  definition: IndexDefinition,
  recurse = true,
): Index {
  const { name: given, columnNames, constraint, ...particulars } = definition;
  const partitions = table.variant === 'table' ? partitionsInOrder(cx, table) : [];
  if (table.variant === 'table') requirePartitionKeyCovered(cx, table, definition);
  const name = given ?? chooseIndexName(cx, table, definition);
  const columns = indexColumns(table, definition, columnNames);
  for (const column of columns) requireStorableType(cx, column.name, column.type);
  requireFreeRelationName(cx, table.schema, name);
  if (constraint) requireFreeConstraintName(cx, table, name);
  const { schema, owner, persistence } = table;
  const invalid = !recurse && partitions.length > 0;
  let index = save<Index>(cx, {
    ...particulars,
    kind: 'relation',
    variant: 'index',
    oid: cx.newOid(),
    name,
    schema,
    owner,
    persistence,
    table: table.oid,
    columns,
    invalid,
  });
  if (constraint) index = addIndexConstraint(cx, table, index, constraint);
  buildIndex(cx, index);
  if (recurse) for (const partition of partitions) inheritIndex(cx, index, partition);
  return index;
}

export function indexColumns(
  table: Relation,
  { keys, include }: Pick<Index, 'keys' | 'include'>,
  names: readonly string[],
): Column[] {
  const types = [
    ...keys.map(({ expression }) => expression),
    ...include.map((column) => table.columns[column]),
  ];
  return types.map(({ type, typmod }, at) => ({ name: names[at], type, typmod }));
}

export function addIndexConstraint(
  cx: ExecutionContext,
  table: Relation,
  index: Index,
  constraint: NonNullable<IndexDefinition['constraint']>,
): Index {
  const columns = index.keys.map(({ expression }) => keyColumn(expression) ?? -1);
  const { oid } = save<KeyConstraint>(cx, {
    ...constraint,
    kind: 'constraint',
    oid: cx.newOid(),
    name: index.name,
    on: table.oid,
    index: index.oid,
    columns,
  });
  return amend(cx, index, { constraint: oid });
}

function chooseIndexName(
  cx: ExecutionContext,
  table: Relation,
  { constraint, columnNames }: IndexDefinition,
): string {
  const columns = constraint?.variant === 'primaryKey' ? undefined : columnNames.join('_');
  const isTaken = (name: string): boolean =>
    !!memberNamed(cx, 'relation', table.schema, name) ||
    (!!constraint && isConstraintNameInSchema(cx, table.schema, name));
  return chooseName(
    table.name,
    columns,
    constraint ? NAME_LABELS[constraint.variant] : 'idx',
    isTaken,
  );
}

/**
 * Each partition checks only its own rows, so rows that could conflict must land in the same one.
 */
function requirePartitionKeyCovered(
  cx: ExecutionContext,
  table: Table,
  { unique, constraint, keys }: IndexDefinition,
): void {
  if (!table.partitionKey || !(unique || constraint)) return;
  let kind = unique ? 'UNIQUE' : 'EXCLUDE';
  if (constraint?.variant === 'primaryKey') kind = 'PRIMARY KEY';
  for (const part of table.partitionKey.keys) {
    const column = keyColumn(part);
    if (column === undefined) {
      throw sqlError(
        'feature_not_supported',
        `unsupported ${kind} constraint with partition key definition`,
        {
          detail: `${kind} constraints cannot be used when partition keys include expressions.`,
        },
      );
    }
    const { name } = table.columns[column];
    const key = keys.find(
      ({ expression }) =>
        keyColumn(expression) === column &&
        collationOf(cx.catalog, expression) === collationOf(cx.catalog, part),
    );
    if (!key) {
      throw sqlError(
        'feature_not_supported',
        'unique constraint on partitioned table must include all partitioning columns',
        {
          detail: `${kind} constraint on table "${table.name}" lacks column "${name}" which is part of the partition key.`,
        },
      );
    }
    const operator = exclusionOperator(cx, key) ?? '=';
    if (operator !== '=') {
      throw sqlError(
        'feature_not_supported',
        `cannot match partition key to index on column "${name}" using non-equal operator "${operator}"`,
      );
    }
  }
}

export function exclusionOperator(
  cx: ExecutionContext,
  { excludes }: IndexKey,
): string | undefined {
  return excludes?.kind === 'call'
    ? cx.catalog.get('operator', excludes.operator!).name
    : undefined;
}

/**
 * Gives a partition its part of a partitioned index: one that it already has, if that fits, or a
 * new one.
 */
export function inheritIndex(cx: ExecutionContext, index: Index, partition: Table): void {
  if (readsWholeRow([index.keys, index.predicate]))
    throw sqlError('feature_not_supported', 'cannot convert whole-row table reference', {
      detail: `Index "${index.name}" contains a whole-row table reference.`,
    });
  const wanted = definitionFor(cx, index, partition);
  const existing = cx.catalog.indexesOn(partition.oid).find((each) => {
    const own = definitionFor(cx, each, partition);
    const constraintFits =
      !wanted.constraint || own.constraint?.variant === wanted.constraint.variant;
    return (
      each.parent === undefined &&
      !each.invalid &&
      constraintFits &&
      sameDefinition(cx, own, wanted)
    );
  });
  if (existing) return setIndexParent(cx, existing, index);
  if (wanted.constraint?.variant === 'primaryKey') forbidSecondPrimaryKey(cx, partition);
  cx.transaction.lockRelation(partition, LOCK_MODE.share);
  createIndex(cx, current(cx, partition), {
    ...wanted,
    parent: index.oid,
    constraint: wanted.constraint && { ...wanted.constraint, parent: index.constraint },
  });
}
