import { md5 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2';
import {
  arrayFromBytes,
  bytesFromArray,
  encodeHex,
  utf8Bytes,
  type Bytes,
} from '../../types/bytea.js';
import { fn, type Family } from '../declare.js';

/** Making a hasher costs more than hashing a short text, so one is reset for each. */
const [UNUSED_MD5, MD5] = [md5.create(), md5.create()];
const MD5_DIGEST = new Uint8Array(md5.outputLen);

function md5Hex(bytes: Bytes): string {
  UNUSED_MD5._cloneInto(MD5).update(arrayFromBytes(bytes)).digestInto(MD5_DIGEST);
  return encodeHex(bytesFromArray(MD5_DIGEST));
}

/** `polynomial` has its bits reversed. */
function cyclicCheck(polynomial: number): (bytes: Bytes) => number {
  return (bytes) => {
    let remainder = -1;
    for (let i = 0; i < bytes.length; i++) {
      remainder ^= bytes.charCodeAt(i);
      for (let bit = 0; bit < 8; bit++)
        remainder = (remainder >>> 1) ^ (polynomial & -(remainder & 1));
    }
    return ~remainder >>> 0;
  };
}

export const digests: Family = () => [
  fn('md5(bytea) text', md5Hex),
  fn('md5(text) text', (text: string) => md5Hex(utf8Bytes(text))),
  Object.entries({ sha224, sha256, sha384, sha512 }).map(([name, hash]) =>
    fn(`${name}(bytea) bytea`, (bytes: Bytes) => bytesFromArray(hash(arrayFromBytes(bytes)))),
  ),
  fn('crc32(bytea) int8', cyclicCheck(0xedb88320)),
  fn('crc32c(bytea) int8', cyclicCheck(0x82f63b78)),
];
