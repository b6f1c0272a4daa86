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
import { utf8Bytes, type Bytes } from '../../types/bytea.js';
import { digests } from './digests.js';
import { passwordHashing } from './password-hashing.js';

function generateRandomBytes(cx: Context, count: number): Bytes {
  if (count < 1 || count > 1024)
    throw sqlError('external_routine_invocation_exception', 'Length not in range');
  return randomBytes(cx, count);
}

/** Functions that are not implemented, declared so that calling one says so. */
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

const EXTENSION: ExtensionDeclaration = {
  version: '1.4',
  comment: 'cryptographic functions',
  family: () => [
    digests('text', utf8Bytes),
    digests('bytea', (bytes) => bytes),
    fn('gen_random_bytes(int4) bytea volatile', contextual(generateRandomBytes)),
    fn('gen_random_uuid() uuid volatile', RANDOM_UUID),
    fn('fips_mode() bool volatile', () => false),
    passwordHashing(),
    refused(encryptionSignatures()),
  ],
};

export function load(): ExtensionDeclaration {
  return EXTENSION;
}
