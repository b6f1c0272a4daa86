import type { Context } from '../../builtins/context.js';
import { contextual, fn, type ExtensionDeclaration } from '../../builtins/declare.js';
import { randomBytes } from '../../builtins/numbers/random.js';
import {
  RANDOM_UUID,
  SINCE_GREGORIAN_EPOCH,
  stampedUuid,
  UuidClock,
} from '../../builtins/uuids.js';
import { encodeHex } from '../../types/bytea.js';
import { uuidFromHex } from '../../types/uuid.js';
import { nameBased } from './name-based.js';

const NAMESPACES = { dns: 0, url: 1, oid: 2, x500: 4 };

/** With no network card to name, the node is random and marked as a local multicast address. */
function timeBased(cx: Context): string {
  const now = cx.state(UuidClock).advance(BigInt(cx.clockTime()));
  const ticks = ((now + SINCE_GREGORIAN_EPOCH) * 10n).toString(16).padStart(16, '0');
  const random = encodeHex(randomBytes(cx, 8));
  return stampedUuid(
    `${ticks.slice(8)}${ticks.slice(4, 8)}${ticks.slice(0, 4)}${random.slice(0, 5)}3${random.slice(6)}`,
    1,
  );
}

const EXTENSION: ExtensionDeclaration = {
  version: '1.1',
  comment: 'generate universally unique identifiers (UUIDs)',
  family: () => [
    fn('uuid_nil() uuid', () => uuidFromHex('0'.repeat(32))),
    Object.entries(NAMESPACES).map(([name, digit]) =>
      fn(`uuid_ns_${name}() uuid`, () => `6ba7b81${digit}-9dad-11d1-80b4-00c04fd430c8`),
    ),
    fn('uuid_generate_v1() uuid volatile', contextual(timeBased)),
    fn('uuid_generate_v1mc() uuid volatile', contextual(timeBased)),
    fn('uuid_generate_v3(namespace uuid, name text) uuid', nameBased(3)),
    fn('uuid_generate_v4() uuid volatile', RANDOM_UUID),
    fn('uuid_generate_v5(namespace uuid, name text) uuid', nameBased(5)),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}
