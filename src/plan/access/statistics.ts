import type { Heap } from '../../storage/heap.js';
import type { Type } from '../../types/type.js';

/** Its pairs tell shares apart down to about one in 30,000. */
const SAMPLE_SIZE = 256;

/**
 * The fractional parts of its multiples by squares are scattered, and fall in step with no pattern
 * in the data.
 */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * The share of a table's rows that have the same value in a column as one picked at random, from a
 * sample of them. Nothing for a table that is too small to tell, which may well be a large one that
 * has only begun to fill.
 */
export function equalShare(heap: Heap, column: number, type: Type): number | undefined {
  if (heap.size < 4 * SAMPLE_SIZE || !type.key || type.kind !== 'base') return undefined;
  const counts = new Map<unknown, number>();
  let [rows, equalPairs] = [0, 0];
  for (let i = 1; i <= SAMPLE_SIZE; i++) {
    const row = heap.row(Math.floor(((i * i * GOLDEN_RATIO) % 1) * heap.end));
    if (row === null) continue;
    rows++;
    const value = row[column] ?? null;
    if (value === null) continue;
    const key = type.key(value);
    const earlier = counts.get(key) ?? 0;
    equalPairs += earlier;
    counts.set(key, earlier + 1);
  }
  return rows < SAMPLE_SIZE / 8 ? undefined : (equalPairs + 1) / ((rows * (rows - 1)) / 2);
}
