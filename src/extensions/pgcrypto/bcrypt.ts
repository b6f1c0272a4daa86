/**
 * bcrypt, after Provos and Mazières. It is written here because it is slow on purpose, and the
 * libraries' synchronous forms give a timeout no chance to stop them.
 */
import { pace } from '../../errors/pacing.js';
import { utf8Bytes } from '../../types/bytea.js';

const SUBKEYS = 18;
const BOX = 256;
const STATE_WORDS = SUBKEYS + 4 * BOX;
const PLAINTEXT = 'OrpheanBeholderScryDoubt';
const ENCRYPTIONS = 64;

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const ALPHABET = `./${BASE64.slice(0, -2)}`;

/** Bytes are strings here, as `bytea` is. */
export function encodeBcrypt(bytes: string): string {
  return Array.from(btoa(bytes), (symbol) => ALPHABET[BASE64.indexOf(symbol)] ?? '').join('');
}

function decodeBcrypt(text: string): string {
  return atob(Array.from(text, (symbol) => BASE64[ALPHABET.indexOf(symbol)]).join(''));
}

/** Blowfish starts from the fraction of pi, which Machin's formula gives. */
function wordsOfPi(): Int32Array {
  const spareBits = 32n;
  const one = 1n << (32n * BigInt(STATE_WORDS) + spareBits);
  const arccotangent = (x: bigint): bigint => {
    let sum = 0n;
    let power = one / x;
    for (let n = 1n; power !== 0n; n += 2n) {
      sum += power / n;
      power /= -x * x;
    }
    return sum;
  };
  const pi = (16n * arccotangent(5n) - 4n * arccotangent(239n)) >> spareBits;
  const digits = pi.toString(16).slice(1);
  return Int32Array.from({ length: STATE_WORDS }, (_, i) =>
    parseInt(digits.slice(8 * i, 8 * i + 8), 16),
  );
}

let initialState: Int32Array | undefined;

/** The first words of the bytes, repeated without end. */
function wordsOf(bytes: string, length: number): Int32Array {
  const words = new Int32Array(length);
  for (let i = 0; i < 4 * length; i++)
    words[i >> 2] = (words[i >> 2] << 8) | bytes.charCodeAt(i % bytes.length);
  return words;
}

function scramble(state: Int32Array, word: number): number {
  const sum = state[SUBKEYS + (word >>> 24)] + state[SUBKEYS + BOX + ((word >>> 16) & 0xff)];
  const mixed = sum ^ state[SUBKEYS + 2 * BOX + ((word >>> 8) & 0xff)];
  return (mixed + state[SUBKEYS + 3 * BOX + (word & 0xff)]) | 0;
}

/** Encrypts a block, and puts its two words at `at` in `output`. */
function encrypt(
  state: Int32Array,
  first: number,
  second: number,
  output: Int32Array,
  at: number,
): void {
  let left = first ^ state[0];
  let right = second;
  for (let round = 1; round < SUBKEYS - 1; round += 2) {
    right ^= scramble(state, left) ^ state[round];
    left ^= scramble(state, right) ^ state[round + 1];
  }
  output[at] = right ^ state[SUBKEYS - 1];
  output[at + 1] = left;
}

function expandKey(state: Int32Array, key: Int32Array, salt: Int32Array): void {
  for (let i = 0; i < SUBKEYS; i++) state[i] ^= key[i];
  encrypt(state, salt[0], salt[1], state, 0);
  for (let i = 2; i < STATE_WORDS; i += 2)
    encrypt(state, state[i - 2] ^ salt[i & 3], state[i - 1] ^ salt[(i + 1) & 3], state, i);
}

/** Gives the salt in its canonical spelling, followed by the hash. */
export function bcrypt(password: string, cost: number, encodedSalt: string): string {
  const saltBytes = decodeBcrypt(encodedSalt);
  const key = wordsOf(`${utf8Bytes(password.slice(0, 4 * SUBKEYS + 1))}\0`, SUBKEYS);
  const salt = wordsOf(saltBytes, SUBKEYS);
  const noSalt = new Int32Array(4);
  initialState ??= wordsOfPi();
  const state = initialState.slice();
  expandKey(state, key, salt);
  for (let round = 0; round < 2 ** cost; round++) {
    pace(STATE_WORDS);
    expandKey(state, key, noSalt);
    expandKey(state, salt, noSalt);
  }
  const text = wordsOf(PLAINTEXT, PLAINTEXT.length / 4);
  for (let i = 0; i < text.length; i += 2)
    for (let n = 0; n < ENCRYPTIONS; n++) encrypt(state, text[i], text[i + 1], text, i);
  const bytes = Array.from(text, (word) => [24, 16, 8, 0].map((bits) => (word >>> bits) & 0xff));
  // The format has always left out the last byte.
  return encodeBcrypt(saltBytes) + encodeBcrypt(String.fromCharCode(...bytes.flat().slice(0, -1)));
}
