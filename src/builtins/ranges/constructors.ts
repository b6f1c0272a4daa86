import type { Native } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';
import {
  asMultirange,
  lowerCut,
  upperCut,
  type Multirange,
  type Range,
} from '../../types/range/range.js';
import { algebraOf } from '../../types/range/type.js';
import { ArrayValue, type Value } from '../../types/value.js';
import { generic } from '../declare.js';

/** `name(lower, upper)` and `name(lower, upper, text)`, neither of them strict. */
export const RANGE_CONSTRUCTOR: Native = generic(({ resultType }) => {
  const algebra = algebraOf(resultType);
  return (lower: Value, upper: Value, brackets: string | null = '[)'): Range => {
    if (brackets === null)
      throw sqlError('data_exception', 'range constructor flags argument must not be null');
    if (!/^[[(][\])]$/.test(brackets)) {
      throw sqlError('syntax_error', 'invalid range bound flags', {
        hint: 'Valid values are "[]", "[)", "(]", and "()".',
      });
    }
    return algebra.make(lowerCut(lower, brackets[0] === '['), upperCut(upper, brackets[1] === ']'));
  };
});

/** `name()`, `name(range)` and `name(variadic range[])`, all strict. */
export const MULTIRANGE_CONSTRUCTOR: Native = generic(({ resultType }) => {
  const algebra = algebraOf(resultType);
  return (members: Range | ArrayValue = ArrayValue.EMPTY): Multirange => {
    if (!(members instanceof ArrayValue)) return asMultirange(members);
    if (members.lengths.length > 1) {
      throw sqlError(
        'cardinality_violation',
        'multiranges cannot be constructed from multidimensional arrays',
      );
    }
    if (members.elements.includes(null)) {
      throw sqlError('null_value_not_allowed', 'multirange values cannot contain null members');
    }
    return algebra.normalize(members.elements as readonly Range[]);
  };
});
