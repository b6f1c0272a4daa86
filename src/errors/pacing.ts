/**
 * Lets a long loop inside a built-in or a type be stopped by a timeout, a cancel request or a lack
 * of memory. Such code has no connection at hand, but only one statement runs at a time.
 */

export interface Supervisor {
  /** Throws if the statement must stop. */
  check(): unknown;
}

const STEPS_BETWEEN_CHECKS = 8192;

let supervisor: Supervisor | undefined;
let stepsLeft = STEPS_BETWEEN_CHECKS;

/** Returns the previous one, which the caller must put back. */
export function supervise(next: Supervisor | undefined): Supervisor | undefined {
  const previous = supervisor;
  supervisor = next;
  return previous;
}

/** A step is about one comparison, or the making of one small value. */
export function pace(steps = 1): void {
  stepsLeft -= steps;
  if (stepsLeft > 0) return;
  stepsLeft = STEPS_BETWEEN_CHECKS;
  supervisor?.check();
}
