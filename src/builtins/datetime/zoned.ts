import type { Native } from '../../catalog/native.js';
import { resolveWholeZone, sessionZone } from '../../types/datetime/zones/lookup.js';
import type { Zone } from '../../types/datetime/zones/zone.js';
import { contextual } from '../declare.js';

/** A body of one argument that works in the session's time zone. */
export function inSessionZone<A>(run: (a: A, zone: Zone) => unknown): Native {
  return contextual((cx, a: A) => run(a, sessionZone(cx)));
}

/**
 * A body of two arguments that works in the zone named by a third, or without that in the
 * session's.
 */
export function inGivenZone<A, B>(run: (a: A, b: B, zone: Zone) => unknown): Native {
  return contextual((cx, a: A, b: B, name?: string) =>
    run(a, b, name === undefined ? sessionZone(cx) : resolveWholeZone(name, cx)),
  );
}
