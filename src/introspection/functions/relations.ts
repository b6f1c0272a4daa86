import type { Context } from '../../builtins/context.js';
import { contextual, fn, type Family } from '../../builtins/declare.js';
import { Catalog } from '../../catalog/catalog.js';
import { hasPrivilege } from '../../catalog/privileges.js';
import {
  liveColumns,
  type KeyConstraint,
  type Relation,
  type Table,
  type TriggerEvent,
} from '../../catalog/relations.js';
import {
  columnWriteObstacle,
  hasInsteadTrigger,
  viewWriteObstacle,
} from '../../catalog/updatable-views.js';
import type { ColumnReference } from '../../tree/expression.js';
import type { RelationSource } from '../../tree/query.js';
import type { Oid, Row } from '../../types/value.js';
import { childrenOf, fileNode, parentOf, relationKind } from '../relation-facts.js';
import { about } from './definitions.js';

function parentRelation({ catalog }: Context, relation: Relation): Relation | undefined {
  const parent = parentOf(relation);
  return parent === undefined ? undefined : catalog.get('relation', parent);
}

function isPartitioned(cx: Context, relation: Relation): boolean {
  return 'pI'.includes(relationKind(cx, relation));
}

/** The relation and its ancestors, nearest first. Empty unless it is partitioned or a partition. */
function lineage(cx: Context, oid: Oid): Relation[] {
  const relation = cx.catalog.find('relation', oid);
  const line = relation && (isPartitioned(cx, relation) || parentOf(relation)) ? [relation] : [];
  for (const each of line) {
    const parent = parentRelation(cx, each);
    if (parent) line.push(parent);
  }
  return line;
}

function partitionTree(cx: Context, oid: Oid): Row[] {
  const members = lineage(cx, oid)
    .slice(0, 1)
    .map((relation) => ({ relation, level: 0 }));
  for (const { relation, level } of members) {
    const children = childrenOf(cx.catalog, relation.oid);
    members.push(...children.map((child) => ({ relation: child, level: level + 1 })));
  }
  return members.map(({ relation, level }) => [
    relation.oid,
    parentOf(relation) ?? null,
    !isPartitioned(cx, relation),
    level,
  ]);
}

export const WRITE_EVENTS = { UPDATE: 4, INSERT: 8, DELETE: 16 } as const;
const EVERY_EVENT = WRITE_EVENTS.UPDATE | WRITE_EVENTS.INSERT | WRITE_EVENTS.DELETE;

/**
 * The WRITE_EVENTS that a relation accepts, as a bit mask. A view passes an INSERT or an UPDATE on
 * to its table only if one of `columns` is writable. `above` holds the views on the way here, to
 * stop at a cycle.
 */
export function writableEvents(
  catalog: Catalog,
  relation: Relation,
  withTriggers: boolean,
  columns = liveColumns(relation),
  above: readonly Relation[] = [],
): number {
  if (relation.variant === 'table') return EVERY_EVENT;
  if (relation.variant !== 'view' || above.includes(relation)) return 0;
  const triggered = Object.entries(WRITE_EVENTS)
    .filter(
      ([event]) => withTriggers && hasInsteadTrigger(catalog, relation, event as TriggerEvent),
    )
    .reduce((sum, [, bit]) => sum | bit, 0);
  const { query } = relation;
  if (viewWriteObstacle(catalog, query)) return triggered;
  const targets = columns
    .map((column) => query.targets[column])
    .filter((target) => target && !columnWriteObstacle(target));
  const base = catalog.get('relation', (query.from[0] as RelationSource).relation);
  const passedOn = writableEvents(
    catalog,
    base,
    withTriggers,
    targets.map(({ expression }) => (expression as ColumnReference).index),
    [...above, relation],
  );
  return triggered | (passedOn & (targets.length > 0 ? EVERY_EVENT : WRITE_EVENTS.DELETE));
}

export function isUpdatable(events: number): boolean {
  return (events & WRITE_EVENTS.UPDATE) !== 0 && (events & WRITE_EVENTS.DELETE) !== 0;
}

function sequenceData(cx: Context, oid: Oid): Row {
  const sequence = cx.catalog.find('relation', oid);
  if (
    sequence?.variant !== 'sequence' ||
    !hasPrivilege(cx.catalog, cx.currentRole, sequence, 'SELECT')
  )
    return [null, null];
  const { last, called } = cx.transaction.store.counter(sequence);
  return [last, called];
}

export const relationFunctions: Family = () => [
  fn(
    'pg_partition_tree(rootrelid regclass, out relid regclass, out parentrelid regclass, out isleaf bool, out level int4) setof record volatile',
    contextual(partitionTree),
  ),
  fn(
    'pg_partition_ancestors(partitionid regclass, out relid regclass) setof regclass volatile',
    contextual((cx, oid: Oid) => lineage(cx, oid).map((each) => each.oid)),
  ),
  fn(
    'pg_partition_root(regclass) regclass stable',
    contextual((cx, oid: Oid) => lineage(cx, oid).at(-1)?.oid ?? null),
  ),
  fn(
    'pg_relation_is_updatable(regclass, bool) int4 stable',
    contextual(({ catalog }, oid: Oid, withTriggers: boolean) => {
      const relation = catalog.find('relation', oid);
      return relation ? writableEvents(catalog, relation, withTriggers) : 0;
    }),
  ),
  fn(
    'pg_column_is_updatable(regclass, int2, bool) bool stable',
    contextual(({ catalog }, oid: Oid, number: number, withTriggers: boolean) => {
      const relation = catalog.find('relation', oid);
      return (
        !!relation &&
        number > 0 &&
        isUpdatable(writableEvents(catalog, relation, withTriggers, [number - 1]))
      );
    }),
  ),
  about(
    'relation',
    'pg_relation_is_publishable(regclass) bool',
    (_, { variant, persistence }) => variant === 'table' && persistence === 'permanent',
  ),
  about(
    'relation',
    'pg_relation_filenode(regclass) oid',
    (cx, relation) => fileNode(cx, relation) || null,
  ),
  fn(
    'pg_get_sequence_data(sequence_oid regclass, out last_value int8, out is_called bool) record volatile',
    contextual(sequenceData),
  ),
  about('relation', 'pg_get_replica_identity_index(regclass) regclass', ({ catalog }, table) => {
    const identity = (table as Table).replicaIdentity;
    if (identity !== undefined) return typeof identity === 'number' ? identity : null;
    return catalog
      .constraintsOn(table.oid)
      .find((each): each is KeyConstraint => each.variant === 'primaryKey')?.index;
  }),
];
