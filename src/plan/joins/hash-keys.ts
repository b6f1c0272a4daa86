import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { freeSources } from '../../tree/walk.js';
import { comparisonsIn } from '../access/comparisons.js';
import { isVolatile } from '../dependence.js';
import type { HashKey } from '../plan.js';

/** Picks out the equalities that have one operand from each side. */
export function splitHashKeys(
  catalog: Catalog,
  conditions: readonly Expression[],
  left: readonly SourceId[],
  right: readonly SourceId[],
): { keys: HashKey[]; rest: Expression[] } {
  const isOnlyOf = (
    operand: Expression,
    side: readonly SourceId[],
    other: readonly SourceId[],
  ): boolean => {
    const sources = freeSources(operand);
    return (
      side.some((source) => sources.has(source)) && !other.some((source) => sources.has(source))
    );
  };
  const keys: HashKey[] = [];
  const rest: Expression[] = [];
  for (const condition of conditions) {
    const key = comparisonsIn(catalog, condition).find(
      (each) =>
        each.operator === '=' &&
        isOnlyOf(each.left, left, right) &&
        isOnlyOf(each.right, right, left),
    );
    if (key && !isVolatile(catalog, condition)) keys.push({ left: key.left, right: key.right });
    else rest.push(condition);
  }
  return { keys, rest };
}
