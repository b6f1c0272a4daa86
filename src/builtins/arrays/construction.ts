import { sqlError, type SqlError } from '../../errors/sql-error.js';
import {
  checkDimensionCount,
  checkedSize,
  sameDimensions,
  sameNumbers,
  subscriptError,
} from '../../types/array/dimensions.js';
import { stackArrays } from '../../types/array/subscripts.js';
import { outOfRange } from '../../types/data-errors.js';
import { ArrayValue, type Value } from '../../types/value.js';
import { aggregate, fn, operator, type Family } from '../declare.js';

function extended(array: ArrayValue, elements: readonly Value[]): ArrayValue {
  if (array.lengths.length === 0) return ArrayValue.of(elements);
  if (array.lengths.length > 1)
    throw sqlError('data_exception', 'argument must be empty or one-dimensional array');
  const lengths = [elements.length];
  checkedSize(lengths, array.lowerBounds);
  return new ArrayValue(elements, lengths, array.lowerBounds);
}

export function appendElement(array: ArrayValue | null, value: Value): ArrayValue {
  if (array === null) return ArrayValue.of([value]);
  return extended(array, array.elements.toSpliced(array.elements.length, 0, value));
}

function prependElement(value: Value, array: ArrayValue | null): ArrayValue {
  if (array === null) return ArrayValue.of([value]);
  if (array.lowerBounds[0] === -(2 ** 31)) throw outOfRange('integer out of range');
  return extended(array, array.elements.toSpliced(0, 0, value));
}

function incompatible(detail: string): SqlError {
  return subscriptError('cannot concatenate incompatible arrays', detail);
}

export function concatenateArrays(a: ArrayValue | null, b: ArrayValue | null): ArrayValue | null {
  if (a === null || b === null) return a ?? b;
  if (a.elements.length === 0 || b.elements.length === 0) return a.elements.length === 0 ? b : a;
  const difference = a.lengths.length - b.lengths.length;
  if (Math.abs(difference) > 1) {
    throw incompatible(
      `Arrays of ${a.lengths.length} and ${b.lengths.length} dimensions are not compatible for concatenation.`,
    );
  }
  // An array with one dimension fewer joins the other as a single item.
  const [outer, other] = difference < 0 ? [b, a] : [a, b];
  const skipped = difference === 0 ? 1 : 0;
  const lengths = outer.lengths.slice();
  lengths[0] += difference === 0 ? other.lengths[0] : 1;
  if (
    lengths.length > 1 &&
    !(
      sameNumbers(lengths.slice(1), other.lengths.slice(skipped)) &&
      sameNumbers(outer.lowerBounds.slice(1), other.lowerBounds.slice(skipped))
    )
  ) {
    throw incompatible(
      `Arrays with differing ${difference === 0 ? 'element ' : ''}dimensions are not compatible for concatenation.`,
    );
  }
  checkedSize(lengths, outer.lowerBounds);
  return new ArrayValue(a.elements.concat(b.elements), lengths, outer.lowerBounds);
}

function dimensionList(array: ArrayValue): number[] {
  if (array.lengths.length > 1)
    throw subscriptError(
      'wrong number of array subscripts',
      'Dimension array must be one dimensional.',
    );
  if (array.elements.includes(null))
    throw sqlError('null_value_not_allowed', 'dimension values cannot be null');
  return array.elements.slice() as number[];
}

function fill(value: Value, dimensions: ArrayValue | null, bounds?: ArrayValue | null): ArrayValue {
  if (dimensions === null || bounds === null) {
    throw sqlError('null_value_not_allowed', 'dimension array or low bound array cannot be null');
  }
  const lengths = dimensionList(dimensions);
  checkDimensionCount(lengths.length);
  const lowerBounds = bounds ? dimensionList(bounds) : lengths.map(() => 1);
  if (lowerBounds.length !== lengths.length) {
    throw subscriptError(
      'wrong number of array subscripts',
      'Low bound array has different size than dimensions array.',
    );
  }
  const size = checkedSize(lengths, lowerBounds);
  if (size === 0 || lengths.length === 0) return ArrayValue.EMPTY;
  return new ArrayValue(new Array<Value>(size).fill(value), lengths, lowerBounds);
}

/** Adds to the rows of `array_agg(anyarray)` or of `ARRAY(SELECT an array)`, for `stackArrays`. */
function accumulateArray(arrays: ArrayValue[], array: ArrayValue | null): ArrayValue[] {
  if (array === null) throw sqlError('null_value_not_allowed', 'cannot accumulate null arrays');
  if (arrays.length === 0 && array.lengths.length === 0)
    throw subscriptError('cannot accumulate empty arrays');
  if (!sameDimensions(array, arrays[0] ?? array))
    throw subscriptError('cannot accumulate arrays of different dimensionality');
  arrays.push(array);
  return arrays;
}

export const arrayConstruction: Family = () => [
  operator(
    '||',
    'array_append(anycompatiblearray, anycompatible) anycompatiblearray nonstrict',
    appendElement,
  ),
  operator(
    '||',
    'array_prepend(anycompatible, anycompatiblearray) anycompatiblearray nonstrict',
    prependElement,
  ),
  operator(
    '||',
    'array_cat(anycompatiblearray, anycompatiblearray) anycompatiblearray nonstrict',
    concatenateArrays,
  ),
  fn('array_fill(anyelement, _int4) anyarray nonstrict', fill),
  fn('array_fill(anyelement, _int4, _int4) anyarray nonstrict', fill),
  aggregate<Value[]>('array_agg(anynonarray) anyarray nonstrict', {
    start: () => [],
    step(values, value: Value) {
      values.push(value);
      return values;
    },
    finish: (values) => (values.length === 0 ? null : ArrayValue.of(values.slice())),
  }),
  aggregate<ArrayValue[]>('array_agg(anyarray) anyarray nonstrict', {
    start: () => [],
    step: accumulateArray,
    finish: (arrays) => (arrays.length === 0 ? null : stackArrays(arrays)),
  }),
];
