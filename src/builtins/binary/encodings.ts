import {
  decodeEscapes,
  decodeHex,
  encodeEscapes,
  encodeHex,
  type Bytes,
} from '../../types/bytea.js';
import { invalidParameter } from '../../types/data-errors.js';
import { fn, type Family } from '../declare.js';

function encodeBase64(bytes: Bytes): string {
  return btoa(bytes).replace(/[^=]{76}/g, '$&\n');
}

/**
 * Unlike `atob`, this reads on after padding. From then on every group gives as few bytes as the
 * padded one did.
 */
function decodeBase64(text: string): Bytes {
  let bytes = '';
  let group = '';
  let groupBytes = 3;
  for (const symbol of text.replace(/[ \t\n\r]/g, '')) {
    if (symbol === '=' && groupBytes === 3) {
      if (group.length < 2) throw invalidParameter('unexpected "=" while decoding base64 sequence');
      groupBytes = group.length - 1;
    } else if (!/[A-Za-z\d+/=]/.test(symbol)) {
      throw invalidParameter(`invalid symbol "${symbol}" found while decoding base64 sequence`);
    }
    group += symbol === '=' ? 'A' : symbol;
    if (group.length === 4) {
      bytes += atob(group).slice(0, groupBytes);
      group = '';
    }
  }
  if (group === '') return bytes;
  throw invalidParameter('invalid base64 end sequence', {
    hint: 'Input data is missing padding, is truncated, or is otherwise corrupted.',
  });
}

function codecNamed(name: string): { encode(bytes: Bytes): string; decode(text: string): Bytes } {
  switch (name.toLowerCase()) {
    case 'hex':
      return { encode: encodeHex, decode: decodeHex };
    case 'base64':
      return { encode: encodeBase64, decode: decodeBase64 };
    case 'escape':
      return { encode: (bytes) => encodeEscapes(bytes, /[\0\\\x80-\xff]/g), decode: decodeEscapes };
    default:
      throw invalidParameter(`unrecognized encoding: "${name}"`);
  }
}

export const binaryEncodings: Family = () => [
  fn('encode(bytea, text) text', (bytes: Bytes, name: string) => codecNamed(name).encode(bytes)),
  fn('decode(text, text) bytea', (text: string, name: string) => codecNamed(name).decode(text)),
];
