import { allOf, BOOLEAN, conjunctsOf, constantOf, simpleQuery } from '../tree/build.js';
import type { AggregateCall, Expression } from '../tree/expression.js';
import { newSourceId, type Query, type RelationSource } from '../tree/query.js';
import { rewrite } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { isVolatile, type Planner } from './planner.js';
import { planRelation } from './relations.js';

/**
 * A query of nothing but `min` and `max` over one table reads each from an end of an index, if
 * there are such indexes.
 */
export function withIndexedExtremes(planner: Planner, query: Query): Query {
  const { catalog } = planner.cx;
  const { grouping, from, where, targets } = query;
  const [table] = from;
  const isBare =
    grouping?.keys.length === 0 &&
    !grouping.sets &&
    !grouping.having &&
    query.orderBy.length + query.windows.length === 0;
  if (
    !isBare ||
    from.length !== 1 ||
    table.kind !== 'relation' ||
    Array.isArray(query.distinct) ||
    isVolatile(catalog, where)
  )
    return query;
  let isPossible = true;
  const replaced = rewrite(targets, (node) => {
    if ((node.kind !== 'aggregate' && node.kind !== 'grouping') || node.query !== query.id)
      return undefined;
    const lookup =
      node.kind === 'aggregate' ? firstInOrder(planner, table, where, node) : undefined;
    isPossible &&= lookup !== undefined;
    return lookup ?? node;
  });
  return isPossible && replaced !== targets
    ? { ...query, from: [], where: undefined, grouping: undefined, targets: replaced }
    : query;
}

function firstInOrder(
  planner: Planner,
  table: RelationSource,
  where: Expression | undefined,
  call: AggregateCall,
): Expression | undefined {
  const { name, accumulator } = planner.cx.catalog.get('routine', call.routine);
  const [expression] = call.args;
  if (
    !accumulator ||
    (name !== 'min' && name !== 'max') ||
    call.filter ||
    expression.kind !== 'column'
  )
    return undefined;
  const descending = name === 'max';
  const orderBy = [{ expression, descending, nullsFirst: descending }];
  const condition = allOf([
    where,
    { kind: 'nullTest', arg: expression, negated: true, rowwise: false, ...BOOLEAN },
  ]);
  if (!planRelation(planner, table, conjunctsOf(condition), orderBy).ordered) return undefined;
  const query = {
    ...simpleQuery([{ name, expression }], [table], condition),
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
