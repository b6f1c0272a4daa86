import { SqlError } from '../errors/sql-error.js';
import { Scanner, type Token } from '../syntax/scanner.js';

/** Up to `most` tokens from `start`. A lexical error ends the list, and is not reported. */
export function tokensOf(text: string, start = 0, most = Infinity): Token[] {
  const scanner = new Scanner(text, start);
  const tokens: Token[] = [];
  try {
    while (tokens.length < most) {
      const token = scanner.next();
      if (token.kind === 'end') break;
      tokens.push(token);
    }
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
  }
  return tokens;
}

/** The most tokens that a name has: `schema.table.column.field`. */
const LONGEST_NAME = 7;

/** The end of the token or qualified name that starts at `start`. */
export function endOfName(text: string, start: number): number {
  const tokens = tokensOf(text, start, LONGEST_NAME);
  let last = 0;
  while (tokens[last + 1]?.value === '.' && tokens[last + 2]) last += 2;
  return tokens[last]?.end ?? text.length;
}
