import { sqlError, type SqlError } from './sql-error.js';

/** Measuring the heap costs microseconds, so small allocations are added up between looks. */
const BYTES_BETWEEN_LOOKS = 8 * 2 ** 20;

/** At worst. One wide character makes a whole string take as much. */
export const BYTES_PER_CHARACTER = 2;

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
 * Call this before making a value of unbounded size. The connection checks memory only when its
 * fuel runs out, and one such value could fill the heap before then.
 */
export function requireMemory(bytes: number): void {
  unreported += bytes;
  if (unreported < BYTES_BETWEEN_LOOKS) return;
  unreported = 0;
  if (isLow?.(bytes)) throw outOfMemory();
}

/** `join`, whose result is as long as its parts together, however many of them are the same one. */
export function joinTexts(parts: readonly (string | null)[], separator: string): string {
  let length = parts.length * separator.length;
  for (let i = 0; i < parts.length; i++) length += parts[i]?.length ?? 0;
  requireMemory(length * BYTES_PER_CHARACTER);
  return parts.join(separator);
}
