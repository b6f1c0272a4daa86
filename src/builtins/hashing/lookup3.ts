import type { Bytes } from '../../types/bytea.js';
import type { Int8 } from '../../types/value.js';

// Bob Jenkins's lookup3, with PostgreSQL's starting state. People use its values as advisory lock
// keys and for sharding.

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(state: Int32Array): void {
  MIX_ROTATIONS.forEach((bits, round) => {
    const previous = (round + 2) % 3;
    state[round % 3] = (state[round % 3] - state[previous]) ^ rotate(state[previous], bits);
    state[previous] += state[(round + 1) % 3];
  });
}

/** Gives the high and low words of a 64-bit hash. With no seed, the low word is the 32-bit hash. */
export function hashBytes(bytes: Bytes, seed: Int8): [number, number] {
  const state = new Int32Array(3).fill(0x9e3779b9 + bytes.length + 3923095);
  if (seed !== 0) {
    state[0] += Number(BigInt(seed) >> 32n);
    state[1] += Number(BigInt.asIntN(32, BigInt(seed)));
    mix(state);
  }
  const tailStart = bytes.length - (bytes.length % 12);
  for (let i = 0; i < bytes.length; i++) {
    // The tail leaves the lowest byte of the third word alone.
    const place = (i % 12) + (i >= tailStart + 8 ? 1 : 0);
    state[place >> 2] += bytes.charCodeAt(i) << (8 * (place & 3));
    if (i % 12 === 11) mix(state);
  }
  FINAL_ROTATIONS.forEach((bits, round) => {
    const target = (round + 2) % 3;
    const source = state[(round + 1) % 3];
    state[target] = (state[target] ^ source) - rotate(source, bits);
  });
  return [state[1], state[2]];
}
