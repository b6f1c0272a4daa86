/*
 * A query that is read only in part should be planned for its first rows. This works out, from its
 * own LIMIT or from what its consumer wants, what to ask of its FROM clause.
 */

import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { ascending } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import { isNullConstant } from '../tree/open-literals.js';
import type { Query, SortKey } from '../tree/query.js';
import { findExpression, sameTree } from '../tree/walk.js';
import { isVolatile } from './dependence.js';
import type { Demand } from './estimates.js';
import type { Planner } from './planner.js';
import { isOn } from './rules.js';

/** For a LIMIT or an OFFSET that is not known until the statement runs. */
const ASSUMED_PAGE = 50;

/** How many rows LIMIT and OFFSET take from below, if they are constants. */
export function exactRowsTaken({ limit, offset }: Query): number | undefined {
  if (limit?.kind !== 'constant' || limit.value === null) return undefined;
  if (offset && offset.kind !== 'constant') return undefined;
  return Number(limit.value) + Number(offset?.value ?? 0);
}

export function countOf(expression: Expression | undefined): number | undefined {
  if (!expression || isNullConstant(expression)) return undefined;
  return expression.kind === 'constant' ? Number(expression.value) : ASSUMED_PAGE;
}

/** A query with no order of its own may as well take its consumer's. */
export function withOrderDemanded(catalog: Catalog, query: Query, { order }: Demand): Query {
  const { orderBy, limit, offset, distinct, grouping, locks, targets } = query;
  const hasOwnChoice = orderBy.length > 0 || limit || offset || Array.isArray(distinct);
  if (order.length === 0 || hasOwnChoice || grouping?.sets || locks.length > 0) return query;
  const isEvaluatedTwice = findExpression(order, ({ kind }) => kind === 'subquery');
  if (isEvaluatedTwice || containsSetCall(targets) || isVolatile(catalog, targets)) return query;
  return { ...query, orderBy: order };
}

/** How many leading keys two orders share. */
export function commonKeyCount(a: readonly SortKey[], b: readonly SortKey[]): number {
  const differsAt = a.findIndex(
    (key, i) =>
      key.descending !== b[i]?.descending ||
      key.nullsFirst !== b[i].nullsFirst ||
      !sameTree(key.expression, b[i].expression),
  );
  return differsAt < 0 ? a.length : differsAt;
}

/** Nothing if the query must read all its input before it can give a row. */
export function demandOnInput(
  planner: Planner,
  query: Query,
  outer: Demand | undefined,
): Demand | undefined {
  const { limit, offset, grouping, windows, distinct, orderBy, windowLimit } = query;
  if ((!limit && !outer && !windowLimit) || !isOn('orderedInput')) return undefined;
  const wanted = Math.min(countOf(windowLimit ?? limit) ?? Infinity, outer?.rows ?? Infinity);
  const rows = Math.max(1, wanted + (countOf(offset) ?? 0));
  if (windowLimit) return { rows, order: windows[0].orderBy };
  if (rows === Infinity || grouping?.sets) return undefined;
  const groupedBy = grouping?.keys ?? (Array.isArray(distinct) ? distinct : undefined);
  const wholes = [...(grouping ? [grouping.keys] : []), ...windows.map((each) => each.partitionBy)];
  if (wholes.length + orderBy.length === 0) return { rows, order: [], groupedBy };
  if (wholes.length > 0 && !planner.hasLargeTables()) return undefined;
  // Each group and each window's partition must lie within one run of equal keys.
  const keepsWholes = ({ expression }: SortKey): boolean =>
    wholes.every((keys) => keys.some((key) => sameTree(key, expression))) &&
    !containsSetCall(expression) &&
    !isVolatile(planner.cx.catalog, expression);
  const keys = orderBy.length > 0 ? orderBy : wholes[0].slice(0, 1).map(ascending);
  const end = keys.findIndex((key) => !keepsWholes(key));
  const order = end < 0 ? keys : keys.slice(0, end);
  if (order.length === 0) return undefined;
  const all = distinct === true ? query.targets.map(({ expression }) => expression) : undefined;
  return { rows, order, groupedBy: groupedBy ?? all };
}
