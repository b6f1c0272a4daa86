import { addWhole } from '../integer.js';
import type { Int8 } from '../value.js';
import { modulo, SECOND } from './calendar.js';
import { offsetAtLocal, type Zone } from './zones/zone.js';

/** A finite timestamp in seconds, rounded down. */
export function wholeSeconds(timestamp: Int8): number {
  if (typeof timestamp === 'number') return (timestamp - modulo(timestamp, SECOND)) / SECOND;
  const unit = BigInt(SECOND);
  return Number(timestamp / unit) - (timestamp % unit < 0n ? 1 : 0);
}

export function utcOffsetAt(instant: Int8, zone: Zone): number {
  return zone.fixedOffset ?? zone.offsetAt(wholeSeconds(instant));
}

/**
 * What the zone's clocks show at a finite instant. The result, like that of `fromLocal`, is not
 * checked and may be a little outside the range of timestamps.
 */
export function toLocal(instant: Int8, zone: Zone): Int8 {
  if (zone.fixedOffset === 0) return instant;
  return addWhole(instant, utcOffsetAt(instant, zone) * SECOND);
}

export function fromLocal(local: Int8, zone: Zone): Int8 {
  if (zone.fixedOffset === 0) return local;
  return addWhole(
    local,
    0 - (zone.fixedOffset ?? offsetAtLocal(zone, wholeSeconds(local))) * SECOND,
  );
}
