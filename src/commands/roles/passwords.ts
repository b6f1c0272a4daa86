import { hmac } from '@noble/hashes/hmac';
import { md5 } from '@noble/hashes/legacy';
import { pbkdf2 } from '@noble/hashes/pbkdf2';
import { sha256 } from '@noble/hashes/sha2';
import { randomBytes } from '@noble/hashes/utils';
import { notice, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { arrayFromBytes, bytesFromArray, encodeHex, utf8Bytes } from '../../types/bytea.js';
import { notify } from '../notices.js';

const MD5_FORM = /^md5[\da-f]{32}$/;
const SCRAM_FORM = /^SCRAM-SHA-256\$(\d+):([\w+/]+=*)\$[\w+/]{43}=:[\w+/]{43}=$/;
const SALT_BYTES = 16;
const MAX_STORED_BYTES = 512;

const bytesOf = (text: string): Uint8Array => arrayFromBytes(utf8Bytes(text));
const base64 = (bytes: Uint8Array): string => btoa(bytesFromArray(bytes));

function md5Secret(password: string, role: string): string {
  return `md5${encodeHex(bytesFromArray(md5(bytesOf(password + role))))}`;
}

/** A SCRAM secret, in the form of RFC 5803. */
function scramSecret(password: string, salt: Uint8Array, iterations: number): string {
  const salted = pbkdf2(sha256, bytesOf(password.normalize('NFKC')), salt, { c: iterations });
  const [client, server] = ['Client Key', 'Server Key'].map((label) =>
    hmac(sha256, salted, bytesOf(label)),
  );
  return `SCRAM-SHA-256$${iterations}:${base64(salt)}$${base64(sha256(client))}:${base64(server)}`;
}

export function isMd5Secret(secret: string | undefined): boolean {
  return MD5_FORM.test(secret ?? '');
}

/** A password that is already hashed is kept as it is. */
function secretFor(cx: ExecutionContext, password: string, role: string): string {
  if (isMd5Secret(password) || SCRAM_FORM.test(password)) return password;
  if (cx.setting('password_encryption') === 'md5') return md5Secret(password, role);
  return scramSecret(password, randomBytes(SALT_BYTES), Number(cx.setting('scram_iterations')));
}

/** The secret to store for a password, or `undefined` if the password is empty. */
export function storedPassword(
  cx: ExecutionContext,
  password: string,
  role: string,
): string | undefined {
  if (password === '' || password === md5Secret('', role)) {
    notify(cx, 'empty string is not a valid password, clearing password');
    return undefined;
  }
  const secret = secretFor(cx, password, role);
  if (secret.length > MAX_STORED_BYTES) {
    throw sqlError('program_limit_exceeded', 'encrypted password is too long', {
      detail: `Encrypted passwords must be no longer than ${MAX_STORED_BYTES} bytes.`,
    });
  }
  if (isMd5Secret(secret) && cx.setting('md5_password_warnings') === 'on') {
    const detail =
      'MD5 password support is deprecated and will be removed in a future release of PostgreSQL.';
    const hint =
      'Refer to the PostgreSQL documentation for details about migrating to another password type.';
    cx.report(
      notice(
        'WARNING',
        'setting an MD5-encrypted password',
        { detail, hint },
        'deprecated_feature',
      ),
    );
  }
  return secret;
}
