import { requireMemory } from '../../errors/memory.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { ArrayValue, type Value } from '../value.js';

export const MAX_DIMENSIONS = 6;
export const MAX_SUBSCRIPT = 0x7fffffff;
export const BYTES_PER_ELEMENT = 8;
const MAX_ELEMENTS = 134217727;

export function subscriptError(message: string, detail?: string): SqlError {
  return sqlError('array_subscript_error', message, { detail });
}

export function checkDimensionCount(count: number): void {
  if (count <= MAX_DIMENSIONS) return;
  const message = `number of array dimensions (${count}) exceeds the maximum allowed (${MAX_DIMENSIONS})`;
  throw sqlError('program_limit_exceeded', message);
}

/** The number of elements in an array of these dimensions. Throws if it would be too large. */
export function checkedSize(
  lengths: readonly number[],
  lowerBounds: readonly number[] = [],
): number {
  let size = 1;
  for (const length of lengths) {
    size *= length;
    if (length < 0 || size > MAX_ELEMENTS) {
      throw sqlError(
        'program_limit_exceeded',
        `array size exceeds the maximum allowed (${MAX_ELEMENTS})`,
      );
    }
  }
  for (let i = 0; i < lowerBounds.length; i++) {
    if (lowerBounds[i] + lengths[i] > MAX_SUBSCRIPT) {
      throw sqlError('program_limit_exceeded', `array lower bound is too large: ${lowerBounds[i]}`);
    }
  }
  requireMemory(size * BYTES_PER_ELEMENT);
  return size;
}

export function upperBound(array: ArrayValue, dimension: number): number {
  return array.lowerBounds[dimension] + array.lengths[dimension] - 1;
}

export function sameNumbers(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((number, i) => number === b[i]);
}

export function sameDimensions(a: ArrayValue, b: ArrayValue): boolean {
  return sameNumbers(a.lengths, b.lengths) && sameNumbers(a.lowerBounds, b.lowerBounds);
}

/** As `[1:2][0:3]`. */
export function formatDimensions(array: ArrayValue): string {
  return array.lowerBounds.map((lower, i) => `[${lower}:${upperBound(array, i)}]`).join('');
}

/** The same dimensions over other elements. */
export function withElements(array: ArrayValue, elements: readonly Value[]): ArrayValue {
  return new ArrayValue(elements, array.lengths, array.lowerBounds);
}

export function mapElements<T extends Value>(
  array: ArrayValue,
  convert: (element: NonNullable<T>) => Value,
): ArrayValue {
  return withElements(
    array,
    array.elements.map((element) => (element === null ? null : convert(element as NonNullable<T>))),
  );
}

/**
 * Builds a nested result from the inside out: `leaves` has one item for each element, and `group`
 * joins the items of each sub-array.
 */
export function foldDimensions<T>(
  array: ArrayValue,
  leaves: T[],
  group: (items: T[], dimension: number) => T,
): T {
  let items = leaves;
  for (let dimension = array.lengths.length - 1; dimension > 0; dimension--) {
    const length = array.lengths[dimension];
    const groups: T[] = [];
    for (let at = 0; at < items.length; at += length)
      groups.push(group(items.slice(at, at + length), dimension));
    items = groups;
  }
  return group(items, 0);
}
