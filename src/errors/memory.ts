import { sqlError, type SqlError } from './sql-error.js';

/** Asking costs microseconds, so small values are added up first. */
const BYTES_BETWEEN_LOOKS = 8 * 2 ** 20;

let isLow: ((moreBytes: number) => boolean) | undefined;
let unreported = 0;

/** The heap belongs to the whole program, so there is one way to ask about it for all databases. */
export function watchMemory(wouldBeLow: (moreBytes: number) => boolean): void {
  isLow = wouldBeLow;
}

export function outOfMemory(): SqlError {
  return sqlError('out_of_memory', 'out of memory', {
    detail: 'The JavaScript heap is nearly full.',
  });
}

/**
 * For one step that makes a value of any size, which could fill the heap between two looks at the
 * fuel.
 */
export function requireMemory(bytes: number): void {
  if ((unreported += bytes) < BYTES_BETWEEN_LOOKS) return;
  unreported = 0;
  if (isLow?.(bytes)) throw outOfMemory();
}
