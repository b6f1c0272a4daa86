import { sqlError } from '../errors/sql-error.js';
import { commandError } from './command-arguments.js';
import { encodingCalled } from './decoding.js';
import { tokensOf } from './tokens.js';

export interface CopyCommand {
  /** The COPY to send, which uses STDIN or STDOUT. */
  readonly sql: string;
  readonly direction: 'from' | 'to';
  /** Absent for the script itself and for standard output. */
  readonly path: string | undefined;
  /** What its ENCODING option says of the file. */
  readonly encoding: string | undefined;
}

const FILE_NAME = /^\s*(?:'((?:[^']|'')*)'|([^\s;]+))/;
const STREAMS = new Map([
  ['stdin', undefined],
  ['stdout', undefined],
  ['pstdout', undefined],
  ['pstdin', '-'],
]);

/** Reads what follows `\copy`. */
export function parseCopyCommand(text: string): CopyCommand {
  let depth = 0;
  const keyword = tokensOf(text).find(({ kind, value }) => {
    if (kind === 'symbol') depth += value === '(' ? 1 : value === ')' ? -1 : 0;
    return depth === 0 && kind === 'word' && (value === 'from' || value === 'to');
  });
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

/** The file is decoded as it is read, so what reaches COPY is always UTF-8. */
function takeEncoding(options: string): { options: string; encoding?: string } {
  const tokens = tokensOf(options);
  const name = tokens.find(
    (_, i) => tokens[i - 1]?.kind === 'word' && tokens[i - 1].value === 'encoding',
  );
  const encoding = name && encodingCalled(name.value);
  if (!encoding) return { options };
  return { options: `${options.slice(0, name.start)}'UTF8'${options.slice(name.end)}`, encoding };
}
