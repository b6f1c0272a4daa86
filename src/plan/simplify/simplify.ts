/*
 * What is done to a statement before any plan is weighed. It goes from the outside in, so that what
 * an outer query does not read is gone before it could be computed, and fail.
 */

import { containsSetCall } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { constantOf, withoutImplicitCasts } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { FromItem, Query } from '../../tree/query.js';
import { findExpression, type TreeNode } from '../../tree/walk.js';
import { isPlainSelect } from '../blocks.js';
import { columnsRead } from '../columns.js';
import { isVolatile } from '../dependence.js';
import { foldConstants, type Folder } from './fold.js';
import { pullUpSubqueries, type Flattenable } from './pull-up.js';

export function simplifyStatement<T>(catalog: Catalog, tree: T, folder: Folder): T {
  return foldConstants(catalog, tree, folder, (node) => reshaped(catalog, node));
}

function reshaped(catalog: Catalog, node: TreeNode): TreeNode {
  if (node.kind === 'subquery' && 'mode' in node)
    return node.mode === 'exists' ? { ...node, query: forExistence(node.query) } : node;
  if (node.kind !== 'select' && node.kind !== 'update' && node.kind !== 'delete') return node;
  if (!node.from.some(holdsQuery)) return node;
  return withoutUnreadColumns(catalog, pullUpSubqueries(catalog, node));
}

function holdsQuery(item: FromItem): boolean {
  if (item.kind === 'join') return holdsQuery(item.left) || holdsQuery(item.right);
  return item.kind === 'subquery' || item.kind === 'setOperation';
}

/** Drops what cannot change whether a query has a row. */
function forExistence(query: Query): Query {
  const { grouping, targets, orderBy } = query;
  const limit = query.limit && withoutImplicitCasts(query.limit);
  const keepsARow = !limit || (limit.kind === 'constant' && Number(limit.value ?? 1) > 0);
  const onlyGroups =
    !grouping ||
    (grouping.keys.length > 0 &&
      !grouping.sets &&
      !grouping.having &&
      !findExpression([targets, orderBy], ({ kind }) => kind === 'aggregate', true));
  const dropped = { limit: undefined, distinct: undefined, grouping: undefined };
  if (!keepsARow || !onlyGroups || !isPlainSelect({ ...query, ...dropped })) return query;
  return { ...query, ...dropped, targets: [], orderBy: [] };
}

type Read = ReadonlySet<number | 'all'>;

function withoutUnreadColumns<T extends Flattenable>(catalog: Catalog, statement: T): T {
  if (!statement.from.some(holdsQuery)) return statement;
  const read = columnsRead(statement);
  const narrowed = (item: FromItem): FromItem => {
    if (item.kind === 'join')
      return { ...item, left: narrowed(item.left), right: narrowed(item.right) };
    const columns: Read = read.get(item.id) ?? new Set();
    if (item.kind === 'subquery') return { ...item, query: keeping(catalog, item.query, columns) };
    if (item.kind !== 'setOperation' || item.operator !== 'union' || !item.all) return item;
    const left = keeping(catalog, item.left, columns);
    return { ...item, left, right: keeping(catalog, item.right, columns) };
  };
  return { ...statement, from: statement.from.map(narrowed) };
}

/** The query with nulls in place of the outputs that are not read. */
function keeping(catalog: Catalog, query: Query, read: Read): Query {
  if (read.has('all') || query.distinct === true || query.grouping?.sets) return query;
  // A table's columns cost nothing to pass on, and all of them together are its very row.
  const areColumnsFree = !query.from.some(holdsQuery);
  const isNeeded = (expression: Expression, position: number): boolean =>
    read.has(position) ||
    (expression.kind === 'column' && areColumnsFree) ||
    containsSetCall(expression) ||
    isVolatile(catalog, expression);
  const targets = query.targets.map((target, i) =>
    isNeeded(target.expression, i)
      ? target
      : { ...target, expression: constantOf(target.expression.type, null) },
  );
  return { ...query, targets };
}
