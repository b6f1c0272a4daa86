/*
 * The subqueries in expressions are planned last, when nothing will rewrite them any more and only
 * those of the chosen plan are left.
 */

import type { Catalog } from '../catalog/catalog.js';
import type { Subquery } from '../tree/expression.js';
import type { Query, SourceId } from '../tree/query.js';
import { freeSources, rewrite, walk } from '../tree/walk.js';
import { comparisonsIn, type Comparison } from './access/comparisons.js';
import { isVolatile, outerRowsOf } from './dependence.js';
import type { HashKey, Subplan } from './plan.js';
import type { Planner } from './planner.js';
import { planQuery } from './query.js';
import { isOn } from './rules.js';

/** Gives a plan or an expression in which each subquery has the number of its subplan. */
export function planSubqueries<T>(planner: Planner, tree: T): { tree: T; subplans: Subplan[] } {
  const subplans: Subplan[] = [];
  // A condition appears twice if it also searches an index.
  const numbered = new Map<Subquery, Subquery>();
  const numberAll = <Tree>(part: Tree): Tree =>
    rewrite(part, (node) => (node.kind === 'subquery' ? withNumber(node) : undefined));
  const withNumber = (node: Subquery): Subquery => {
    let result = numbered.get(node);
    if (!result) {
      const test = numberAll(node.test);
      const subplan = planSubquery(planner, { ...node, test });
      subplans.push({ ...subplan, plan: numberAll(subplan.plan) });
      result = { ...node, test, subplan: subplans.length - 1 };
      numbered.set(node, result);
    }
    return result;
  };
  return { tree: numberAll(tree), subplans };
}

function planSubquery(planner: Planner, node: Subquery): Subplan {
  const { mode, query, test, output } = node;
  const demand = mode === 'exists' ? { rows: 1, order: [] } : undefined;
  const { plan } = planQuery(planner, query, output, demand);
  const outer = outerRowsOf(planner, query);
  const mayKeep = outer.length === 0 || (!test && !isVolatile(planner.cx.catalog, query));
  if (!mayKeep || readsMoreThanRows(query, outer)) return { plan, output };
  return { plan, output, keptWhile: outer, keys: membershipKeys(planner.cx.catalog, node) };
}

/**
 * Whether a query reads something that can change while the outer rows stay the same objects: a
 * system column, the action of MERGE, or the rows of an outer WITH query.
 */
function readsMoreThanRows(query: Query, outer: readonly SourceId[]): boolean {
  let isFound = false;
  walk(query, (node) => {
    if (node.kind === 'mergeAction') isFound = true;
    if (node.kind === 'column' && node.index < 0 && outer.includes(node.source)) isFound = true;
    if (node.kind === 'cte' && outer.includes(node.cte)) isFound = true;
  });
  return isFound;
}

/** The operands of IN or NOT IN, a pair for each column, if they can be hashed. */
function membershipKeys(catalog: Catalog, { mode, test, output }: Subquery): HashKey[] | undefined {
  if (!test || (mode !== 'any' && mode !== 'all') || !isOn('hashedSubqueries')) return undefined;
  const isRow = test.kind === 'logic' && test.operator === (mode === 'any' ? 'and' : 'or');
  // A row with a null in it is evaluated again.
  if (isRow && isVolatile(catalog, test)) return undefined;
  const keys = (isRow ? test.args : [test]).map((part) => comparisonsIn(catalog, part).at(0));
  const isKey = (key: Comparison | undefined): key is Comparison =>
    key?.operator === (mode === 'any' ? '=' : '<>') && !freeSources(key.left).has(output);
  return keys.every(isKey) ? keys : undefined;
}
