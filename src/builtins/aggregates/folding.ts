import type { Accumulator } from '../../catalog/native.js';
import type { Datum } from '../../types/value.js';

/** An aggregate that combines its inputs from the first on, and is null if there are none. */
export function folding<T extends Datum>(combine: (a: T, b: T) => T): Accumulator<T | null> {
  return {
    start: () => null,
    step: (state, value: T) => (state === null ? value : combine(state, value)),
    finish: (state) => state,
  };
}

/** The same, where `combine` is associative, so that states can be merged. */
export function associative<T extends Datum>(combine: (a: T, b: T) => T): Accumulator<T | null> {
  const { start, step, finish } = folding(combine);
  const merge = (a: T | null, b: T | null): T | null =>
    a === null || b === null ? (a ?? b) : combine(a, b);
  return { start, step, merge, finish };
}
