import { sqlError } from '../errors/sql-error.js';
import type { Token } from '../syntax/scanner.js';
import { commandError } from './command-arguments.js';
import { encodingCalled } from './decoding.js';
import { tokensOf } from './tokens.js';

export interface CopyCommand {
  /** The COPY to send, which uses STDIN or STDOUT. */
  readonly sql: string;
  readonly direction: 'from' | 'to';
  /** Absent for the script itself and for standard output. */
  readonly path: string | undefined;
  /** The file's encoding, if the ENCODING option names one. */
  readonly encoding: string | undefined;
}

const FILE_NAME = /^\s*(?:'((?:[^']|'')*)'|([^\s;]+))/;
const STREAMS = new Map([
  ['stdin', undefined],
  ['stdout', undefined],
  ['pstdout', undefined],
  ['pstdin', '-'],
]);

/** The first FROM or TO that is outside parentheses. */
function directionKeyword(text: string): Token | undefined {
  let depth = 0;
  for (const token of tokensOf(text)) {
    const { kind, value } = token;
    if (kind === 'symbol' && value === '(') depth++;
    if (kind === 'symbol' && value === ')') depth--;
    if (depth === 0 && kind === 'word' && (value === 'from' || value === 'to')) return token;
  }
  return undefined;
}

/** Reads what follows `\copy`. */
export function parseCopyCommand(text: string): CopyCommand {
  const keyword = directionKeyword(text);
  const file = keyword && FILE_NAME.exec(text.slice(keyword.end));
  if (!file)
    throw commandError(
      text.trim() === '' ? '\\copy: arguments required' : '\\copy: parse error at end of line',
    );
  const [{ length }, quoted, bare] = file;
  const word = bare?.toLowerCase();
  if (word === 'program')
    throw sqlError('feature_not_supported', '\\copy with PROGRAM is never run by pgplume');
  const direction = keyword.value as CopyCommand['direction'];
  const path = STREAMS.has(word) ? STREAMS.get(word) : (quoted?.replaceAll("''", "'") ?? bare);
  const written = text.slice(keyword.end + length);
  const { options, encoding } =
    direction === 'from' && path ? takeEncoding(written) : { options: written };
  const sql = `COPY ${text.slice(0, keyword.end).trim()} ${direction === 'from' ? 'STDIN' : 'STDOUT'}${options}`;
  return { sql, direction, path, encoding };
}

/**
 * Reads the ENCODING option and changes it to UTF8, since the file is decoded before COPY sees it.
 */
function takeEncoding(options: string): { options: string; encoding?: string } {
  const tokens = tokensOf(options);
  const name = tokens.find(
    (_, i) => tokens[i - 1]?.kind === 'word' && tokens[i - 1].value === 'encoding',
  );
  const encoding = name && encodingCalled(name.value);
  if (!encoding) return { options };
  return { options: `${options.slice(0, name.start)}'UTF8'${options.slice(name.end)}`, encoding };
}
