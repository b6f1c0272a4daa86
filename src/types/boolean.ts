import { trimSpace } from './ascii.js';
import { invalidSyntax } from './data-errors.js';
import { TYPE } from './oids.js';
import { identityKey } from './ordering.js';
import type { Type } from './type.js';

/** Any unambiguous prefix of true, false, yes, no, on or off; or 1 or 0. */
export function readBoolean(text: string): boolean | undefined {
  if (/^(t|tr|tru|true|y|ye|yes|on|1)$/i.test(text)) return true;
  return /^(f|fa|fal|fals|false|n|no|of|off|0)$/i.test(text) ? false : undefined;
}

export const BOOLEAN_TYPE: Type<boolean> = {
  oid: TYPE.bool,
  name: 'bool',
  array: 1000,
  kind: 'base',
  category: 'B',
  preferred: true,
  length: 1,
  parse(text) {
    const value = readBoolean(trimSpace(text));
    if (value === undefined) throw invalidSyntax('boolean', text);
    return value;
  },
  format: (value) => (value ? 't' : 'f'),
  compare: (a, b) => Number(a) - Number(b),
  key: identityKey,
  primitive: true,
};
