import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The heap's limit includes the young generation, which cannot hold what a query keeps. */
const YOUNG_GENERATION = 96 * 2 ** 20;

/**
 * Shares of the heap without its young generation: garbage is collected above the first, and the
 * statement fails if the heap is then above the second. The gap keeps a heap that hovers near the
 * mark from being collected all the time.
 */
const COLLECT_AT = 0.75;
const GIVE_UP_AT = 0.68;

let collectGarbage: (() => void) | undefined;

/**
 * Whether live data plus `moreBytes` would fill so much of the heap that the statement must stop.
 */
export function isMemoryLow(moreBytes = 0): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const room = Math.max(limit - YOUNG_GENERATION, limit / 2);
  if (used + moreBytes < COLLECT_AT * room) return false;
  if (!collectGarbage) {
    setFlagsFromString('--expose-gc');
    collectGarbage = runInNewContext('gc') as () => void;
  }
  // JavaScript keeps the last text that any regular expression matched, however long.
  /^/.test('');
  collectGarbage();
  return getHeapStatistics().used_heap_size + moreBytes > GIVE_UP_AT * room;
}
