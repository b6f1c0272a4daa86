// In the bundles, this file and its library are evaluated on the first call.
import { md5 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2';
import { arrayFromBytes, bytesFromArray, encodeHex, type Bytes } from '../../types/bytea.js';

/** Making a hasher costs more than hashing a short text, so one hasher is reset for each call. */
const UNUSED_MD5 = md5.create();
const MD5 = md5.create();
const MD5_DIGEST = new Uint8Array(md5.outputLen);

export function md5Hex(bytes: Bytes): string {
  UNUSED_MD5._cloneInto(MD5).update(arrayFromBytes(bytes)).digestInto(MD5_DIGEST);
  return encodeHex(bytesFromArray(MD5_DIGEST));
}

const SHA2 = { 224: sha224, 256: sha256, 384: sha384, 512: sha512 };

export function sha2(bits: keyof typeof SHA2, bytes: Bytes): Bytes {
  return bytesFromArray(SHA2[bits](arrayFromBytes(bytes)));
}
