import { outOfLine } from '../../codegen/out-of-line.js';
import type { Row } from '../../types/value.js';

const BATCH = 64;

/** It counts nulls only so that V8 cannot drop the reads. */
const readBatch = outOfLine((rows: readonly Row[], start: number): number => {
  const end = Math.min(start + BATCH, rows.length);
  let nulls = 0;
  for (let i = start; i < end; i++) nulls += Number(rows[i][0] === null);
  return nulls;
});

/**
 * Call this at each position of a walk through sorted rows. They lie all over memory, and a loop
 * that works on each waits for each in turn. One that only reads lets the processor fetch many at
 * once.
 */
export function prefetch(rows: readonly Row[], position: number): void {
  if ((position & (BATCH - 1)) === BATCH - 1) readBatch(rows, position + 1);
}
