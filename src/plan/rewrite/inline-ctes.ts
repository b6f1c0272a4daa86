import { Catalog } from '../../catalog/catalog.js';
import type { Cte, Query, SourceId } from '../../tree/query.js';
import { mapChildren, walk, type TreeNode } from '../../tree/walk.js';
import { isVolatile } from '../planner.js';

/**
 * A WITH query that is read once and has no side effects is just a subquery, which conditions can
 * move into.
 */
export function inlineCtes<T>(catalog: Catalog, tree: T): T {
  const references = new Map<SourceId, number>();
  walk(tree, (node) => {
    if (node.kind === 'cte') references.set(node.cte, (references.get(node.cte) ?? 0) + 1);
  });
  if (references.size === 0) return tree;
  const inlined = new Map<SourceId, Cte>();
  const canInline = ({ id, statement, recursive, materialized }: Cte): boolean =>
    statement.kind === 'select' &&
    !recursive &&
    !materialized &&
    references.get(id) === 1 &&
    !isVolatile(catalog, statement);
  const visit = (node: TreeNode): TreeNode => {
    if (node.kind === 'cte' && inlined.has(node.cte)) {
      const { statement, name } = inlined.get(node.cte)!;
      return {
        kind: 'subquery',
        id: node.id,
        alias: node.alias ?? name,
        query: visit(statement) as Query,
        lateral: false,
      };
    }
    if (!('ctes' in node)) return mapChildren(node, visit);
    for (const cte of node.ctes.filter(canInline)) inlined.set(cte.id, cte);
    return mapChildren({ ...node, ctes: node.ctes.filter(({ id }) => !inlined.has(id)) }, visit);
  };
  return mapChildren([tree], visit)[0];
}
