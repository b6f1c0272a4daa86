import { hmac } from '@noble/hashes/hmac';
import { md5, ripemd160, sha1 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2';
import { sha3_224, sha3_256, sha3_384, sha3_512 } from '@noble/hashes/sha3';
import type { CHash } from '@noble/hashes/utils';
import type { Context } from '../../builtins/context.js';
import {
  contextual,
  fn,
  type Declarations,
  type ExtensionDeclaration,
} from '../../builtins/declare.js';
import { randomBytes } from '../../builtins/numbers/random.js';
import { RANDOM_UUID } from '../../builtins/uuids.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import { arrayFromBytes, bytesFromArray, utf8Bytes, type Bytes } from '../../types/bytea.js';
import { invalidParameter } from '../../types/data-errors.js';
import { passwordHashing } from './password-hashing.js';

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

function hashing(type: string, toBytes: (value: string) => Bytes): Declarations {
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

function generateRandomBytes(cx: Context, count: number): Bytes {
  if (count < 1 || count > 1024)
    throw sqlError('external_routine_invocation_exception', 'Length not in range');
  return randomBytes(cx, count);
}

/** Declared so that calling one says what is missing. */
function refused(signatures: readonly string[]): Declarations {
  return signatures.map((signature) =>
    fn(signature, () => {
      throw unsupported(`pgcrypto function ${signature.slice(0, signature.indexOf('('))}`);
    }),
  );
}

function encryptionSignatures(): string[] {
  return [
    ...['encrypt', 'decrypt'].flatMap((name) => [
      `${name}(bytea, bytea, text) bytea`,
      `${name}_iv(bytea, bytea, bytea, text) bytea`,
    ]),
    ...['', ', text'].flatMap((options) => [
      `pgp_sym_encrypt(text, text${options}) bytea volatile`,
      `pgp_sym_encrypt_bytea(bytea, text${options}) bytea volatile`,
      `pgp_pub_encrypt(text, bytea${options}) bytea volatile`,
      `pgp_pub_encrypt_bytea(bytea, bytea${options}) bytea volatile`,
      `pgp_sym_decrypt(bytea, text${options}) text`,
      `pgp_sym_decrypt_bytea(bytea, text${options}) bytea`,
    ]),
    ...['', ', text', ', text, text'].flatMap((options) => [
      `pgp_pub_decrypt(bytea, bytea${options}) text`,
      `pgp_pub_decrypt_bytea(bytea, bytea${options}) bytea`,
    ]),
    'pgp_key_id(bytea) text',
    'armor(bytea) text',
    'armor(bytea, _text, _text) text',
    'dearmor(text) bytea',
    'pgp_armor_headers(text, out key text, out value text) setof record',
  ];
}

export const PGCRYPTO: ExtensionDeclaration = {
  name: 'pgcrypto',
  version: '1.4',
  comment: 'cryptographic functions',
  types: [],
  family: () => [
    hashing('text', utf8Bytes),
    hashing('bytea', (bytes) => bytes),
    fn('gen_random_bytes(int4) bytea volatile', contextual(generateRandomBytes)),
    fn('gen_random_uuid() uuid volatile', RANDOM_UUID),
    fn('fips_mode() bool volatile', () => false),
    passwordHashing(),
    refused(encryptionSignatures()),
  ],
};
