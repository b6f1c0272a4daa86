import { sqlError } from '../../errors/sql-error.js';
import { isHighSurrogate } from '../../types/characters.js';
import { invalidParameter } from '../../types/data-errors.js';
import { fn, type Family } from '../declare.js';

function normalize(text: string, form: string): string {
  if (!/^NFK?[CD]$/i.test(form)) throw invalidParameter(`invalid normalization form: ${form}`);
  return text.normalize(form.toUpperCase());
}

function unistr(text: string): string {
  const brokenPair = (): never => {
    throw sqlError('syntax_error', 'invalid Unicode surrogate pair');
  };
  let result = '';
  let awaitsLowSurrogate = false;
  for (const [piece, digits] of text.matchAll(
    /\\\\|\\(u?[\da-fA-F]{4}|\+[\da-fA-F]{6}|U[\da-fA-F]{8})?|[^\\]+/g,
  )) {
    if (piece === '\\') {
      throw sqlError('syntax_error', 'invalid Unicode escape', {
        hint: 'Unicode escapes must be \\XXXX, \\+XXXXXX, \\uXXXX, or \\UXXXXXXXX.',
      });
    }
    if (digits === undefined) {
      if (awaitsLowSurrogate) brokenPair();
      result += piece === '\\\\' ? '\\' : piece;
      continue;
    }
    const point = parseInt(digits.replace(/^[uU+]/, ''), 16);
    if (point === 0 || point > 0x10ffff)
      throw invalidParameter(
        `invalid Unicode code point: ${point.toString(16).toUpperCase().padStart(4, '0')}`,
      );
    if (awaitsLowSurrogate !== (point >= 0xdc00 && point <= 0xdfff)) brokenPair();
    awaitsLowSurrogate = point <= 0xffff && isHighSurrogate(point);
    result += String.fromCodePoint(point);
  }
  return awaitsLowSurrogate ? brokenPair() : result;
}

export const unicode: Family = () => [
  fn('normalize(text, text = NFC) text', normalize),
  fn(
    'is_normalized(text, text = NFC) bool',
    (text: string, form: string) => normalize(text, form) === text,
  ),
  fn('unicode_assigned(text) bool', (text: string) => !/\p{Cn}/u.test(text)),
  fn('unicode_version() text', () => '16.0'),
  fn('unistr(text) text', unistr),
];
