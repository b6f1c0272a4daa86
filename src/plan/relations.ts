import { conjunctsOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { RelationSource, SortKey } from '../tree/query.js';
import { planTable } from './access/table.js';
import { inOrderOfCost } from './evaluation-order.js';
import { filtered } from './plan.js';
import type { Estimate, Planner } from './planner.js';

/** A table's scan, with its policy and the conditions as a filter. */
export function planRelation(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): Estimate & { ordered: boolean } {
  const tests = [...conjunctsOf(source.policy), ...inOrderOfCost(planner.cx.catalog, conditions)];
  const { scan, rows, cost, sortedBy } = planTable(planner, source, tests, order);
  return { plan: filtered(scan, tests), rows, cost, ordered: sortedBy === order?.length };
}
