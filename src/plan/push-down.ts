/*
 * What an outer query can pass into a subquery that could not be merged with it: its conditions, and
 * its wish for only the first rows. `id` is the source that the subquery's rows are to the outer one.
 */

import { collationOf, containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { allOf } from '../tree/build.js';
import type { ColumnReference, Expression } from '../tree/expression.js';
import type { Query, SortKey, SourceId } from '../tree/query.js';
import { findExpression, sameTree } from '../tree/walk.js';
import { columnsRead, isWorthSubstituting, substituteColumns } from './columns.js';
import { isVolatile, readsOuterRow } from './dependence.js';
import type { Demand } from './estimates.js';
import type { Planner } from './planner.js';
import { isOn } from './rules.js';

export function canPushInto(
  catalog: Catalog,
  query: Query,
  id: SourceId,
  condition: Expression,
): boolean {
  const read = columnsRead(condition).get(id);
  if (!read || read.has('all') || !isOn('pushDownConditions')) return false;
  const { limit, offset, grouping, distinct, windows, targets } = query;
  if (limit || offset || grouping?.sets || grouping?.keys.length === 0) return false;
  const columns = targets.map(({ expression }) => expression);
  if (!isWorthSubstituting(condition, id, columns)) return false;
  const isCollatedOtherwise = (node: Expression): boolean =>
    node.kind === 'column' && node.source === id && !isCollatedAlike(catalog, node, query);
  if (findExpression(condition, isCollatedOtherwise)) return false;
  const values = columns.filter((_, i) => read.has(i));
  const areAmong = (keys: readonly Expression[]): boolean =>
    values.every((value) => keys.some((key) => sameTree(key, value)));
  if (Array.isArray(distinct) && !areAmong(distinct)) return false;
  if (!windows.every(({ partitionBy }) => areAmong(partitionBy))) return false;
  const isPerRow = (node: Expression): boolean =>
    node.kind === 'window' || node.kind === 'subquery' || node.kind === 'grouping';
  if (findExpression(values, isPerRow) || containsSetCall(values)) return false;
  // The subquery's own aggregates could not be told from those of a query further out.
  const staysOutside = (node: Expression): boolean =>
    node.kind === 'aggregate' || (node.kind === 'subquery' && readsOuterRow(node));
  if (findExpression(condition, staysOutside) || isVolatile(catalog, values)) return false;
  // A volatile condition must be tested once for each row of the result.
  const keepsRows = !distinct && windows.length === 0 && !containsSetCall(targets);
  return keepsRows || !isVolatile(catalog, condition);
}

export function pushInto(
  planner: Planner,
  query: Query,
  id: SourceId,
  conditions: readonly Expression[],
): Query {
  if (conditions.length === 0) return query;
  const columns = query.targets.map(({ expression }) => expression);
  const substituted = substituteColumns(conditions, id, columns);
  const hasConstants = columns.some(({ kind }) => kind === 'constant');
  const pushed = hasConstants ? planner.simplify(substituted) : substituted;
  const { grouping, where } = query;
  if (!grouping) return { ...query, where: allOf([where, ...pushed]) };
  return { ...query, grouping: { ...grouping, having: allOf([grouping.having, ...pushed]) } };
}

/** A demand on a subquery's columns, in terms of its own expressions. */
export function demandWithin(
  catalog: Catalog,
  query: Query,
  id: SourceId,
  { rows, order }: Demand,
): Demand {
  const keys: SortKey[] = [];
  for (const key of order) {
    const { expression } = key;
    if (expression.kind !== 'column' || expression.source !== id) break;
    if (!isCollatedAlike(catalog, expression, query)) break;
    keys.push({ ...key, expression: query.targets[expression.index].expression });
  }
  return { rows, order: keys };
}

/** A column of a UNION has one collation, which some of its arms may not have by themselves. */
function isCollatedAlike(catalog: Catalog, column: ColumnReference, { targets }: Query): boolean {
  return collationOf(catalog, column) === collationOf(catalog, targets[column.index].expression);
}
