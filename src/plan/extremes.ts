import type { Catalog } from '../catalog/catalog.js';
import { allOf, constantOf, isNull, simpleQuery } from '../tree/build.js';
import type { AggregateCall, Expression } from '../tree/expression.js';
import { newSourceId, type Query } from '../tree/query.js';
import { findExpression, rewrite } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { blockOf } from './blocks.js';
import { isVolatile } from './dependence.js';
import { planBlock } from './joins/block.js';
import type { Planner } from './planner.js';
import { isOn } from './rules.js';

/**
 * A query of nothing but `min` and `max` reads each from an end of an index, if there are such
 * indexes.
 */
export function withIndexedExtremes(planner: Planner, query: Query): Query {
  const { catalog } = planner.cx;
  const { grouping, from, where, targets } = query;
  const isBare =
    grouping?.keys.length === 0 &&
    !grouping.sets &&
    !grouping.having &&
    query.orderBy.length + query.windows.length === 0;
  if (!isBare || Array.isArray(query.distinct) || !isOn('indexedExtremes')) return query;
  const isExtreme = (node: Expression): boolean =>
    node.kind === 'aggregate' && extremeOf(catalog, node) !== undefined;
  if (!findExpression(targets, isExtreme) || isVolatile(catalog, [from, where, targets]))
    return query;
  let isPossible = true;
  const replaced = rewrite(targets, (node) => {
    if ((node.kind !== 'aggregate' && node.kind !== 'grouping') || node.query !== query.id)
      return undefined;
    const lookup = node.kind === 'aggregate' ? firstInOrder(planner, query, node) : undefined;
    isPossible &&= lookup !== undefined;
    return lookup ?? node;
  });
  return isPossible && replaced !== targets
    ? { ...query, from: [], where: undefined, grouping: undefined, targets: replaced }
    : query;
}

function extremeOf(catalog: Catalog, call: AggregateCall): 'min' | 'max' | undefined {
  const { name, accumulator } = catalog.get('routine', call.routine);
  if (!accumulator || call.filter) return undefined;
  return name === 'min' || name === 'max' ? name : undefined;
}

function firstInOrder(
  planner: Planner,
  { from, where }: Query,
  call: AggregateCall,
): Expression | undefined {
  const name = extremeOf(planner.cx.catalog, call);
  if (!name || !planner.mayPlanAgain()) return undefined;
  const [expression] = call.args;
  const descending = name === 'max';
  const orderBy = [{ expression, descending, nullsFirst: descending }];
  const condition = allOf([where, isNull(expression, true)]);
  const demand = { rows: 1, order: orderBy };
  const { plan, sortedBy } = planBlock(planner, blockOf(from, condition), expression, demand);
  // A subquery can always give an order, by sorting.
  if (sortedBy === 0 || plan.startup * 2 > plan.cost) return undefined;
  const query = {
    ...simpleQuery([{ name, expression }], from, condition),
    orderBy,
    limit: constantOf(TYPE.int8, 1),
  };
  return {
    kind: 'subquery',
    mode: 'scalar',
    query,
    output: newSourceId(),
    type: call.type,
    typmod: call.typmod,
  };
}
