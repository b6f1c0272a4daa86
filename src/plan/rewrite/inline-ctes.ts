import type { Catalog } from '../../catalog/catalog.js';
import type { Cte, Query, SourceId, Statement } from '../../tree/query.js';
import { freeSources, instantiate, mapChildren, walk, type TreeNode } from '../../tree/walk.js';
import { isVolatile } from '../dependence.js';
import { isOn } from '../rules.js';

/**
 * A WITH query that has no side effects, and is read once or is NOT MATERIALIZED, is just a subquery,
 * which conditions can move into.
 */
export function inlineCtes<T>(catalog: Catalog, tree: T): T {
  const references = new Map<SourceId, number>();
  walk(tree, (node) => {
    if (node.kind === 'cte') references.set(node.cte, (references.get(node.cte) ?? 0) + 1);
  });
  if (references.size === 0 || !isOn('inlineCtes')) return tree;
  const inlined = new Map<SourceId, Cte>();
  const canInline = ({ id, statement, recursive, materialized }: Cte): boolean =>
    statement.kind === 'select' &&
    !recursive &&
    (materialized === false || (!materialized && (references.get(id) ?? 0) <= 1)) &&
    !isVolatile(catalog, statement);
  const visit = (node: TreeNode): TreeNode => {
    const cte = node.kind === 'cte' && inlined.get(node.cte);
    if (cte) {
      const isShared = references.get(cte.id) !== 1;
      const query = visit(isShared ? withFreshIds(cte.statement) : cte.statement) as Query;
      return {
        kind: 'subquery',
        id: node.id,
        alias: node.alias ?? cte.name,
        query,
        lateral: false,
      };
    }
    if (!('ctes' in node)) return mapChildren(node, visit);
    for (const each of node.ctes.filter(canInline)) inlined.set(each.id, each);
    return mapChildren({ ...node, ctes: node.ctes.filter(({ id }) => !inlined.has(id)) }, visit);
  };
  return mapChildren([tree], visit)[0];
}

function withFreshIds(statement: Statement): Statement {
  return instantiate(statement, new Map([...freeSources(statement)].map((id) => [id, id])));
}
