import { FileError } from './file-error.js';

/** `TextDecoder`'s labels, by PostgreSQL's names without punctuation, where the two differ. */
const LABELS = new Map(
  Object.entries({
    unicode: 'utf-8',
    sqlascii: 'utf-8',
    utf16: 'utf-16le',
    utf16le: 'utf-16le',
    utf16be: 'utf-16be',
    latin7: 'iso-8859-13',
    latin8: 'iso-8859-14',
    latin9: 'iso-8859-15',
    win866: 'ibm866',
    koi8r: 'koi8-r',
    koi8u: 'koi8-u',
    eucjp: 'euc-jp',
    euckr: 'euc-kr',
    uhc: 'euc-kr',
    euccn: 'gbk',
    cp932: 'shift_jis',
    macroman: 'macintosh',
  }),
);

/** The standard label of an encoding, or `undefined` if `TextDecoder` cannot read it. */
export function encodingCalled(name: string): string | undefined {
  const bare = name.toLowerCase().replace(/[-_]/g, '');
  const label = LABELS.get(bare) ?? bare.replace(/^(?:win|cp)(874|125\d)$/, 'windows-$1');
  for (const candidate of [label, name]) {
    try {
      return new TextDecoder(candidate).encoding;
    } catch {
      continue;
    }
  }
  return undefined;
}

/**
 * The encoding that a file's first bytes show: by a byte-order mark, or for UTF-16 without one, by
 * the zero bytes in ASCII characters.
 */
function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((c === 0 && d === 0) || (a === 0 && b === 0)) return undefined;
  if ((a === 0xff && b === 0xfe) || (b === 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && c === 0)) return 'utf-16be';
  return undefined;
}

/** How pg_dump says, near the top, what encoding it has written. */
export const ENCODING_DECLARATION = /^SET client_encoding (?:=|TO) '([\w-]+)';/im;

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const name = ENCODING_DECLARATION.exec(Buffer.from(bytes).toString('latin1'))?.[1];
  return name && encodingCalled(name);
}

/**
 * The text of a file, without its byte-order mark and with line feeds for line endings. The first
 * line sets the style, so a carriage return inside a string of a Unix file is kept.
 */
export function* decode(
  name: string,
  chunks: Iterable<Uint8Array>,
  encoding?: string,
): Generator<string> {
  let ending: string | undefined;
  let held = '';
  for (const chunk of characters(name, chunks, encoding)) {
    let text = held + chunk;
    // A line feed may follow in the next chunk.
    held = text.endsWith('\r') ? '\r' : '';
    if (held) text = text.slice(0, -1);
    ending ??= /\r\n?|\n/.exec(text)?.[0];
    yield ending === undefined || ending === '\n' ? text : text.replaceAll(ending, '\n');
  }
  if (held) yield ending === '\n' ? held : '\n';
}

function* characters(
  name: string,
  chunks: Iterable<Uint8Array>,
  chosen?: string,
): Generator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let line = 1;
  const read = (bytes: Uint8Array, stream: boolean): string => {
    decoder ??= new TextDecoder(markedEncoding(bytes) ?? chosen ?? declaredEncoding(bytes), {
      fatal: true,
    });
    try {
      const text = decoder.decode(bytes, { stream });
      if (text.includes('\0')) throw new TypeError();
      line += countLines(text);
      return text;
    } catch {
      throw badBytes(name, bytes, decoder.encoding, line);
    }
  };
  for (const bytes of chunks) yield read(bytes, true);
  yield read(new Uint8Array(0), false);
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function badBytes(file: string, bytes: Uint8Array, encoding: string, firstLine: number): FileError {
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  // The chunk may begin in the middle of a character, which is not the fault.
  const before = text.slice(0, Math.max(0, text.search(/(?<!^\uFFFD{0,2})\uFFFD|\0/)));
  const line = firstLine + countLines(before);
  const column = Array.from(before.slice(before.lastIndexOf('\n') + 1)).length + 1;
  return new FileError(
    'character_not_in_repertoire',
    `"${file}" is not valid ${encoding.toUpperCase()} text`,
    'Name its encoding with --encoding (for example --encoding win1252), or save it as UTF-8.',
    { file, line, column, endLine: line, endColumn: column },
  );
}
