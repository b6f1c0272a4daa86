import type { Comparator } from '../../types/type.js';

/** A stable sort. The result may be the same array. */
export function sortRows<T>(items: T[], compare: Comparator<T>): T[] {
  return items.sort(compare);
}
