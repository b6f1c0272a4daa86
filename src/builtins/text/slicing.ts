import type { InlineForm } from '../../catalog/native.js';
import { js } from '../../codegen/code.js';
import { sqlError } from '../../errors/sql-error.js';
import {
  characterLength,
  charactersBefore,
  charactersOf,
  isNarrow,
  sliceCharacters,
} from '../../types/characters.js';
import { checkedInt4 } from '../../types/integer.js';
import { fn, inlined, type Declarations } from '../declare.js';

// These functions serve bytea and bit strings too, whose characters are bytes and bits.

/** Up to this many characters can safely be spread as the arguments of a call. */
const SHORT_TEXT = 1024;
const SPACE = 0x20;

function negativeLength(): never {
  throw sqlError('substring_error', 'negative substring length not allowed');
}

export function substring(text: string, start: number, count: number): string {
  if (count < 0) negativeLength();
  return sliceCharacters(text, Math.max(start - 1, 0), Math.max(start - 1 + count, 0));
}

/**
 * Takes one character by indexing. The call site remembers the last text found to have no surrogate
 * pairs, so a loop over one text's characters scans it only once.
 */
const inlineSubstring: InlineForm = ([text, start, count], locals) => {
  const known = locals.add();
  const isKnownNarrow = js`(${text} === (${known} ??= '') || (${isNarrow}(${text}) && (${known} = ${text}, true)))`;
  return js`${count} === 1 && ${start} >= 1 && ${start} <= ${text}.length && ${isKnownNarrow}
    ? ${text}[${start} - 1] : ${substring}(${text}, ${start}, ${count})`;
};

function substringFrom(text: string, start: number): string {
  return sliceCharacters(text, Math.max(start - 1, 0));
}

function overlay(
  text: string,
  replacement: string,
  start: number,
  count = characterLength(replacement),
): string {
  if (start <= 0) negativeLength();
  return (
    sliceCharacters(text, 0, start - 1) +
    replacement +
    substringFrom(text, checkedInt4(start + count))
  );
}

export function position(text: string, sought: string): number {
  const offset = text.indexOf(sought);
  return offset <= 0 ? offset + 1 : charactersBefore(text, offset) + 1;
}

export function reverse(text: string): string {
  if (text.length > SHORT_TEXT || !isNarrow(text)) return Array.from(text).reverse().join('');
  const units = new Array<number>(text.length);
  for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(text.length - 1 - i);
  return String.fromCharCode(...units);
}

function trimSpaces(text: string, left: boolean, right: boolean): string {
  let start = 0;
  let end = text.length;
  while (left && start < end && text.charCodeAt(start) === SPACE) start++;
  while (right && start < end && text.charCodeAt(end - 1) === SPACE) end--;
  return text.slice(start, end);
}

export function trim(text: string, characters: string, left: boolean, right: boolean): string {
  if (characters === ' ') return trimSpaces(text, left, right);
  if (!isNarrow(characters)) {
    const all = charactersOf(text);
    const isKept = (character: string): boolean => !characters.includes(character);
    if (!all.some(isKept)) return '';
    const first = left ? all.findIndex(isKept) : 0;
    const end = right ? all.findLastIndex(isKept) + 1 : all.length;
    return all.slice(first, end).join('');
  }
  let start = 0;
  let end = text.length;
  while (left && start < end && characters.includes(text[start])) start++;
  while (right && start < end && characters.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

export function substringFunctions(type: string, names: readonly string[]): Declarations {
  return [
    names.map((name) => [
      fn(`${name}(${type}, int4) ${type}`, substringFrom),
      fn(`${name}(${type}, int4, int4) ${type}`, inlined(substring, inlineSubstring)),
    ]),
    fn(`overlay(${type}, ${type}, int4) ${type}`, overlay),
    fn(`overlay(${type}, ${type}, int4, int4) ${type}`, overlay),
  ];
}

/** `parameters` are the string and perhaps the characters to remove, which are otherwise spaces. */
export function trimFunctions(parameters: string, result: string): Declarations {
  return [
    fn(`ltrim(${parameters}) ${result}`, (text: string, characters = ' ') =>
      trim(text, characters, true, false),
    ),
    fn(`rtrim(${parameters}) ${result}`, (text: string, characters = ' ') =>
      trim(text, characters, false, true),
    ),
    fn(`btrim(${parameters}) ${result}`, (text: string, characters = ' ') =>
      trim(text, characters, true, true),
    ),
  ];
}
