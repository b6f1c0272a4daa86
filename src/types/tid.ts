import { invalidSyntax } from './data-errors.js';
import { WHOLE_NUMBER } from './integer.js';
import { TYPE } from './oids.js';
import type { Type } from './type.js';

/** A tid is the number `block * TIDS_PER_BLOCK + offset`. */
export const TIDS_PER_BLOCK = 65536;

function parseTid(text: string): number {
  const match = /^[^(),]*\(\s*([+-]?\d+),\s*(\+?\d+)\)/.exec(text);
  const block = Number(match?.[1]);
  const offset = Number(match?.[2]);
  if (!(block >= -(2 ** 31) && block < 2 ** 32 && offset < TIDS_PER_BLOCK))
    throw invalidSyntax('tid', text);
  return (block >>> 0) * TIDS_PER_BLOCK + offset;
}

export const TID_TYPE: Type<number> = {
  ...WHOLE_NUMBER,
  oid: TYPE.tid,
  name: 'tid',
  array: 1010,
  category: 'U',
  length: 6,
  parse: parseTid,
  format: (value) => `(${Math.floor(value / TIDS_PER_BLOCK)},${value % TIDS_PER_BLOCK})`,
};
