import type { Call, Native } from '../../catalog/native.js';
import { arrayOrder } from '../../types/array/type.js';
import { byTypeOrder, comparisons, comparisonsBy, type Relation } from '../comparisons.js';
import type { Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { comparing, elementType } from './elements.js';

/**
 * The body of a comparison, which compares the elements itself. The array type's own order would
 * ignore the call's collation, and could not name an element type that has no order in its error.
 */
function byElements(relation: Relation, call: Call): Native {
  const need = relation.symbol === '=' || relation.symbol === '<>' ? 'equality' : 'order';
  return comparing(call, elementType(call), need, (compare) => {
    const type = { ...call.argumentTypes[0], base: undefined, compare: arrayOrder(compare) };
    return byTypeOrder(relation, { ...call, argumentTypes: [type, type] }).run;
  });
}

export const arrayComparison: Family = () => [
  comparisonsBy('array_', 'anyarray', 'anyarray', byElements),
  threeWayComparison('btarraycmp', 'anyarray'),
  extremes('anyarray', 'array_'),
  comparisons('oidvector', 'oidvector'),
];
