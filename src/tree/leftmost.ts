import type { Expression } from './expression.js';

/** Where an expression begins, which for `a + b` is not where its operator is. */
export function startOf(expression: Expression | undefined): number | undefined {
  if (!expression) return undefined;
  const own = expression.location;
  const first = startOf(leftmostChild(expression));
  return own === undefined || first === undefined ? (own ?? first) : Math.min(own, first);
}

export function leftmostChild(expression: Expression): Expression | undefined {
  if ('arg' in expression) return expression.arg;
  if ('args' in expression)
    return expression.kind === 'row' && expression.location !== undefined
      ? undefined
      : expression.args[0];
  if ('equality' in expression) return expression.equality;
  if ('comparison' in expression) return expression.comparison;
  if ('record' in expression) return expression.record;
  if (expression.kind === 'subscript') return expression.container;
  if (expression.kind === 'rowComparison') return expression.pairs[0];
  return expression.kind === 'subquery' ? expression.test : undefined;
}
