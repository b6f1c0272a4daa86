import { notice, sqlError, type Notice } from '../errors/sql-error.js';
import { byteLength, placeError, positionAtOffset } from './positions.js';
import { Scanner } from './scanner.js';

/** The part of a connection that decides what a backslash means between plain quotes. */
export interface StringSettings {
  setting(name: string): string;
  report(notice: Notice): void;
}

export function backslashesEscape(settings: StringSettings): boolean {
  return settings.setting('standard_conforming_strings') === 'off';
}

/**
 * Where each plain string with a backslash starts, and the character after the first backslash in
 * it.
 */
function escapedStrings(source: string): { start: number; escaped: string }[] {
  const scanner = new Scanner(source, 0, true);
  const strings = [];
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    const { start, end } = token;
    const escaped =
      source[start] === "'" ? /\\([^])/.exec(source.slice(start, end))?.[1] : undefined;
    if (escaped !== undefined) strings.push({ start, escaped });
  }
  return strings;
}

function refuseUnicodeEscapes(source: string): void {
  if (!/u&'/i.test(source)) return;
  const scanner = new Scanner(source, 0, true);
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    if (source.slice(token.start, token.start + 3).toLowerCase() !== "u&'") continue;
    throw sqlError('feature_not_supported', 'unsafe use of string constant with Unicode escapes', {
      detail:
        'String constants with Unicode escapes cannot be used when "standard_conforming_strings" is off.',
      position: positionAtOffset(source, token.start),
    });
  }
}

/** With `backslash_quote` off, a quote inside a string must be doubled rather than escaped. */
export function refuseEscapedQuotes(settings: StringSettings, source: string): void {
  if (!source.includes("\\'") || settings.setting('backslash_quote') !== 'off') return;
  const escapesAlways = backslashesEscape(settings);
  const scanner = new Scanner(source, 0, escapesAlways);
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    const text = source.slice(token.start, token.end);
    const hasEscapes = /^e'/i.test(text) || (escapesAlways && text[0] === "'");
    if (!hasEscapes || !text.match(/\\[^]/g)?.includes("\\'")) continue;
    throw sqlError('nonstandard_use_of_escape_character', "unsafe use of \\' in a string literal", {
      hint: "Use '' to write quotes in strings. \\' is insecure in client-only encodings.",
      location: byteLength(source.slice(0, token.start)),
    });
  }
}

/** By escaped character: what the warning calls the escape, and its hint. */
const ESCAPE_WARNINGS = new Map([
  ["'", ["\\'", "Use '' to write quotes in strings, or use the escape string syntax (E'...')."]],
  ['\\', ['\\\\', "Use the escape string syntax for backslashes, e.g., E'\\\\'."]],
]);
const OTHER_ESCAPE_WARNING = [
  'escape',
  "Use the escape string syntax for escapes, e.g., E'\\r\\n'.",
];

export function warnOfEscapes(settings: StringSettings, source: string): void {
  if (!backslashesEscape(settings) || settings.setting('escape_string_warning') !== 'on') return;
  for (const { escaped } of escapedStrings(source)) {
    const [use, hint] = ESCAPE_WARNINGS.get(escaped) ?? OTHER_ESCAPE_WARNING;
    settings.report(
      notice(
        'WARNING',
        `nonstandard use of ${use} in a string literal`,
        { hint },
        'nonstandard_use_of_escape_character',
      ),
    );
  }
}

/** Puts an E before each plain string that has a backslash. */
export function withEscapePrefixes(source: string): string {
  return escapedStrings(source).reduceRight((text, { start }) => {
    const prefix = /\w/.test(text[start - 1] ?? '') ? ' E' : 'E';
    return text.slice(0, start) + prefix + text.slice(start);
  }, source);
}

/**
 * The parser always works as if `standard_conforming_strings` were on. When the setting is off,
 * this rewrites `source` so that the parser reads it as the connection means it.
 */
export function withStandardStrings(settings: StringSettings, source: string): string {
  if (!/\\|u&'/i.test(source)) return source;
  try {
    refuseEscapedQuotes(settings, source);
  } catch (error) {
    throw placeError(error, source, 'client');
  }
  if (!backslashesEscape(settings)) return source;
  refuseUnicodeEscapes(source);
  if (!source.includes('\\')) return source;
  warnOfEscapes(settings, source);
  return withEscapePrefixes(source);
}
