/**
 * Everything that reads SQL as text, with no knowledge of the catalog. This folder imports only
 * `errors`, and is the only user of `libpg-query`, PostgreSQL's own parser.
 *
 * A script is cut into statements by `script-reader.ts`, as psql would cut it; `script.ts` wraps
 * that for a script that is all in memory. `parseStatements` then checks that the stack has room
 * (`nesting.ts`), calls the parser, and gives its errors their SQLSTATEs (`grammar-errors.ts`). The
 * resulting tree is typed by `parse-tree.ts` and read through `nodes.ts`; `positions.ts` turns its
 * byte locations into the positions that users see. `scanner.ts` serves the code that needs tokens
 * rather than a tree, and `identifiers.ts` quotes, folds and truncates names.
 */
import { hasSqlDetails, loadModule, parseSync } from 'libpg-query';
import { sqlError, SqlError } from '../errors/sql-error.js';
import { grammarError } from './grammar-errors.js';
import { requireRoomToParse } from './nesting.js';
import type { Node } from './nodes.js';
import type { RawStmt } from './parse-tree.js';
import { byteLength, offsetAtByte, offsetAtPosition } from './positions.js';
import { scan, Scanner } from './scanner.js';

export interface ParsedStatement {
  readonly node: Node;
  /** The whole text that was parsed, which the node's locations count from. */
  readonly source: string;
  /** This statement alone, without its semicolon. */
  readonly text: string;
}

const JUNK_AFTER_PARAMETER = /\$\d+[A-Za-z_\u0080-\uffff]/;

/** `libpg-query` lets `$1a` through, where PostgreSQL does not. */
function refuseJunkAfterParameter(source: string): void {
  for (const { kind, start, end } of scan(source)) {
    const junk =
      kind === 'parameter' && /^[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/.exec(source.slice(end));
    if (!junk) continue;
    throw sqlError(
      'syntax_error',
      `trailing junk after parameter at or near "${source.slice(start, end)}${junk[0]}"`,
      { location: byteLength(source.slice(0, start)) },
    );
  }
}

const COMMENT_BETWEEN_QUOTES = /'\s*(?:--[^\n\r]*[\n\r]\s*)+'/;

/**
 * `libpg-query` does not continue a string after a comment, where PostgreSQL does. This blanks such
 * comments out, byte for byte.
 */
function withoutCommentsInStrings(source: string): string {
  if (!source.includes('--') || !COMMENT_BETWEEN_QUOTES.test(source)) return source;
  const scanner = new Scanner(source);
  try {
    while (scanner.next().kind !== 'end');
  } catch (error) {
    // The parser reports an unclosed quote itself, unless it finds an earlier mistake.
    if (!(error instanceof SqlError)) throw error;
  }
  let text = '';
  let copied = 0;
  for (const { start, end } of scanner.gaps) {
    text += source.slice(copied, start) + '\n'.padEnd(byteLength(source.slice(start, end)));
    copied = end;
  }
  return text + source.slice(copied);
}

/** Loads the parser's WebAssembly, which must finish before anything is parsed. */
export function loadParser(): Promise<void> {
  return loadModule();
}

/** A syntax error is thrown with a `location`, like the errors of analysis. */
export function parseStatements(source: string): ParsedStatement[] {
  if (source === '') return [];
  if (source.includes('\0')) {
    throw sqlError(
      'character_not_in_repertoire',
      'invalid byte sequence for encoding "UTF8": 0x00',
    );
  }
  requireRoomToParse(source);
  if (source.includes('$') && JUNK_AFTER_PARAMETER.test(source)) refuseJunkAfterParameter(source);
  const readable = withoutCommentsInStrings(source);
  try {
    const statements = (parseSync(readable).stmts ?? []) as unknown as RawStmt[];
    let offset = 0;
    let byte = 0;
    const advanceTo = (target: number): number => {
      offset += offsetAtByte(source.slice(offset), target - byte);
      byte = target;
      return offset;
    };
    return statements.map(({ stmt, stmt_location: start = 0, stmt_len: length }) => ({
      node: stmt,
      source,
      text: source.slice(advanceTo(start), length ? advanceTo(start + length) : undefined),
    }));
  } catch (error) {
    if (!hasSqlDetails(error)) throw error;
    const { cursorPosition = 0, fileName } = error.sqlDetails!;
    // The parser reports both "at the first character" and "nowhere" as 0. Only the scanner means
    // the former.
    const location =
      cursorPosition <= 0 && fileName !== 'scan.l'
        ? undefined
        : byteLength(readable.slice(0, offsetAtPosition(readable, cursorPosition + 1)));
    throw grammarError(error.message, location, fileName === 'scan.l');
  }
}
