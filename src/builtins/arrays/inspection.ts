import { js } from '../../codegen/code.js';
import { joinTexts, requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { BYTES_PER_ELEMENT, formatDimensions, upperBound } from '../../types/array/dimensions.js';
import type { ArrayValue } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, generic, inlined, type Family } from '../declare.js';
import { elementType } from './elements.js';

function hasDimension(array: ArrayValue, dimension: number): boolean {
  return dimension >= 1 && dimension <= array.lengths.length;
}

function subscripts(array: ArrayValue, dimension: number, reversed = false): number[] {
  if (!hasDimension(array, dimension)) return [];
  const lower = array.lowerBounds[dimension - 1];
  const all = Array.from({ length: array.lengths[dimension - 1] }, (_, i) => lower + i);
  return reversed ? all.reverse() : all;
}

const toText = generic((call) => {
  const element = elementType(call);
  return contextual(
    (
      cx: Context,
      array: ArrayValue | null,
      separator: string | null,
      nullText: string | null = null,
    ) => {
      if (array === null || separator === null) return null;
      const shown =
        nullText === null ? array.elements.filter((item) => item !== null) : array.elements;
      requireMemory(shown.length * BYTES_PER_ELEMENT);
      const texts = shown.map((item) => {
        pace();
        return item === null ? nullText : element.format(item, cx);
      });
      return joinTexts(texts, separator);
    },
  );
});

export const arrayInspection: Family = () => [
  fn(
    'cardinality(anyarray) int4',
    inlined(
      (array: ArrayValue) => array.elements.length,
      ([array]) => js`${array}.elements.length`,
    ),
  ),
  fn('array_ndims(anyarray) int4', (array: ArrayValue) => array.lengths.length || null),
  fn('array_dims(anyarray) text', (array: ArrayValue) => formatDimensions(array) || null),
  fn('array_length(anyarray, int4) int4', (array: ArrayValue, dimension: number) =>
    hasDimension(array, dimension) ? array.lengths[dimension - 1] : null,
  ),
  fn('array_lower(anyarray, int4) int4', (array: ArrayValue, dimension: number) =>
    hasDimension(array, dimension) ? array.lowerBounds[dimension - 1] : null,
  ),
  fn('array_upper(anyarray, int4) int4', (array: ArrayValue, dimension: number) =>
    hasDimension(array, dimension) ? upperBound(array, dimension - 1) : null,
  ),
  fn('unnest(anyarray) setof anyelement', (array: ArrayValue) => array.elements),
  fn('generate_subscripts(anyarray, int4) setof int4', subscripts),
  fn('generate_subscripts(anyarray, int4, bool) setof int4', subscripts),
  fn('array_to_string(anyarray, text) text stable', toText),
  fn('array_to_string(anyarray, text, text) text stable nonstrict', toText),
];
