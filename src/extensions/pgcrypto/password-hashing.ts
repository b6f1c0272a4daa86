import type { Context } from '../../builtins/context.js';
import { contextual, fn, type Declarations } from '../../builtins/declare.js';
import { randomBytes } from '../../builtins/numbers/random.js';
import { unsupported } from '../../errors/sql-error.js';
import { invalidParameter } from '../../types/data-errors.js';
import { bcrypt, encodeBcrypt } from './bcrypt.js';

const DEFAULT_COST = 6;
const SALT_BYTES = 16;

function isValidCost(cost: number): boolean {
  return cost >= 4 && cost <= 31;
}

/** A count of 0 asks for the default. */
function generateSalt(cx: Context, algorithm: string, count = 0): string {
  if (/^(x?des|md5|sha(256|512)crypt)$/i.test(algorithm))
    throw unsupported(`gen_salt algorithm ${algorithm}`);
  if (algorithm.toLowerCase() !== 'bf') throw invalidParameter('gen_salt: Unknown salt algorithm');
  const cost = count || DEFAULT_COST;
  if (!isValidCost(cost)) throw invalidParameter('gen_salt: Incorrect number of rounds');
  return `$2a$${`${cost}`.padStart(2, '0')}$${encodeBcrypt(randomBytes(cx, SALT_BYTES))}`;
}

function crypt(password: string, salt: string): string {
  if (salt.length >= 2 && !salt.startsWith('$2a$'))
    throw unsupported('crypt with an algorithm other than bf');
  const match = /^\$2a\$(\d\d)\$([./A-Za-z\d]{22})/.exec(salt);
  if (!match || !isValidCost(Number(match[1]))) throw invalidParameter('invalid salt');
  return `$2a$${match[1]}$${bcrypt(password, Number(match[1]), match[2])}`;
}

/** The part of pgcrypto that hashes passwords. */
export function passwordHashing(): Declarations {
  return [
    fn('crypt(text, text) text', crypt),
    fn('gen_salt(text) text volatile', contextual(generateSalt)),
    fn('gen_salt(text, int4) text volatile', contextual(generateSalt)),
  ];
}
