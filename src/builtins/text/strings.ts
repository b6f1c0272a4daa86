import { BYTES_PER_CHARACTER, requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { sqlError } from '../../errors/sql-error.js';
import { byteLength } from '../../syntax/positions.js';
import { characterLength, isAscii, isNarrow, sliceCharacters } from '../../types/characters.js';
import { invalidParameter } from '../../types/data-errors.js';
import { checkedInt4 } from '../../types/integer.js';
import { withoutPadding } from '../../types/text.js';
import { fn, generic, type Family } from '../declare.js';
import { caseRulesOf } from './case-rules.js';
import { reverse, substringFunctions, trimFunctions } from './slicing.js';

/** The most bytes that a value can hold. */
const MAX_BYTES = 0x3fffffff - 4;

function requireAllocatable(bytes: number): void {
  if (bytes > MAX_BYTES) throw sqlError('program_limit_exceeded', 'requested length too large');
}

function octetLength(text: string): number {
  return isAscii(text) ? text.length : byteLength(text);
}

function left(text: string, count: number): string {
  if (count >= text.length) return text;
  return sliceCharacters(text, 0, count >= 0 ? count : Math.max(characterLength(text) + count, 0));
}

function right(text: string, count: number): string {
  // The most negative integer has no negation, and PostgreSQL then keeps everything.
  return sliceCharacters(
    text,
    Math.max(count >= 0 ? characterLength(text) - count : -count | 0, 0),
  );
}

function paddingOf(fill: string, length: number): string {
  if (fill.length === 1) return fill.repeat(length);
  const fillLength = characterLength(fill);
  return (
    fill.repeat(Math.floor(length / fillLength)) + sliceCharacters(fill, 0, length % fillLength)
  );
}

function pad(atStart: boolean): (text: string, length: number, fill?: string) => string {
  return (text, length, fill = ' ') => {
    const missing = length - characterLength(text);
    if (missing <= 0 || fill === '') return sliceCharacters(text, 0, Math.max(length, 0));
    requireAllocatable(4 * length);
    requireMemory(Math.max(length, 0) * BYTES_PER_CHARACTER);
    const padding = paddingOf(fill, missing);
    return atStart ? padding + text : text + padding;
  };
}

function repeat(text: string, count: number): string {
  requireAllocatable(octetLength(text) * count);
  requireMemory(octetLength(text) * Math.max(count, 0));
  return text.repeat(Math.max(count, 0));
}

/** Copies what lies between the replaced characters in whole runs. */
function translateNarrow(text: string, from: string, to: string): string {
  let result = '';
  let copied = 0;
  for (let i = 0; i < text.length; i++) {
    const index = from.indexOf(text[i]);
    if (index < 0) continue;
    result += text.slice(copied, i) + to.charAt(index);
    copied = i + 1;
  }
  return result + text.slice(copied);
}

export function translate(text: string, from: string, to: string): string {
  if (isNarrow(from) && isNarrow(to)) return translateNarrow(text, from, to);
  const sources = Array.from(from);
  const targets = Array.from(to);
  let result = '';
  for (const character of text) {
    pace(sources.length);
    const index = sources.indexOf(character);
    result += index < 0 ? character : (targets[index] ?? '');
  }
  return result;
}

function chr(point: number): string {
  if (point < 0) throw invalidParameter('character number must be positive');
  if (point === 0) throw sqlError('program_limit_exceeded', 'null character not permitted');
  if (point > 0x10ffff)
    throw sqlError(
      'program_limit_exceeded',
      `requested character too large for encoding: ${point}`,
    );
  if (point >= 0xd800 && point <= 0xdfff)
    throw sqlError(
      'program_limit_exceeded',
      `requested character not valid for encoding: ${point}`,
    );
  return String.fromCodePoint(point);
}

export const strings: Family = () => [
  ['length', 'char_length', 'character_length'].map((name) => [
    fn(`${name}(text) int4`, characterLength),
    fn(`${name}(bpchar) int4`, (text: string) => characterLength(withoutPadding(text))),
  ]),
  fn('textlen(text) int4', characterLength),
  fn('octet_length(text) int4', octetLength),
  fn('octet_length(bpchar) int4', octetLength),
  fn('bit_length(text) int4', (text: string) => checkedInt4(8 * octetLength(text))),

  substringFunctions('text', ['substr', 'substring']),
  trimFunctions('text', 'text'),
  trimFunctions('text, text', 'text'),
  fn('left(text, int4) text', left),
  fn('right(text, int4) text', right),
  ['text, int4', 'text, int4, text'].map((parameters) => [
    fn(`lpad(${parameters}) text`, pad(true)),
    fn(`rpad(${parameters}) text`, pad(false)),
  ]),
  fn('repeat(text, int4) text', repeat),
  fn('reverse(text) text', reverse),
  fn('translate(text, text, text) text', translate),
  fn('ascii(text) int4', (text: string) => text.codePointAt(0) ?? 0),
  fn('chr(int4) text', chr),

  fn(
    'lower(text) text',
    generic((call) => caseRulesOf(call).lower),
  ),
  fn(
    'upper(text) text',
    generic((call) => caseRulesOf(call).upper),
  ),
  fn(
    'casefold(text) text',
    generic((call) => caseRulesOf(call).fold),
  ),
  fn(
    'initcap(text) text',
    generic((call) => caseRulesOf(call).capitalize),
  ),
];
