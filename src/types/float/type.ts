/**
 * `real` and `double precision`, both held as JavaScript numbers. text.ts reads and prints them,
 * arithmetic.ts checks for overflow, and elementary.ts and special-functions.ts compute functions
 * such as `exp` in double width (wide.ts), to match PostgreSQL's digits.
 */
import type { Environment } from '../environment.js';
import { TYPE } from '../oids.js';
import { identityKey } from '../ordering.js';
import type { Type } from '../type.js';
import { formatFloat4, formatFloat8, parseFloat4, parseFloat8 } from './text.js';

/** NaN equals itself and sorts last. */
export function compareFloats(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function extraDigits(env: Environment): number {
  return Number(env.setting('extra_float_digits'));
}

// A Map already takes all NaNs as one key, and both zeros as another.
const FLOAT = { kind: 'base', category: 'N', compare: compareFloats, key: identityKey } as const;

export const FLOAT_TYPES: readonly Type<number>[] = [
  {
    ...FLOAT,
    oid: TYPE.float4,
    name: 'float4',
    array: 1021,
    length: 4,
    parse: parseFloat4,
    format: (value, env) => formatFloat4(value, extraDigits(env)),
  },
  {
    ...FLOAT,
    oid: TYPE.float8,
    name: 'float8',
    array: 1022,
    length: 8,
    preferred: true,
    parse: parseFloat8,
    format: (value, env) => formatFloat8(value, extraDigits(env)),
  },
];
