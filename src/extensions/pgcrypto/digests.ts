import { hmac } from '@noble/hashes/hmac';
import { md5, ripemd160, sha1 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2';
import { sha3_224, sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3';
import type { CHash } from '@noble/hashes/utils';
import { fn, type Declarations } from '../../builtins/declare.js';
import { arrayFromBytes, bytesFromArray, type Bytes } from '../../types/bytea.js';
import { invalidParameter } from '../../types/data-errors.js';

const HASHES: readonly (readonly [RegExp, CHash])[] = [
  [/^md5$/i, md5],
  [/^sha-?1$/i, sha1],
  [/^sha(2?-)?224$/i, sha224],
  [/^sha(2?-)?256$/i, sha256],
  [/^sha(2?-)?384$/i, sha384],
  [/^sha(2?-)?512$/i, sha512],
  [/^sha512-224$/i, sha512_224],
  [/^sha512-256$/i, sha512_256],
  [/^sha3-224$/i, sha3_224],
  [/^sha3-256$/i, sha3_256],
  [/^sha3-384$/i, sha3_384],
  [/^sha3-512$/i, sha3_512],
  [/^(ripemd|rmd)160$/i, ripemd160],
];

function hashNamed(name: string): CHash {
  const found = HASHES.find(([spelling]) => spelling.test(name));
  if (!found) throw invalidParameter(`Cannot use "${name}": No such hash algorithm`);
  return found[1];
}

/** `digest` and `hmac` for data of the given type. */
export function digests(type: string, toBytes: (value: string) => Bytes): Declarations {
  const toArray = (value: string): Uint8Array => arrayFromBytes(toBytes(value));
  return [
    fn(`digest(${type}, text) bytea`, (data: string, name: string) =>
      bytesFromArray(hashNamed(name)(toArray(data))),
    ),
    fn(`hmac(${type}, ${type}, text) bytea`, (data: string, key: string, name: string) =>
      bytesFromArray(hmac(hashNamed(name), toArray(key), toArray(data))),
    ),
  ];
}
