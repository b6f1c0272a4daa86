import { collationOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import { sameTree } from '../../tree/walk.js';
import { COLLATION } from '../../types/oids.js';
import { equalityOf } from '../../types/ordering.js';
import { comparisonsIn, type Comparison } from './comparisons.js';

/**
 * Whether conditions that hold are enough to prove another, such as a partial index's predicate. It
 * may miss a proof.
 */
export function implies(
  catalog: Catalog,
  given: readonly Expression[],
  needed: Expression,
): boolean {
  if (needed.kind === 'logic' && needed.operator === 'and')
    return needed.args.every((part) => implies(catalog, given, part));
  if (given.some((condition) => sameTree(condition, needed))) return true;
  if (needed.kind === 'logic' && needed.operator === 'or')
    return needed.args.some((part) => implies(catalog, given, part));
  const comparisons = given.flatMap((condition) => comparisonsIn(catalog, condition));
  if (needed.kind === 'nullTest')
    return (
      needed.negated &&
      !needed.rowwise &&
      comparisons.some(({ left }) => sameTree(left, needed.arg))
    );
  return comparisonsIn(catalog, needed).some((wide) =>
    comparisons.some((narrow) => isWithin(catalog, narrow, wide)),
  );
}

/** Whether every value that passes one comparison with a constant passes the other. */
function isWithin(catalog: Catalog, narrow: Comparison, wide: Comparison): boolean {
  const [a, b] = [narrow.right, wide.right];
  if (a.kind !== 'constant' || b.kind !== 'constant' || a.value === null || b.value === null)
    return false;
  if (
    !sameTree(narrow.left, wide.left) ||
    (collationOf(catalog, wide.left) ?? COLLATION.default) !== COLLATION.default
  )
    return false;
  const order = equalityOf(catalog.type(a.type))(a.value, b.value);
  if (order === 0)
    return (
      narrow.operator === wide.operator ||
      (wide.operator.includes(narrow.operator) && narrow.operator !== '<>')
    );
  const side = order < 0 ? '<' : '>';
  return (
    wide.operator.includes(side) &&
    (narrow.operator === '=' || (narrow.operator !== '<>' && narrow.operator.startsWith(side)))
  );
}
