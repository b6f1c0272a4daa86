import { invalidSyntax } from './data-errors.js';
import { parseUnsigned, toInt8, WHOLE_NUMBER } from './integer.js';
import { TYPE } from './oids.js';
import type { Type } from './type.js';
import type { Int8 } from './value.js';

function parseLogPosition(text: string): Int8 {
  const match = /^([\da-f]{1,8})\/([\da-f]{1,8})$/i.exec(text);
  if (!match) throw invalidSyntax('pg_lsn', text);
  return toInt8(BigInt(`0x${match[1]}${match[2].padStart(8, '0')}`));
}

function formatLogPosition(value: Int8): string {
  const high = BigInt(value) >> 32n;
  const low = BigInt.asUintN(32, BigInt(value));
  return `${high.toString(16)}/${low.toString(16)}`.toUpperCase();
}

const COUNTER = { ...WHOLE_NUMBER, category: 'U' } as const;

/**
 * Transaction numbers, command numbers and log positions: unsigned, and canonical as an `Int8` is.
 */
export const COUNTER_TYPES: readonly Type<Int8>[] = [
  {
    ...COUNTER,
    oid: TYPE.xid,
    name: 'xid',
    array: 1011,
    length: 4,
    compare: undefined,
    parse: (text) => parseUnsigned(text, 'xid', 32),
  },
  {
    ...COUNTER,
    oid: TYPE.cid,
    name: 'cid',
    array: 1012,
    length: 4,
    compare: undefined,
    parse: (text) => parseUnsigned(text, 'cid', 32),
  },
  {
    ...COUNTER,
    oid: TYPE.xid8,
    name: 'xid8',
    array: 271,
    length: 8,
    parse: (text) => parseUnsigned(text, 'xid8', 64),
  },
  {
    ...COUNTER,
    oid: TYPE.pg_lsn,
    name: 'pg_lsn',
    array: 3221,
    length: 8,
    parse: parseLogPosition,
    format: formatLogPosition,
  },
];
