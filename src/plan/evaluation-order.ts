import type { Catalog } from '../catalog/catalog.js';
import type { Expression } from '../tree/expression.js';
import { walk } from '../tree/walk.js';

/**
 * Cheap conditions go first, which also keeps a function with side effects from seeing rows that
 * others reject.
 */
export function inOrderOfCost(
  catalog: Catalog,
  conditions: readonly Expression[],
): readonly Expression[] {
  if (conditions.length < 2) return conditions;
  const costs = new Map(conditions.map((condition) => [condition, costOf(catalog, condition)]));
  return conditions.toSorted((a, b) => costs.get(a)! - costs.get(b)!);
}

/**
 * As in PostgreSQL, the tests of an object's visibility come between other built-ins and users'
 * routines.
 */
const COST = { builtin: 1, visibility: 10, other: 100 } as const;

function costOf(catalog: Catalog, condition: Expression): number {
  let cost: number = COST.builtin;
  walk(condition, (node) => {
    const routine = node.kind === 'call' ? catalog.get('routine', node.routine) : undefined;
    if (node.kind === 'subquery' || (routine && routine.language !== 'internal')) cost = COST.other;
    else if (routine?.name.endsWith('_is_visible')) cost = Math.max(cost, COST.visibility);
    return cost < COST.other;
  });
  return cost;
}
