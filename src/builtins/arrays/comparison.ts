import type { Call, Native } from '../../catalog/native.js';
import { arrayOrder } from '../../types/array/type.js';
import { comparisons } from '../comparisons.js';
import { generic, type Family, type OperatorDeclaration } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { comparing, elementType } from './elements.js';

/**
 * Rebinds a comparison operator to compare the elements itself. The array type's own order would
 * ignore the call's collation, and could not name an element type that has no order in its error.
 */
function byElements(declaration: OperatorDeclaration): OperatorDeclaration {
  const need = declaration.symbol === '=' || declaration.symbol === '<>' ? 'equality' : 'order';
  const bind = (call: Call): Native =>
    comparing(call, elementType(call), need, (compare) => {
      const type = { ...call.argumentTypes[0], base: undefined, compare: arrayOrder(compare) };
      return declaration.native!.bind!({ ...call, argumentTypes: [type, type] }).run;
    });
  return { ...declaration, native: generic(bind) };
}

export const arrayComparison: Family = () => [
  (comparisons('array_', 'anyarray') as readonly OperatorDeclaration[]).map(byElements),
  threeWayComparison('btarraycmp', 'anyarray'),
  extremes('anyarray', 'array_'),
  comparisons('oidvector', 'oidvector'),
];
