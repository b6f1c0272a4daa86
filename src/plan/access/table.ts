import { orderedLeaves } from '../../catalog/partition-order.js';
import { columnMap } from '../../catalog/partitions.js';
import type { Table } from '../../catalog/relations.js';
import { columnOf, constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { newSourceId, type RelationSource, type SortKey, type SourceId } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { substituteColumns, type Planner } from '../planner.js';
import { planScan } from './indexes.js';
import type { Scan } from './scan.js';

export interface TableAccess {
  /** It finds at least the rows that meet the conditions. The caller must still test them all. */
  readonly scan: Scan;
  /** How many rows are expected to meet the conditions. */
  readonly rows: number;
  /** The work of reading to the end, in units of one sequentially scanned row. */
  readonly cost: number;
  /** How many leading keys of the wanted order the rows come in. */
  readonly sortedBy: number;
}

/**
 * The cheapest way to read a table. `conditions` may mention other sources and parameters, which
 * are fixed during the scan. With `order`, it is the cheapest scan that delivers at least the first
 * key, if there is one; such a scan is lazy, so that a LIMIT stops it early.
 */
export function planTable(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): TableAccess {
  const { catalog } = planner.cx;
  const { id, only } = source;
  const relation = catalog.get('relation', source.relation);
  planner.tables.set(id, relation);
  if (relation.variant !== 'table' || !relation.partitionKey)
    return planScan(planner, id, relation, conditions, order);
  const leaves = (only ? [] : orderedLeaves(catalog, relation)).map((leaf) =>
    planPartition(planner, id, relation, leaf, conditions),
  );
  const total = (measure: 'rows' | 'cost'): number =>
    leaves.reduce((sum, leaf) => sum + leaf[measure], 1);
  const located = planner.located.has(id);
  const partitions = leaves.map(({ scan }) => scan);
  return {
    scan: { kind: 'scan', id, relation: relation.oid, located, searches: [], partitions },
    rows: total('rows'),
    cost: total('cost'),
    sortedBy: 0,
  };
}

function planPartition(
  planner: Planner,
  id: SourceId,
  parent: Table,
  leaf: Table,
  conditions: readonly Expression[],
): TableAccess {
  const scanned = newSourceId();
  if (planner.located.has(id)) planner.located.add(scanned);
  const expressions = columnMap(leaf, parent).map((index) =>
    index < 0 ? constantOf(TYPE.int4, null) : columnOf(scanned, index, leaf.columns[index]),
  );
  const usable = conditions.filter(
    (condition) =>
      !findExpression(
        condition,
        (node) => node.kind === 'subquery' || (node.kind === 'column' && node.index < 0),
      ),
  );
  return planScan(planner, scanned, leaf, substituteColumns(usable, id, expressions));
}
