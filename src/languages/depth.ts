import type { Frame } from '../errors/frame.js';
import { stackDepthExceeded } from '../errors/sql-error.js';

/** JavaScript's own stack may run out first, which is reported in the same words. */
const DEEPEST_CALL = 2500;

/** The depth of a routine's frame. */
export function depthUnder(parent: Frame | undefined): number {
  const depth = parent === undefined ? 1 : parent.depth + 1;
  if (depth > DEEPEST_CALL) throw stackDepthExceeded();
  return depth;
}
