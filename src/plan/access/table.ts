import { orderedLeaves } from '../../catalog/partition-order.js';
import { columnMap } from '../../catalog/partitions.js';
import type { Table } from '../../catalog/relations.js';
import { columnOf, conjunctsOf, constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { newSourceId, type RelationSource, type SortKey, type SourceId } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { inOrderOfCost } from '../evaluation-order.js';
import { filtered, type QueryPlan } from '../plan.js';
import { substituteColumns, type Estimate, type Planner } from '../planner.js';
import { planScan } from './indexes.js';

export function planRelation(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): Estimate & { ordered?: boolean } {
  const { catalog } = planner.cx;
  const { id, policy, only } = source;
  const relation = catalog.get('relation', source.relation);
  planner.tables.set(id, relation);
  const tests = [...conjunctsOf(policy), ...inOrderOfCost(catalog, conditions)];
  if (relation.variant !== 'table' || !relation.partitionKey) {
    const scan = planScan(planner, id, relation, tests, order);
    return { ...scan, plan: filtered(scan.plan, tests) };
  }
  const leaves = (only ? [] : orderedLeaves(catalog, relation)).map((leaf) =>
    planPartition(planner, id, relation, leaf, tests),
  );
  const locations = planner.located.has(id) ? leaves.map(({ scanned }) => scanned) : undefined;
  const total = (measure: 'rows' | 'cost'): number =>
    leaves.reduce((sum, leaf) => sum + leaf[measure], 1);
  return {
    plan: filtered({ kind: 'append', id, inputs: leaves, locations }, tests),
    rows: total('rows'),
    cost: total('cost'),
  };
}

/**
 * A partition's rows in its parent's layout. The conditions only choose an index; the parent
 * applies them.
 */
function planPartition(
  planner: Planner,
  id: SourceId,
  parent: Table,
  leaf: Table,
  conditions: readonly Expression[],
): QueryPlan & Estimate & { scanned: SourceId } {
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
  const scan = planScan(planner, scanned, leaf, substituteColumns(usable, id, expressions));
  const output = newSourceId();
  return {
    ...scan,
    plan: { kind: 'project', id: output, input: scan.plan, expressions },
    output,
    scanned,
  };
}
