import { sqlError } from '../../errors/sql-error.js';
import { byteLength } from '../../syntax/positions.js';
import { badFormat } from './line-reader.js';
import type { CopyFormat } from './options.js';

/** Null for the null marker, and undefined for the marker that asks for the column's default. */
export type CopyField = string | null | undefined;

const ESCAPED: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const ESCAPES = new Map(
  Object.entries(ESCAPED).map(([letter, character]) => [character, `\\${letter}`]),
);

export function splitFields(line: string, format: CopyFormat): CopyField[] {
  const { delimiter, nullMarker, defaultMarker, csv } = format;
  const special = csv ? format.quote : '\\';
  const fields: CopyField[] = [];
  let nextSpecial = line.indexOf(special);
  for (let start = 0; start <= line.length;) {
    let end = line.indexOf(delimiter, start);
    if (end < 0) end = line.length;
    const isPlain = nextSpecial < 0 || nextSpecial > end;
    if (!isPlain && csv) {
      end = readQuoted(line, start, format, fields);
    } else {
      if (!isPlain) end = endOfEscaped(line, nextSpecial, delimiter);
      const raw = line.slice(start, end);
      if (raw === nullMarker) fields.push(null);
      else if (raw === defaultMarker) fields.push(undefined);
      else fields.push(isPlain ? raw : unescaped(raw));
    }
    start = end + 1;
    if (!isPlain) nextSpecial = line.indexOf(special, start);
  }
  return fields;
}

function endOfEscaped(line: string, from: number, delimiter: string): number {
  let end = from;
  while (end < line.length && line[end] !== delimiter) end += line[end] === '\\' ? 2 : 1;
  return Math.min(end, line.length);
}

function unescaped(raw: string): string {
  return raw.replace(
    /((?:\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}))+)|\\([^]?)/g,
    (_, bytes: string | undefined, character: string) =>
      bytes === undefined ? (ESCAPED[character] ?? character) : decodeBytes(bytes),
  );
}

/** A run of octal and hexadecimal escapes, which spell out UTF-8. */
function decodeBytes(escapes: string): string {
  const bytes = escapes
    .split('\\')
    .slice(1)
    .map((digits) =>
      digits[0] === 'x' ? parseInt(digits.slice(1), 16) : parseInt(digits, 8) & 0xff,
    );
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(bytes));
  const flaw = Array.from(text).findIndex(
    (character) => character === '\0' || character === '\ufffd',
  );
  if (flaw < 0 || (byteLength(text) === bytes.length && !text.includes('\0'))) return text;
  const start = byteLength(Array.from(text).slice(0, flaw).join(''));
  const width =
    bytes[start] >= 0xf8 ? 1 : 1 + [0xc0, 0xe0, 0xf0].filter((lead) => bytes[start] >= lead).length;
  const shown = bytes
    .slice(start, start + width)
    .map((byte) => `0x${byte.toString(16).padStart(2, '0')}`);
  throw sqlError(
    'character_not_in_repertoire',
    `invalid byte sequence for encoding "UTF8": ${shown.join(' ')}`,
  );
}

/** Appends the CSV field that begins at `start` to `fields`, and returns the offset of its end. */
function readQuoted(
  line: string,
  start: number,
  { delimiter, quote, escape }: CopyFormat,
  fields: CopyField[],
): number {
  let value = '';
  let quoted = false;
  let runStart = start;
  let at = start;
  for (; at < line.length && (quoted || line[at] !== delimiter); at++) {
    const isEscape =
      quoted && line[at] === escape && (line[at + 1] === escape || line[at + 1] === quote);
    if (!isEscape && line[at] !== quote) continue;
    value += line.slice(runStart, at);
    runStart = at + 1;
    if (isEscape) at++;
    else quoted = !quoted;
  }
  if (quoted) throw badFormat('unterminated CSV quoted field');
  fields.push(value + line.slice(runStart, at));
  return at;
}

/** Gives a function that writes one value. `width` is the number of columns. */
export function fieldWriter(
  { csv, delimiter, nullMarker, quote, escape }: CopyFormat,
  width: number,
): (text: string, forceQuote: boolean) => string {
  const anyOf = (characters: string): RegExp =>
    new RegExp(
      `[${Array.from(characters, (each) => `\\x${each.charCodeAt(0).toString(16).padStart(2, '0')}`).join('')}]`,
      'g',
    );
  if (!csv) {
    const special = anyOf(`\\${delimiter}${[...ESCAPES.keys()].join('')}`);
    return (text) =>
      text.replace(special, (character) => ESCAPES.get(character) ?? `\\${character}`);
  }
  const needsQuotes = anyOf(`${delimiter}${quote}\r\n`);
  const needsEscape = anyOf(quote + escape);
  return (text, forceQuote) => {
    const isAmbiguous =
      text === nullMarker || (width === 1 && text === '\\.') || text.search(needsQuotes) >= 0;
    return forceQuote || isAmbiguous
      ? quote + text.replace(needsEscape, (character) => escape + character) + quote
      : text;
  };
}
