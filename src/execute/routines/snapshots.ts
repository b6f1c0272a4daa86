import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import { findExpression } from '../../tree/walk.js';

/**
 * Whether an expression in a VOLATILE routine needs a snapshot of its own. A VOLATILE callee takes
 * one for each of its statements, but a STABLE one relies on its caller's.
 */
export function callsStableRoutine(catalog: Catalog, expression: Expression): boolean {
  const isStable = (node: Expression): boolean => {
    const routine = node.kind === 'call' ? catalog.get('routine', node.routine) : undefined;
    return routine?.volatility === 'stable' && routine.language !== 'internal';
  };
  return findExpression(expression, isStable) !== undefined;
}
