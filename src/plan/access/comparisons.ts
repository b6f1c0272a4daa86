import type { Catalog } from '../../catalog/catalog.js';
import type { ComparisonOperator } from '../../catalog/routines.js';
import type { Expression } from '../../tree/expression.js';

const COMMUTED: Readonly<Record<ComparisonOperator, ComparisonOperator>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export interface Comparison {
  readonly operator: ComparisonOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** A condition as a comparison that an index or a hash table can answer, read both ways round. */
export function comparisonsIn(catalog: Catalog, condition: Expression): Comparison[] {
  const operator =
    condition.kind === 'call' && condition.operator
      ? catalog.get('operator', condition.operator).comparison
      : undefined;
  if (!operator || condition.kind !== 'call') return [];
  const [left, right] = condition.args;
  return [
    { operator, left, right },
    { operator: COMMUTED[operator], left: right, right: left },
  ];
}
