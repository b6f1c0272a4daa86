import { lowerPoint, upperPoint } from '../../types/letter-case.js';
import { pointAt } from './code-points.js';
import type { RegexOptions } from './options.js';
import { invalidPattern, type CharacterSet } from './tree.js';

const CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '[\\p{Alphabetic}0-9]'],
  ['alpha', '\\p{Alphabetic}'],
  ['ascii', '[\\0-\\x7f]'],
  ['blank', '[ \\t]'],
  ['cntrl', '\\p{Cc}'],
  ['digit', '[0-9]'],
  ['graph', '[^\\p{White_Space}\\p{Cc}\\p{Cn}]'],
  ['lower', '\\p{Lowercase}'],
  ['print', '[^\\p{Cc}\\p{Cn}\\p{Zl}\\p{Zp}]'],
  ['punct', '(?!\\p{Alphabetic})[\\p{P}\\p{S}]'],
  ['space', '\\p{White_Space}'],
  ['upper', '\\p{Uppercase}'],
  ['word', '[\\p{Alphabetic}0-9_]'],
  ['xdigit', '[0-9A-Fa-f]'],
]);

/** The classes that differ under an ICU collation. */
const ICU_CLASSES: ReadonlyMap<string, string> = new Map([
  ['alnum', '[\\p{L}\\p{Nd}]'],
  ['alpha', '\\p{L}'],
  ['digit', '\\p{Nd}'],
  ['graph', '[^\\p{Cc}\\p{Cf}\\p{Cn}\\p{Z}]'],
  ['lower', '\\p{Ll}'],
  ['print', '\\P{C}'],
  ['punct', '\\p{P}'],
  ['space', '[\\p{White_Space}\\x1c-\\x1f]'],
  ['upper', '\\p{Lu}'],
  ['word', '[\\p{L}\\p{Nd}_]'],
]);

export function namedClass(written: string, { ignoreCase, alphabet }: RegexOptions): CharacterSet {
  const name = ignoreCase && (written === 'lower' || written === 'upper') ? 'alpha' : written;
  const own = alphabet === 'icu' ? ICU_CLASSES.get(name) : undefined;
  const source = own ?? CLASSES.get(name) ?? invalidPattern('characterClass');
  const asciiOnly = alphabet === 'ascii';
  const pattern = new RegExp(source, 'u');
  const known: (boolean | undefined)[] = [];
  return (point) =>
    point < 0x80
      ? (known[point] ??= pattern.test(String.fromCharCode(point)))
      : !asciiOnly && pattern.test(String.fromCodePoint(point));
}

export function characterRange(
  first: number,
  last: number,
  { ignoreCase, alphabet }: RegexOptions,
): CharacterSet {
  const within: CharacterSet = (point) => point >= first && point <= last;
  if (!ignoreCase || (alphabet === 'ascii' && first >= 0x80)) return within;
  if (first === last) return (point) => point === lowerPoint(first) || point === upperPoint(first);
  const isOtherCase = (point: number, other: number): boolean =>
    within(other) && (lowerPoint(other) === point || upperPoint(other) === point);
  return (point) =>
    within(point) || isOtherCase(point, lowerPoint(point)) || isOtherCase(point, upperPoint(point));
}

/**
 * POSIX's names for ASCII characters, in order. `-` stands for a letter, and `/` separates
 * synonyms.
 */
const CHARACTER_NAMES = `NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab FF/form-feed
  CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US space
  exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis
  right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus zero one two three four
  five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign question-mark commercial-at
  - - - - - - - - - - - - - - - - - - - - - - - - - - left-square-bracket backslash/reverse-solidus
  right-square-bracket circumflex/circumflex-accent underscore/low-line grave-accent
  - - - - - - - - - - - - - - - - - - - - - - - - - - left-brace/left-curly-bracket vertical-line
  right-brace/right-curly-bracket tilde DEL`;

/** The character that `[.name.]` stands for. */
export function collatingElement(name: string): number {
  if (Array.from(name).length === 1) return pointAt(name, 0);
  const point = CHARACTER_NAMES.split(/\s+/).findIndex((names) => names.split('/').includes(name));
  return point < 0 ? invalidPattern('collatingElement') : point;
}
