/*
 * Open addressing, for `NumberMap`, `TextMap` and `TupleMap`. A slot is two numbers: a hash, and a positive
 * number for the entry, or 0 if the slot is free. At most half of the slots are taken.
 */

/** A typed array of up to 64 bytes is cheap to make, and many tables stay this small. */
const FIRST_CAPACITY = 8;

const DOUBLE = new Float64Array(1);
const DOUBLE_HALVES = new Int32Array(DOUBLE.buffer);

export function firstSlots(): Int32Array {
  return new Int32Array(2 * FIRST_CAPACITY);
}

/** A larger typed array is dear however small it is, so small tables grow in longer strides. */
export function grown(old: Int32Array): Int32Array {
  const slots = new Int32Array((old.length < 4096 ? 4 : 2) * old.length);
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let to = (old[from] << 1) & (slots.length - 1);
    while (slots[to + 1] !== 0) to = (to + 2) & (slots.length - 1);
    slots[to] = old[from];
    slots[to + 1] = old[from + 1];
  }
  return slots;
}

export function hashText(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

export function hashNumber(value: number): number {
  if ((value | 0) === value || value !== value) return value | 0;
  DOUBLE[0] = value;
  return mix(DOUBLE_HALVES[0], DOUBLE_HALVES[1]);
}

/**
 * Multiplying by 2³² over the golden ratio spreads a word upward, and the shift brings the high
 * bits back down.
 */
export function mix(hash: number, word: number): number {
  const spread = Math.imul(Math.imul(hash, 0x2545f491) + word, 0x9e3779b1);
  return spread ^ (spread >>> 15);
}
