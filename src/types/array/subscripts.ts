import { ArrayValue, type Value } from '../value.js';
import {
  checkDimensionCount,
  checkedSize,
  sameDimensions,
  subscriptError,
  upperBound,
} from './dimensions.js';

/** One end of a slice in each dimension. An absent bound is the array's own. */
type Bounds = readonly (number | undefined)[];

export function arrayElement(array: ArrayValue, indexes: readonly number[]): Value {
  if (indexes.length !== array.lengths.length) return null;
  const offset = offsetOf(array, indexes);
  return offset < 0 ? null : array.elements[offset];
}

/** An element's position in `elements`, or -1 if the subscripts are out of range. */
function offsetOf({ lengths, lowerBounds }: ArrayValue, indexes: readonly number[]): number {
  let offset = 0;
  for (let i = 0; i < lengths.length; i++) {
    const position = indexes[i] - lowerBounds[i];
    if (position < 0 || position >= lengths[i]) return -1;
    offset = offset * lengths[i] + position;
  }
  return offset;
}

/** The positions in `elements` of a slice that lies within the array's bounds, in order. */
function offsetsOfBox(array: ArrayValue, from: readonly number[], to: readonly number[]): number[] {
  let offsets = [0];
  array.lengths.forEach((length, i) => {
    const inner: number[] = [];
    for (const outer of offsets) {
      for (let index = from[i]; index <= to[i]; index++)
        inner.push(outer * length + index - array.lowerBounds[i]);
    }
    offsets = inner;
  });
  return offsets;
}

export function arraySlice(array: ArrayValue, lowers: Bounds, uppers: Bounds): ArrayValue {
  const { elements, lengths, lowerBounds } = array;
  if (uppers.length > lengths.length) return ArrayValue.EMPTY;
  if (lengths.length === 1) {
    const start = Math.max((lowers[0] ?? -Infinity) - lowerBounds[0], 0);
    const end = Math.max((uppers[0] ?? Infinity) - lowerBounds[0] + 1, 0);
    return ArrayValue.of(elements.slice(start, end));
  }
  const from = lowerBounds.map((own, i) => Math.max(own, lowers[i] ?? own));
  const to = lengths.map((_, i) => Math.min(upperBound(array, i), uppers[i] ?? Infinity));
  if (from.some((lower, i) => lower > to[i])) return ArrayValue.EMPTY;
  return new ArrayValue(
    offsetsOfBox(array, from, to).map((offset) => elements[offset]),
    from.map((lower, i) => to[i] - lower + 1),
    from.map(() => 1),
  );
}

/**
 * A copy of the array whose bounds include `from` and `to`, with its elements for the caller to
 * change. Only an array of one dimension can grow; it is padded with nulls.
 */
function copyCovering(
  array: ArrayValue,
  from: readonly number[],
  to: readonly number[],
): [ArrayValue, Value[]] {
  if (offsetOf(array, from) >= 0 && offsetOf(array, to) >= 0) {
    const elements = array.elements.slice();
    return [new ArrayValue(elements, array.lengths, array.lowerBounds), elements];
  }
  if (array.lengths.length > 1) throw subscriptError('array subscript out of range');
  const lower = Math.min(from[0], array.lowerBounds[0]);
  const length = checkedSize([Math.max(to[0], upperBound(array, 0)) - lower + 1], [lower]);
  const before = array.lowerBounds[0] - lower;
  const elements = nulls(before).concat(
    array.elements,
    nulls(length - before - array.elements.length),
  );
  return [new ArrayValue(elements, [length], [lower]), elements];
}

function nulls(count: number): Value[] {
  return new Array<Value>(count).fill(null);
}

export function withElement(
  array: ArrayValue | null,
  indexes: readonly number[],
  value: Value,
): ArrayValue {
  if (array === null || array.lengths.length === 0) {
    const lengths = indexes.map(() => 1);
    checkedSize(lengths, indexes);
    return new ArrayValue([value], lengths, indexes.slice());
  }
  if (indexes.length !== array.lengths.length)
    throw subscriptError('wrong number of array subscripts');
  const [result, elements] = copyCovering(array, indexes, indexes);
  elements[offsetOf(result, indexes)] = value;
  return result;
}

export function withSlice(
  array: ArrayValue | null,
  lowers: Bounds,
  uppers: Bounds,
  source: ArrayValue,
): ArrayValue {
  if (array === null || array.lengths.length === 0) return sliceOfNothing(lowers, uppers, source);
  if (uppers.length > array.lengths.length)
    throw subscriptError('wrong number of array subscripts');
  const from = array.lowerBounds.map((own, i) => lowers[i] ?? own);
  const to = array.lengths.map((_, i) => uppers[i] ?? upperBound(array, i));
  if (from.some((lower, i) => lower > to[i]))
    throw subscriptError('upper bound cannot be less than lower bound');
  const [result, elements] = copyCovering(array, from, to);
  const offsets = offsetsOfBox(result, from, to);
  if (offsets.length > source.elements.length) throw subscriptError('source array too small');
  for (let i = 0; i < offsets.length; i++) elements[offsets[i]] = source.elements[i];
  return result;
}

function isComplete(bounds: Bounds): bounds is readonly number[] {
  return !bounds.includes(undefined);
}

/** The result of assigning to a slice of an empty or null array. */
function sliceOfNothing(lowers: Bounds, uppers: Bounds, source: ArrayValue): ArrayValue {
  if (!isComplete(lowers) || !isComplete(uppers)) {
    throw subscriptError(
      'array slice subscript must provide both boundaries',
      'When assigning to a slice of an empty array value, slice boundaries must be fully specified.',
    );
  }
  const from = lowers.slice();
  const lengths = from.map((lower, i) => uppers[i] - lower + 1);
  const size = checkedSize(lengths);
  if (size > source.elements.length) throw subscriptError('source array too small');
  checkedSize(lengths, from);
  return size === 0
    ? ArrayValue.EMPTY
    : new ArrayValue(source.elements.slice(0, size), lengths, from);
}

/** `ARRAY[a, b]` where the items are arrays themselves. */
export function stackArrays(arrays: readonly (ArrayValue | null)[]): ArrayValue {
  const first = arrays.find((array) => array !== null && array.lengths.length > 0);
  if (!first) return ArrayValue.EMPTY;
  checkDimensionCount(first.lengths.length + 1);
  const matches = (array: ArrayValue | null): array is ArrayValue =>
    array !== null && sameDimensions(array, first);
  if (!arrays.every(matches)) {
    throw subscriptError(
      'multidimensional arrays must have array expressions with matching dimensions',
    );
  }
  const lengths = [arrays.length, ...first.lengths];
  checkedSize(lengths);
  return new ArrayValue(
    arrays.flatMap((array) => array.elements),
    lengths,
    [1, ...first.lowerBounds],
  );
}
