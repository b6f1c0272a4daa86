import type { Routine } from '../../catalog/routines.js';
import type { Body } from '../../languages/plpgsql/ast.js';
import { coveragePoints, type CoverageRecorder } from '../../languages/plpgsql/coverage.js';

/** How often each part of each routine has run, in a database and all its forks. */
export class Counters implements CoverageRecorder {
  private readonly byRoutine = new Map<string, Float64Array>();
  private readonly byBody = new WeakMap<Body, Float64Array>();

  countersFor(routine: Routine | undefined, body: Body): Float64Array {
    let counters = this.byBody.get(body);
    if (!counters) {
      counters = (routine && this.of(routine)) ?? new Float64Array(coveragePoints(body).size);
      if (routine) this.byRoutine.set(keyOf(routine), counters);
      this.byBody.set(body, counters);
    }
    return counters;
  }

  /** `undefined` if the routine has never been called. */
  of(routine: Routine): Float64Array | undefined {
    return this.byRoutine.get(keyOf(routine));
  }
}

/**
 * The OID is not enough: a replaced routine keeps its own, and forks hand out the same new ones.
 */
function keyOf({ oid, source }: Routine): string {
  return `${oid} ${source}`;
}
