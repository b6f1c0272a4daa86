import type { Native } from '../../catalog/native.js';
import { joinTexts, requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { charactersBefore, charactersOf } from '../../types/characters.js';
import { invalidParameter } from '../../types/data-errors.js';
import { ArrayValue } from '../../types/value.js';
import { fn, generic, indexed, operator, type Family } from '../declare.js';
import { finderOf, findExactly, requireDeterministic, type Finder } from './collation.js';
import { BY_PREFIX } from './prefixes.js';

/** A growing list is copied now and then, to one half as long again. */
const BYTES_PER_PIECE = 12;

function notePiece(pieces: readonly string[]): void {
  pace();
  if (pieces.length % 0x10000 === 0xffff) requireMemory(pieces.length * BYTES_PER_PIECE);
}

/** JavaScript's own `split` has a fixed cost that dominates on short texts. */
function splitExactly(text: string, delimiter: string): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, from)) {
    notePiece(pieces);
    pieces.push(text.slice(from, at));
    from = at + delimiter.length;
  }
  pieces.push(text.slice(from));
  return pieces;
}

function split(find: Finder, text: string, delimiter: string): string[] {
  if (delimiter === '') return [text];
  if (find === findExactly) return splitExactly(text, delimiter);
  const pieces: string[] = [];
  let from = 0;
  for (let found = find(text, delimiter, 0); found; found = find(text, delimiter, from)) {
    notePiece(pieces);
    pieces.push(text.slice(from, found.start));
    from = found.end;
  }
  return [...pieces, text.slice(from)];
}

function findPosition(find: Finder, text: string, sought: string): number {
  const start = sought === '' ? 0 : find(text, sought, 0)?.start;
  return start === undefined ? 0 : charactersBefore(text, start) + 1;
}

function replace(find: Finder, text: string, sought: string, replacement: string): string {
  if (find === findExactly && !text.includes(sought)) return text;
  return joinTexts(split(find, text, sought), replacement);
}

/** Reads no further than the field, which counts from 1. */
function exactField(text: string, delimiter: string, field: number): string {
  let from = 0;
  for (let passed = 1; passed < field; passed++) {
    const at = text.indexOf(delimiter, from);
    if (at < 0) return '';
    from = at + delimiter.length;
  }
  const end = text.indexOf(delimiter, from);
  return text.slice(from, end < 0 ? text.length : end);
}

function splitPart(find: Finder, text: string, delimiter: string, field: number): string {
  if (field === 0) throw invalidParameter('field position must not be zero');
  if (find === findExactly && field > 0 && delimiter !== '')
    return exactField(text, delimiter, field);
  return split(find, text, delimiter).at(field > 0 ? field - 1 : field) ?? '';
}

function toFields(
  find: Finder,
  text: string | null,
  delimiter: string | null,
  nullText: string | null = null,
): (string | null)[] {
  if (!text) return [];
  const fields = delimiter === null ? charactersOf(text) : split(find, text, delimiter);
  if (nullText === null) return fields;
  return fields.map((field) => (isWholly(find, field, nullText) ? null : field));
}

/** Whether `text` equals `sought`, under the collation that `find` goes by. */
function isWholly(find: Finder, text: string, sought: string): boolean {
  if (find === findExactly || sought === '') return text === sought;
  const found = find(text, sought, 0);
  return found?.start === 0 && found.end === text.length;
}

function toArray(
  find: Finder,
  text: string | null,
  delimiter: string | null,
  nullText?: string | null,
): ArrayValue | null {
  return text === null ? null : ArrayValue.of(toFields(find, text, delimiter, nullText));
}

function searching(run: (find: Finder, ...args: never[]) => unknown): Native {
  return generic((call) => run.bind(undefined, finderOf(call)));
}

export const textSearching: Family = () => [
  fn('position(text, text) int4', searching(findPosition)),
  fn('strpos(text, text) int4', searching(findPosition)),
  fn('replace(text, text, text) text', searching(replace)),
  fn('split_part(text, text, int4) text', searching(splitPart)),
  ['text, text', 'text, text, text'].map((parameters) => [
    fn(`string_to_array(${parameters}) _text nonstrict`, searching(toArray)),
    fn(`string_to_table(${parameters}) setof text nonstrict`, searching(toFields)),
  ]),
  operator(
    '^@',
    'starts_with(text, text) bool',
    indexed(
      generic((call) => (text: string, prefix: string) => {
        requireDeterministic(call, 'substring searches');
        return text.startsWith(prefix);
      }),
      [BY_PREFIX],
    ),
  ),
];
