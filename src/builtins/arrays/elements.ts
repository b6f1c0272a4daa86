import type { Call, Native } from '../../catalog/native.js';
import { equalityOf, forEquality, orderOf } from '../../types/ordering.js';
import { missingComparison, type Need } from '../../types/record/comparison.js';
import { baseOf, type Comparator, type Type } from '../../types/type.js';
import type { Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual } from '../declare.js';

/** The element type of an argument that the signature declares to be an array. */
export function elementType({ argumentTypes }: Call, position = 0): Type {
  return baseOf(argumentTypes[position]).element!;
}

/**
 * A body that compares elements. If their type has no such comparison, the error is raised only
 * when the body runs, as in PostgreSQL.
 */
export function comparing(
  call: Call,
  element: Type,
  need: Need,
  body: (compare: Comparator) => Native['run'],
): Native {
  const collator = need === 'equality' ? forEquality(call.collator) : call.collator;
  if (element.compare) return { run: body(orderOf(element, collator)) };
  if (need === 'equality' && element.key) return { run: body(equalityOf(element)) };
  return contextual((cx: Context) => {
    throw missingComparison(need, cx.typeName(element.oid));
  });
}

/** As IS NOT DISTINCT FROM. */
export function isSame(compare: Comparator, a: Value, b: Value): boolean {
  return a === b || (a !== null && b !== null && compare(a, b) === 0);
}
