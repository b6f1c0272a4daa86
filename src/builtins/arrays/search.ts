import type { Native } from '../../catalog/native.js';
import { pace } from '../../errors/pacing.js';
import { sqlError } from '../../errors/sql-error.js';
import { subscriptError, withElements } from '../../types/array/dimensions.js';
import { EMPTY_ARRAY_TERM } from '../../types/array/type.js';
import { allTerms, anyTerm, byTerms, type TermUse } from '../../types/indexing.js';
import { forEquality } from '../../types/ordering.js';
import type { Need } from '../../types/record/comparison.js';
import type { Comparator, HashKey, Type } from '../../types/type.js';
import { ArrayValue, type Datum, type Value } from '../../types/value.js';
import { fn, generic, indexed, operator, type Family } from '../declare.js';
import { comparing, elementType, isSame } from './elements.js';

/** Beyond this many pairs, a set of keys beats comparing each with each. */
const MAX_PAIRS = 64;

function searching<Args extends unknown[]>(
  run: (compare: Comparator, ...args: Args) => Value,
  { position = 0, need = 'equality' as Need } = {},
): Native {
  return generic((call) =>
    comparing(
      call,
      elementType(call, position),
      need,
      (compare) =>
        (...args: unknown[]) =>
          run(compare, ...(args as Args)),
    ),
  );
}

function requireOneDimension(array: ArrayValue, action: string): void {
  if (array.lengths.length > 1)
    throw sqlError('feature_not_supported', `${action} multidimensional arrays is not supported`);
}

function position(
  compare: Comparator,
  array: ArrayValue | null,
  wanted: Value,
  start?: number | null,
): number | null {
  if (array === null || array.elements.length === 0) return null;
  requireOneDimension(array, 'searching for elements in');
  if (wanted === null && !array.elements.includes(null)) return null;
  if (start === null) throw sqlError('null_value_not_allowed', 'initial position must not be null');
  const { elements, lowerBounds } = array;
  for (let i = Math.max((start ?? -Infinity) - lowerBounds[0], 0); i < elements.length; i++) {
    if (isSame(compare, elements[i], wanted)) return lowerBounds[0] + i;
  }
  return null;
}

function positions(
  compare: Comparator,
  array: ArrayValue | null,
  wanted: Value,
): ArrayValue | null {
  if (array === null) return null;
  requireOneDimension(array, 'searching for elements in');
  return ArrayValue.of(
    array.elements.flatMap((item, i) =>
      isSame(compare, item, wanted) ? [array.lowerBounds[0] + i] : [],
    ),
  );
}

function remove(compare: Comparator, array: ArrayValue | null, unwanted: Value): ArrayValue | null {
  if (array === null) return null;
  requireOneDimension(array, 'removing elements from');
  const kept = array.elements.filter((item) => !isSame(compare, item, unwanted));
  return kept.length === 0
    ? ArrayValue.EMPTY
    : new ArrayValue(kept, [kept.length], array.lowerBounds);
}

function replace(
  compare: Comparator,
  array: ArrayValue | null,
  from: Value,
  to: Value,
): ArrayValue | null {
  return (
    array &&
    withElements(
      array,
      array.elements.map((item) => (isSame(compare, item, from) ? to : item)),
    )
  );
}

function widthBucket(compare: Comparator, value: Datum, { elements, lengths }: ArrayValue): number {
  if (lengths.length > 1) throw subscriptError('thresholds must be one-dimensional array');
  if (elements.includes(null))
    throw sqlError('null_value_not_allowed', 'thresholds array must not contain NULLs');
  let low = 0;
  let high = elements.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(value, elements[middle]!) < 0) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether every, or some, element of one argument is in the other. A null is in nothing. */
function membership(quantifier: 'every' | 'some', soughtIsFirst: boolean): Native {
  return generic((call) => {
    const element = elementType(call);
    const key = forEquality(call.collator) || element.category === 'P' ? undefined : element.key;
    return comparing(call, element, 'equality', (compare) => (a: ArrayValue, b: ArrayValue) => {
      const [sought, pool] = soughtIsFirst ? [a.elements, b.elements] : [b.elements, a.elements];
      if (!key || sought.length === 1 || sought.length * pool.length <= MAX_PAIRS) {
        return sought[quantifier]((item) => {
          pace(pool.length);
          return item !== null && pool.some((other) => isSame(compare, item, other));
        });
      }
      const keys = new Set(pool.map((item) => (item === null ? null : key(item))));
      return sought[quantifier]((item) => item !== null && keys.has(key(item)));
    });
  });
}

function elementTerms(array: ArrayValue, { terms }: Type): readonly HashKey[] {
  return terms && array.elements.length > 0 ? terms(array) : [];
}

const containing: TermUse['search'] = (array, _, type) => allTerms(elementTerms(array, type));
const overlapping: TermUse['search'] = (array, _, type) => anyTerm(elementTerms(array, type));
const within: TermUse['search'] = (array, _, type) =>
  anyTerm([EMPTY_ARRAY_TERM, ...elementTerms(array, type)]);

export const arraySearch: Family = () => [
  operator(
    '@>',
    'arraycontains(anyarray, anyarray) bool',
    indexed(membership('every', false), [byTerms(0, containing), byTerms(1, within)]),
  ),
  operator(
    '<@',
    'arraycontained(anyarray, anyarray) bool',
    indexed(membership('every', true), [byTerms(0, within), byTerms(1, containing)]),
  ),
  operator(
    '&&',
    'arrayoverlap(anyarray, anyarray) bool',
    indexed(membership('some', true), [byTerms(0, overlapping), byTerms(1, overlapping)]),
  ),
  fn('array_position(anycompatiblearray, anycompatible) int4 nonstrict', searching(position)),
  fn('array_position(anycompatiblearray, anycompatible, int4) int4 nonstrict', searching(position)),
  fn('array_positions(anycompatiblearray, anycompatible) _int4 nonstrict', searching(positions)),
  fn(
    'array_remove(anycompatiblearray, anycompatible) anycompatiblearray nonstrict',
    searching(remove),
  ),
  fn(
    'array_replace(anycompatiblearray, anycompatible, anycompatible) anycompatiblearray nonstrict',
    searching(replace),
  ),
  fn(
    'width_bucket(anycompatible, anycompatiblearray) int4',
    searching(widthBucket, { position: 1, need: 'order' }),
  ),
];
