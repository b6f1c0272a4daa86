import { utf8Bytes, type Bytes } from '../../types/bytea.js';
import { fn, type Family } from '../declare.js';
import { md5Hex, sha2 } from './cryptographic-hashes.js';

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
  ([224, 256, 384, 512] as const).map((bits) =>
    fn(`sha${bits}(bytea) bytea`, (bytes: Bytes) => sha2(bits, bytes)),
  ),
  fn('crc32(bytea) int8', cyclicCheck(0xedb88320)),
  fn('crc32c(bytea) int8', cyclicCheck(0x82f63b78)),
];
