import { sqlError } from '../../errors/sql-error.js';
import { subscriptError, upperBound } from '../../types/array/dimensions.js';
import { arraySlice } from '../../types/array/subscripts.js';
import { compareParts } from '../../types/compound.js';
import { invalidParameter } from '../../types/data-errors.js';
import { orderOf } from '../../types/ordering.js';
import { missingComparison } from '../../types/record/comparison.js';
import type { Comparator } from '../../types/type.js';
import { ArrayValue, type Value } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, type Family } from '../declare.js';
import { RandomGenerator } from '../numbers/random-generator.js';
import { elementType } from './elements.js';

function itemCount(array: ArrayValue): number {
  return array.lengths[0] ?? 0;
}

/**
 * Rearranges along the first dimension. Each item is the run of elements under one subscript there.
 */
function rearranged(
  array: ArrayValue,
  arrange: (items: Value[][]) => Value[][],
  lowerBound = array.lowerBounds[0],
): ArrayValue {
  const count = itemCount(array);
  const size = array.elements.length / count;
  const items = arrange(
    Array.from({ length: count }, (_, i) => array.elements.slice(i * size, (i + 1) * size)),
  );
  if (items.length === 0) return ArrayValue.EMPTY;
  return new ArrayValue(
    items.flat(),
    array.lengths.with(0, items.length),
    array.lowerBounds.with(0, lowerBound),
  );
}

function sample<T>(cx: Context, items: T[], count: number): T[] {
  const { aside } = cx.state(RandomGenerator);
  for (let i = 0; i < count; i++) {
    const chosen = i + Math.floor(aside.next() * (items.length - i));
    [items[i], items[chosen]] = [items[chosen], items[i]];
  }
  return items.slice(0, count);
}

function sorted(
  array: ArrayValue,
  compare: Comparator,
  descending: boolean,
  nullsFirst: boolean,
): ArrayValue {
  const direction = descending ? -1 : 1;
  if (array.lengths.length > 1) {
    const compareRuns = (a: Value[], b: Value[]): number =>
      a.reduce<number>((order, item, i) => order || compareParts(compare, item, b[i]), 0);
    return rearranged(array, (items) => items.sort((a, b) => direction * compareRuns(a, b)));
  }
  const values = array.elements
    .filter((item) => item !== null)
    .sort((a, b) => direction * compare(a, b));
  const nulls = array.elements.filter((item) => item === null);
  return new ArrayValue(
    nullsFirst ? [...nulls, ...values] : [...values, ...nulls],
    array.lengths,
    array.lowerBounds,
  );
}

const sort = generic((call) => {
  const element = elementType(call);
  const compare = orderOf(element, call.collator);
  return contextual(
    (cx, array: ArrayValue, descending: boolean = false, nullsFirst: boolean = descending) => {
      if (itemCount(array) < 2) return array;
      if (!element.compare) {
        const condition = array.lengths.length > 1 ? 'undefined_function' : 'feature_not_supported';
        throw sqlError(condition, missingComparison('order', cx.typeName(element.oid)).message);
      }
      return sorted(array, compare, descending, nullsFirst);
    },
  );
});

export const arrayRearrangement: Family = () => [
  fn('array_reverse(anyarray) anyarray', (array: ArrayValue) =>
    rearranged(array, (items) => items.reverse()),
  ),
  fn('array_sort(anyarray) anyarray', sort),
  fn('array_sort(array anyarray, descending bool) anyarray', sort),
  fn('array_sort(array anyarray, descending bool, nulls_first bool) anyarray', sort),
  fn(
    'array_shuffle(anyarray) anyarray volatile',
    contextual((cx, array: ArrayValue) =>
      rearranged(array, (items) => sample(cx, items, items.length)),
    ),
  ),
  fn(
    'array_sample(anyarray, int4) anyarray volatile',
    contextual((cx, array: ArrayValue, count: number) => {
      if (count < 0 || count > itemCount(array))
        throw invalidParameter(`sample size must be between 0 and ${itemCount(array)}`);
      return rearranged(array, (items) => sample(cx, items, count), 1);
    }),
  ),
  fn('trim_array(anyarray, int4) anyarray', (array: ArrayValue, count: number) => {
    if (count < 0 || count > itemCount(array)) {
      throw subscriptError(`number of elements to trim must be between 0 and ${itemCount(array)}`);
    }
    return arraySlice(array, [undefined], [upperBound(array, 0) - count]);
  }),
];
