import { invalidSyntax } from './data-errors.js';
import { TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import { PLAIN_STRING } from './text.js';
import type { Type } from './type.js';

/** A uuid is held as it prints. This takes its 32 lower-case digits. */
export function uuidFromHex(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20, 32)}`;
}

function parseUuid(text: string): string {
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!/^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i.test(bare)) throw invalidSyntax('uuid', text);
  return uuidFromHex(bare.replaceAll('-', '').toLowerCase());
}

export const UUID_TYPE: Type<string> = {
  ...PLAIN_STRING,
  oid: TYPE.uuid,
  name: 'uuid',
  array: 2951,
  category: 'U',
  length: 16,
  parse: parseUuid,
  compare: compareNatively,
  key: identityKey,
  primitive: true,
};
