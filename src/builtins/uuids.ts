import type { Native } from '../catalog/native.js';
import { sqlError } from '../errors/sql-error.js';
import { encodeHex } from '../types/bytea.js';
import { isInfinite } from '../types/datetime/calendar.js';
import type { Interval } from '../types/datetime/interval/interval.js';
import { addInterval } from '../types/datetime/timestamp.js';
import { sessionZone } from '../types/datetime/zones/lookup.js';
import { toInt8 } from '../types/integer.js';
import { uuidFromHex } from '../types/uuid.js';
import type { Int8 } from '../types/value.js';
import { comparisons } from './comparisons.js';
import type { Context } from './context.js';
import { contextual, fn, type Family } from './declare.js';
import { threeWayComparison } from './extremes.js';
import { randomBytes } from './numbers/random.js';

/** Microseconds to 2000, from 1970 and from the start of the Gregorian calendar. */
const SINCE_UNIX_EPOCH = 946_684_800_000_000n;
export const SINCE_GREGORIAN_EPOCH = 13_165_977_600_000_000n;

/** Sets the version and variant among 32 hexadecimal digits. */
export function stampedUuid(hex: string, version: number): string {
  const variant = '89ab'[parseInt(hex[16], 16) & 3];
  return uuidFromHex(`${hex.slice(0, 12)}${version}${hex.slice(13, 16)}${variant}${hex.slice(17)}`);
}

export const RANDOM_UUID: Native = contextual((cx) =>
  stampedUuid(encodeHex(randomBytes(cx, 16)), 4),
);

/** Keeps a connection's time-ordered UUIDs ascending when its clock has not moved. */
export class UuidClock {
  private last = 0n;

  advance(now: bigint): bigint {
    this.last = now > this.last ? now : this.last + 1n;
    return this.last;
  }
}

/** Milliseconds since 1970, then twelve bits of the fraction of a millisecond. */
function timeOrderedUuid(cx: Context, shift?: Interval): string {
  const now = cx.state(UuidClock).advance(BigInt(cx.clockTime()));
  const shifted = shift ? addInterval(toInt8(now), shift, sessionZone(cx)) : now;
  if (isInfinite(shifted)) throw sqlError('datetime_field_overflow', 'timestamp out of range');
  const time = BigInt(shifted) + SINCE_UNIX_EPOCH;
  const stamp = BigInt.asUintN(64, ((time / 1000n) << 16n) | (((time % 1000n) << 12n) / 1000n));
  return stampedUuid(stamp.toString(16).padStart(16, '0') + encodeHex(randomBytes(cx, 8)), 7);
}

function versionOf(uuid: string): number | null {
  return '89ab'.includes(uuid[19]) ? parseInt(uuid[14], 16) : null;
}

function timestampOf(uuid: string): Int8 | null {
  const [first, second, third] = uuid.split('-');
  const version = versionOf(uuid);
  if (version === 1)
    return toInt8(BigInt(`0x${third.slice(1)}${second}${first}`) / 10n - SINCE_GREGORIAN_EPOCH);
  return version === 7 ? toInt8(BigInt(`0x${first}${second}`) * 1000n - SINCE_UNIX_EPOCH) : null;
}

export const uuids: Family = () => [
  comparisons('uuid_', 'uuid', 'uuid', { nativeOrder: true }),
  threeWayComparison('uuid_cmp', 'uuid'),
  fn('gen_random_uuid() uuid volatile', RANDOM_UUID),
  fn('uuidv4() uuid volatile', RANDOM_UUID),
  fn('uuidv7() uuid volatile', contextual(timeOrderedUuid)),
  fn('uuidv7(shift interval) uuid volatile', contextual(timeOrderedUuid)),
  fn('uuid_extract_version(uuid) int2', versionOf),
  fn('uuid_extract_timestamp(uuid) timestamptz', timestampOf),
];
