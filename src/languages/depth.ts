import type { Frame } from '../errors/frame.js';
import { stackDepthExceeded } from '../errors/sql-error.js';

/** JavaScript's own stack may run out first, which is reported as the same error. */
const DEEPEST_CALL = 2500;

/** The depth of a new frame under `parent`. Throws if calls are nested too deeply. */
export function depthUnder(parent: Frame | undefined): number {
  const depth = parent === undefined ? 1 : parent.depth + 1;
  if (depth > DEEPEST_CALL) throw stackDepthExceeded();
  return depth;
}
