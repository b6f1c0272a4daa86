import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Expression, FunctionCall } from '../tree/expression.js';
import { newSourceId } from '../tree/query.js';
import { forEachExpression, rewrite, sameTree } from '../tree/walk.js';
import { resultColumn } from './columns.js';
import { rowsReturnedBy, streaming } from './estimates.js';
import type { Plan } from './plan.js';

/**
 * Runs the set-returning calls in a tree, innermost first, and gives the tree that reads their
 * results. `targets` is the select list, if the tree holds it.
 */
export function expandSets<T>(
  catalog: Catalog,
  input: Plan,
  tree: T,
  targets: readonly Expression[],
): { plan: Plan; tree: T } {
  const calls: FunctionCall[] = [];
  forEachExpression(tree, (node) => {
    if (!isSetCall(node) || containsSetCall(node.args)) return;
    if (!calls.some((call) => sameTree(call, node))) calls.push(node);
  });
  if (calls.length === 0) return { plan: input, tree };
  const id = newSourceId();
  const replace = (node: Expression): Expression | undefined => {
    const position = isSetCall(node) ? calls.findIndex((call) => sameTree(call, node)) : -1;
    if (position >= 0) return resultColumn(catalog, id, position, node);
    if (node.kind !== 'subquery') return undefined;
    return { ...node, test: rewrite(node.test, replace) };
  };
  const rest = rewrite(tree, replace);
  const atEnd = containsSetCall(rest) ? [] : computedBeside(targets);
  const rows = input.rows * Math.max(...calls.map((call) => rowsReturnedBy(catalog, call)));
  const estimate = { ...streaming(input, rows), cost: input.cost + rows };
  const plan: Plan = { kind: 'expand', id, input, calls, atEnd, ...estimate };
  return expandSets(catalog, plan, rest, rewrite(targets, replace));
}

function isSetCall(node: Expression): node is FunctionCall {
  return node.kind === 'call' && node.returnsSet === true;
}

/**
 * Where each set-returning call is a whole column, PostgreSQL computes the other columns before it
 * finds that the sets have ended.
 */
function computedBeside(targets: readonly Expression[]): Expression[] {
  const others = targets.filter((target) => !isSetCall(target));
  if (others.length === targets.length || containsSetCall(others)) return [];
  return others.filter(({ kind }) => kind !== 'column' && kind !== 'constant');
}
