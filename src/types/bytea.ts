import { sqlError } from '../errors/sql-error.js';
import { isAscii } from './characters.js';
import { invalidParameter } from './data-errors.js';
import { TYPE } from './oids.js';
import { compareNatively, identityKey } from './ordering.js';
import type { Type } from './type.js';

/**
 * A bytea: a string with one character, from 0 to 255, for each byte. So it compares, hashes and
 * slices natively.
 */
export type Bytes = string;

const CHUNK = 8192;

export function bytesFromArray(array: Uint8Array): Bytes {
  // A small array is passed whole, because `subarray` would make V8 move it off the heap.
  if (array.length <= CHUNK) return Reflect.apply(String.fromCharCode, undefined, array);
  let bytes = '';
  for (let i = 0; i < array.length; i += CHUNK) {
    bytes += Reflect.apply(String.fromCharCode, undefined, array.subarray(i, i + CHUNK));
  }
  return bytes;
}

export function arrayFromBytes(bytes: Bytes): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let i = 0; i < bytes.length; i++) array[i] = bytes.charCodeAt(i);
  return array;
}

export function utf8Bytes(text: string): Bytes {
  return isAscii(text) ? text : bytesFromArray(new TextEncoder().encode(text));
}

const HEX_DIGITS = '0123456789abcdef';

export function encodeHex(bytes: Bytes): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = HEX_DIGITS.charCodeAt(bytes.charCodeAt(i) >> 4);
    digits[2 * i + 1] = HEX_DIGITS.charCodeAt(bytes.charCodeAt(i) & 15);
  }
  return bytesFromArray(digits);
}

function hexDigitAt(text: string, offset: number): number {
  const digit = parseInt(text[offset], 16);
  if (digit >= 0) return digit;
  const [character] = text.slice(offset);
  throw invalidParameter(`invalid hexadecimal digit: "${character}"`);
}

export function decodeHex(text: string): Bytes {
  const array = new Uint8Array(text.length >> 1);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    if (' \n\t\r'.includes(text[i])) continue;
    const high = hexDigitAt(text, i++);
    if (i === text.length) throw invalidParameter('invalid hexadecimal data: odd number of digits');
    array[length++] = high * 16 + hexDigitAt(text, i);
  }
  return bytesFromArray(array.subarray(0, length));
}

/** Writes the bytes that `special` matches as octal escapes, or doubled if they are backslashes. */
export function encodeEscapes(bytes: Bytes, special: RegExp): string {
  return bytes.replace(special, (byte) =>
    byte === '\\' ? '\\\\' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
}

export function decodeEscapes(text: string): Bytes {
  return utf8Bytes(text).replace(/\\(\\|[0-3][0-7][0-7])?/g, (_, escape?: string) => {
    if (!escape)
      throw sqlError('invalid_text_representation', 'invalid input syntax for type bytea');
    return escape === '\\' ? escape : String.fromCharCode(parseInt(escape, 8));
  });
}

export const BYTEA_TYPE: Type<Bytes> = {
  oid: TYPE.bytea,
  name: 'bytea',
  array: 1001,
  kind: 'base',
  category: 'U',
  length: -1,
  parse: (text) => (text.startsWith('\\x') ? decodeHex(text.slice(2)) : decodeEscapes(text)),
  format: (value, env) =>
    env.setting('bytea_output') === 'escape'
      ? encodeEscapes(value, /[^ -[\]-~]/g)
      : `\\x${encodeHex(value)}`,
  compare: compareNatively,
  key: identityKey,
  primitive: true,
};
