import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import { arrayFromBytes, encodeHex, utf8Bytes, type Bytes } from '../../types/bytea.js';
import { characterLength } from '../../types/characters.js';
import { invalidParameter } from '../../types/data-errors.js';
import { cacheRecent } from '../../types/recent-cache.js';
import { fn, type Family } from '../declare.js';

/**
 * PostgreSQL's name for each encoding of one byte a character, then the Encoding Standard's, then
 * other aliases.
 */
const SINGLE_BYTE = `LATIN1 iso-8859-1, LATIN2 iso-8859-2, LATIN3 iso-8859-3, LATIN4 iso-8859-4, LATIN5 iso-8859-9,
  LATIN6 iso-8859-10, LATIN7 iso-8859-13, LATIN8 iso-8859-14, LATIN9 iso-8859-15, ISO_8859_5 iso-8859-5,
  ISO_8859_6 iso-8859-6, ISO_8859_7 iso-8859-7, ISO_8859_8 iso-8859-8, KOI8R koi8-r koi8, KOI8U koi8-u,
  WIN866 ibm866 alt windows866, WIN874 windows-874, WIN1250 windows-1250, WIN1251 windows-1251 win, WIN1252 windows-1252,
  WIN1253 windows-1253, WIN1254 windows-1254, WIN1255 windows-1255, WIN1256 windows-1256, WIN1257 windows-1257,
  WIN1258 windows-1258`;
const OTHERS =
  /^(euc(jp|cn|kr|tw|jis2004)|sjis|shiftjis(2004)?|big5|gbk|uhc|gb18030|johab|muleinternal|latin10|iso885916)$/;

/** Encodings of one byte convert to and from UTF8, and otherwise only within these groups. */
const RELATED = [
  ['KOI8R', 'WIN1251', 'WIN866', 'ISO_8859_5'],
  ['LATIN2', 'WIN1250'],
];

interface Encoding {
  readonly name: string;
  /** The character of each byte from 128 up, or U+FFFD. Absent if the bytes are taken as UTF-8. */
  readonly upperHalf?: string;
}

const UTF8: Encoding = { name: 'UTF8' };

function simplified(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

function upperHalfOf(label: string): string {
  const bytes = Uint8Array.from({ length: 128 }, (_, i) => 128 + i);
  const decoded = new TextDecoder(label).decode(bytes, { stream: true });
  // The standard reads ISO encodings as their Windows supersets, and gaps in Windows ones as
  // control characters.
  if (label.startsWith('iso'))
    return String.fromCharCode(...bytes.subarray(0, 32)) + decoded.slice(32);
  return decoded.replace(/[\x80-\x9f]/g, '\ufffd');
}

const findEncoding = cacheRecent(16, (name): Encoding | null => {
  const key = simplified(name);
  if (key === 'utf8' || key === 'unicode') return UTF8;
  if (key === 'sqlascii') return { name: 'SQL_ASCII' };
  if (OTHERS.test(key)) throw unsupported(`encoding ${name}`);
  const names = SINGLE_BYTE.split(/,\s+/)
    .map((entry) => entry.split(' '))
    .find((entry) => entry.map(simplified).includes(key));
  return names ? { name: names[0], upperHalf: upperHalfOf(names[1]) } : null;
});

function encodingNamed(name: string, role: string): Encoding {
  const encoding = findEncoding(name);
  if (!encoding) throw invalidParameter(`invalid ${role} name "${name}"`);
  return encoding;
}

function describeBytes(bytes: Bytes): string {
  return Array.from(bytes, (byte) => `0x${encodeHex(byte)}`).join(' ');
}

function invalidSequence(bytes: Bytes, { name }: Encoding): SqlError {
  return sqlError(
    'character_not_in_repertoire',
    `invalid byte sequence for encoding "${name}": ${describeBytes(bytes)}`,
  );
}

function untranslatable(bytes: Bytes, from: Encoding, to: Encoding): never {
  throw sqlError(
    'untranslatable_character',
    `character with byte sequence ${describeBytes(bytes)} in encoding "${from.name}" has no equivalent in encoding "${to.name}"`,
  );
}

function decodeUtf8(bytes: Bytes): string {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(arrayFromBytes(bytes));
  if (!text.includes('\0') && !text.includes('\ufffd')) return text;
  let offset = 0;
  for (const character of text) {
    const expected = utf8Bytes(character);
    if (character === '\0' || !bytes.startsWith(expected, offset)) {
      const leadingOnes = Math.clz32(~bytes.charCodeAt(offset) << 24);
      throw invalidSequence(
        bytes.slice(offset, offset + (leadingOnes >= 2 && leadingOnes <= 4 ? leadingOnes : 1)),
        UTF8,
      );
    }
    offset += expected.length;
  }
  return text;
}

function requireValid(bytes: Bytes, encoding: Encoding): void {
  if (encoding === UTF8) decodeUtf8(bytes);
  else if (bytes.includes('\0')) throw invalidSequence('\0', encoding);
}

function decode(bytes: Bytes, encoding: Encoding): string {
  const { upperHalf } = encoding;
  if (encoding !== UTF8) requireValid(bytes, encoding);
  if (!upperHalf) return decodeUtf8(bytes);
  return bytes.replace(/[\x80-\xff]/g, (byte) => {
    const character = upperHalf[byte.charCodeAt(0) - 128];
    return character === '\ufffd' ? untranslatable(byte, encoding, UTF8) : character;
  });
}

function encode(text: string, encoding: Encoding): Bytes {
  const { upperHalf } = encoding;
  if (!upperHalf) return utf8Bytes(text);
  return text.replace(/\P{ASCII}/gu, (character) => {
    const index = character === '\ufffd' ? -1 : upperHalf.indexOf(character);
    return index < 0
      ? untranslatable(utf8Bytes(character), UTF8, encoding)
      : String.fromCharCode(128 + index);
  });
}

const source = (name: string): Encoding => encodingNamed(name, 'source encoding');
const destination = (name: string): Encoding => encodingNamed(name, 'destination encoding');

function canConvert(from: Encoding, to: Encoding): boolean {
  if (from === UTF8 || to === UTF8) return true;
  return RELATED.some((names) => names.includes(from.name) && names.includes(to.name));
}

function convert(bytes: Bytes, from: Encoding, to: Encoding): Bytes {
  requireValid(bytes, from);
  if (bytes === '' || from.name === to.name || to.name === 'SQL_ASCII') return bytes;
  if (from.name === 'SQL_ASCII') {
    requireValid(bytes, to);
    return bytes;
  }
  if (canConvert(from, to)) return encode(decode(bytes, from), to);
  throw sqlError(
    'undefined_function',
    `default conversion function for encoding "${from.name}" to "${to.name}" does not exist`,
  );
}

function lengthIn(bytes: Bytes, name: string): number {
  const encoding = encodingNamed(name, 'encoding');
  requireValid(bytes, encoding);
  return encoding === UTF8 ? characterLength(decodeUtf8(bytes)) : bytes.length;
}

export const characterEncodings: Family = () => [
  fn('convert_from(bytea, name) text stable', (bytes: Bytes, from: string) =>
    decode(bytes, source(from)),
  ),
  fn('convert_to(text, name) bytea stable', (text: string, to: string) =>
    encode(text, destination(to)),
  ),
  fn('convert(bytea, name, name) bytea stable', (bytes: Bytes, from: string, to: string) =>
    convert(bytes, source(from), destination(to)),
  ),
  fn('length(bytea, name) int4 stable', lengthIn),
  ['name', 'int4'].map((type) =>
    fn(`to_ascii(text, ${type}) text`, () => {
      throw unsupported('to_ascii with an encoding');
    }),
  ),
  fn('to_ascii(text) text', () => {
    throw sqlError('feature_not_supported', 'encoding conversion from UTF8 to ASCII not supported');
  }),
];
