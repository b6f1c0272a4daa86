/*
 * What an expression's value can change with: outer rows, or each evaluation.
 */

import { volatilityOf } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { SourceId } from '../tree/query.js';
import { findExpression, freeSources, rewrite, walk } from '../tree/walk.js';
import type { Planner } from './planner.js';

/** The sources outside a tree whose current rows it reads. A WITH query that is kept is not one. */
export function outerRowsOf({ ctes }: Planner, tree: unknown): SourceId[] {
  return [...freeSources(tree)].filter((source) => !ctes.get(source)?.isKept);
}

/** Whether a tree reads the current row of a source outside itself. */
export function readsOuterRow(tree: unknown): boolean {
  const outer = freeSources(tree);
  if (outer.size === 0) return false;
  walk(tree, (node) => {
    if (node.kind === 'cte' && !node.recursive) outer.delete(node.cte);
  });
  return outer.size > 0;
}

export function isVolatile(catalog: Catalog, tree: unknown): boolean {
  return volatilityOf(catalog, tree) === 'volatile';
}

/**
 * As `isVolatile`, except that a subquery which reads no outer row runs only once, whatever is in
 * it.
 */
export function variesByEvaluation(catalog: Catalog, expression: Expression): boolean {
  const runsOnce = (node: Expression): boolean =>
    node.kind === 'subquery' && !node.test && freeSources(node).size === 0;
  return isVolatile(
    catalog,
    rewrite(expression, (node) => (runsOnce(node) ? constantOf(node.type, null) : undefined)),
  );
}

/**
 * Whether a value can be computed once, before a scan of the source `id`, and then be searched for.
 */
export function isFixedDuringScan(catalog: Catalog, id: SourceId, value: Expression): boolean {
  if (value.kind === 'constant' || value.kind === 'parameter') return true;
  if (value.kind === 'column') return value.source !== id;
  const sources = freeSources(value);
  if (sources.has(id) || variesByEvaluation(catalog, value)) return false;
  return sources.size === 0 || !findExpression(value, ({ kind }) => kind === 'subquery');
}
