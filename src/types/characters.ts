import { requireMemory } from '../errors/memory.js';

// SQL counts characters and JavaScript counts UTF-16 units. They agree unless a string holds
// surrogates.

const SURROGATE = /[\ud800-\udfff]/;

// The last two strings that `isNarrow` found to be so. Loops ask about the same ones repeatedly.
let lastNarrow = '';
let previousNarrow = '';

/** Up to this length, a loop is faster than starting a regular expression. */
const FEW_UNITS = 8;

function isAllBelow(text: string, limit: number): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= limit) return false;
  return true;
}

/** Whether each character is one UTF-16 unit. */
export function isNarrow(text: string): boolean {
  if (text.length <= FEW_UNITS) return isAllBelow(text, 0xd800) || !SURROGATE.test(text);
  if (text === lastNarrow || text === previousNarrow) return true;
  if (SURROGATE.test(text)) return false;
  previousNarrow = lastNarrow;
  lastNarrow = text;
  return true;
}

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800;
}

export function characterLength(text: string): number {
  if (isNarrow(text)) return text.length;
  let length = text.length;
  for (let i = 0; i < text.length; i++) if (isHighSurrogate(text.charCodeAt(i))) length--;
  return length;
}

/** The offset that is `count` characters after the offset `from`, or the end of the text. */
export function advance(text: string, from: number, count: number): number {
  if (isNarrow(text)) return Math.min(from + count, text.length);
  let offset = from;
  for (let i = 0; i < count && offset < text.length; i++)
    offset += isHighSurrogate(text.charCodeAt(offset)) ? 2 : 1;
  return offset;
}

/** The number of characters before an offset. */
export function charactersBefore(text: string, offset: number): number {
  return isNarrow(text) ? offset : characterLength(text.slice(0, offset));
}

/** As `slice`, in characters, for positions that are not negative. */
export function sliceCharacters(text: string, start: number, end = text.length): string {
  if (isNarrow(text)) return text.slice(start, end);
  const from = advance(text, 0, start);
  return text.slice(from, advance(text, from, end - start));
}

/** Longer texts are not flattened: copying one on each append would take quadratic time. */
const LONGEST_FLATTENED = 256;
const ANYTHING = /^/;

/**
 * Makes V8 store a short text in one piece. It holds a concatenation as a tree of its parts until
 * something searches it, and a tree that is kept costs the garbage collector far more.
 */
export function flatten(text: string | null): void {
  if (text !== null && text.length <= LONGEST_FLATTENED) ANYTHING.test(text);
}

export function isAscii(text: string): boolean {
  return text.length <= FEW_UNITS ? isAllBelow(text, 0x80) : !/[\u0080-\uffff]/.test(text);
}

/** A slot, and a string of its own for a character beyond Latin-1. */
const BYTES_PER_LISTED_CHARACTER = 40;

export function charactersOf(text: string): string[] {
  requireMemory(text.length * BYTES_PER_LISTED_CHARACTER);
  return Array.from(text);
}
