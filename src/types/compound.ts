import { BYTES_PER_CHARACTER, requireMemory } from '../errors/memory.js';
import { isSpace } from './ascii.js';
import type { Comparator, HashKey, Type } from './type.js';
import type { Value } from './value.js';

export function skipSpaces(text: string, at: number): number {
  while (isSpace(text.charCodeAt(at))) at++;
  return at;
}

/** Inside arrays and records, nulls equal each other and sort last. */
export function compareParts(compare: Comparator, a: Value, b: Value): number {
  if (a === null) return b === null ? 0 : 1;
  return b === null ? -1 : compare(a, b);
}

/** One part of a compound key. Keys made by joining these differ whenever any part does. */
export function keyPart(key: NonNullable<Type['key']>, value: Value): string {
  if (value === null) return ',';
  const part: HashKey = key(value);
  return typeof part === 'string' ? `${part.length}:${part}` : `${part},`;
}

/**
 * Reads a field of a record or a bound of a range, up to an unquoted character among `stops`.
 * Returns `undefined` if the text ends first.
 */
export function readQuotable(
  text: string,
  start: number,
  stops: string,
): { value: string; end: number } | undefined {
  let value = '';
  let quoted = false;
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (!quoted && stops.includes(char)) return { value, end: at };
    if (char === '\\') value += text.charAt(++at);
    else if (char !== '"') value += char;
    else if (quoted && text[at + 1] === '"') value += text[++at];
    else quoted = !quoted;
  }
  return undefined;
}

/** The reverse of `readQuotable`. */
export function writeQuotable(text: string, special: RegExp): string {
  return text === '' || special.test(text) ? `"${escaped(text, '$&$&')}"` : text;
}

/** V8 lists all the matches before it builds the result. */
const BYTES_PER_MATCH = 48;
const SHORT_TEXT = 2 ** 16;

/** Puts `replacement` for each quote and backslash. Nesting doubles their number at each level. */
export function escaped(text: string, replacement: string): string {
  requireMemory(text.length * BYTES_PER_CHARACTER);
  if (text.length > SHORT_TEXT) {
    let matches = 0;
    for (let i = 0; i < text.length; i++) if (text[i] === '"' || text[i] === '\\') matches++;
    requireMemory(matches * BYTES_PER_MATCH);
  }
  return text.replace(/["\\]/g, replacement);
}
