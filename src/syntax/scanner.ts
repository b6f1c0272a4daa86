import { sqlError, type SqlError } from '../errors/sql-error.js';
import { foldIdentifier, truncateIdentifier } from './identifiers.js';
import { byteLength } from './positions.js';

export type TokenKind =
  'word' | 'quoted' | 'string' | 'bits' | 'number' | 'parameter' | 'symbol' | 'end';

export interface Token {
  readonly kind: TokenKind;
  /** A word folded, a quoted name or string with its quoting undone, anything else as written. */
  readonly value: string;
  /** String offsets. */
  readonly start: number;
  readonly end: number;
}

const SPACE = /(?:[ \t\n\r\f\v]+|--[^\n\r]*)*/y;
const COMMENT_MARK = /\/\*|\*\//g;
const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y;
/**
 * A word in ASCII that is short enough to keep whole, and cannot be the prefix of a quoted string
 * or name.
 */
const PLAIN_WORD = /[A-Za-z_][\w$]{0,62}(?![\w$\u0080-\uffff'&])/y;
const SINGLE_SYMBOLS = '(),;[]';
const NUMBER =
  /0[xX](?:_?[\da-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+|(?:\d(?:_?\d)*(?:\.(?!\.)(?:\d(?:_?\d)*)?)?|\.\d(?:_?\d)*)(?:[eE][-+]?\d(?:_?\d)*)?/y;
const PARAMETER = /\$\d+/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const QUOTE_OPENING = /(?:[eEbBxXnN]|[uU]&)?'|(?:[uU]&)?"/y;
const STRING_CONTINUATION = /[ \t\f\v]*(?:--[^\n\r]*)?[\n\r](?:[ \t\n\r\f\v]|--[^\n\r]*[\n\r])*'/y;
const PUNCTUATION = /::|:=|\.\./y;
const OPERATOR = /(?:(?!--|\/\*)[~!@#^&|`?+\-*/%<>=])+/y;
const ESCAPE =
  /((?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+)|\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|\\([^])|''/g;
const BIT_STRING_NOUNS = new Map([
  ["b'", 'bit string literal'],
  ["x'", 'hexadecimal string literal'],
]);
const CONTROL_ESCAPES = new Map(
  Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }),
);

/**
 * Cuts SQL into tokens where PostgreSQL would, skipping space and comments. It knows no keywords.
 */
export class Scanner {
  /** The space and comments that have been passed between the parts of continued strings. */
  readonly gaps: { readonly start: number; readonly end: number }[] = [];

  constructor(
    readonly source: string,
    private offset = 0,
    /** As with `standard_conforming_strings` off. */
    private readonly backslashesEscape = false,
  ) {}

  /**
   * The next token, or an `end` token once the text is used up. An unclosed quote or comment throws
   * an error with a `location`.
   */
  next(): Token {
    this.skipSpace();
    const { source, offset: start } = this;
    if (start >= source.length) return this.token('end', '', start);
    const first = source[start];
    // The commonest tokens are tried first.
    if (SINGLE_SYMBOLS.includes(first)) {
      this.offset++;
      return this.token('symbol', first, start);
    }
    const word = this.match(PLAIN_WORD);
    if (word) return this.token('word', word.toLowerCase(), start);
    return this.read(start);
  }

  private read(start: number): Token {
    const opening = this.match(QUOTE_OPENING);
    if (opening) return this.quoted(start, opening.toLowerCase());
    const number = this.match(NUMBER);
    if (number) return this.token('number', number, start);
    const parameter = this.match(PARAMETER);
    if (parameter) return this.token('parameter', parameter, start);
    const word = this.match(WORD);
    if (word) return this.token('word', truncateIdentifier(foldIdentifier(word)), start);
    const delimiter = this.match(DOLLAR_QUOTE);
    if (delimiter) return this.token('string', this.dollarQuoted(start, delimiter), start);
    const symbol =
      this.match(PUNCTUATION) ?? withoutTrailingSigns(this.match(OPERATOR) ?? this.source[start]);
    this.offset = start + symbol.length;
    return this.token('symbol', symbol, start);
  }

  /** A token that ends at the current offset. */
  private token(kind: TokenKind, value: string, start: number): Token {
    return { kind, value, start, end: this.offset };
  }

  /** Moves past the pattern, if it is next. */
  private pass(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.offset;
    return this.pass(pattern) ? this.source.slice(start, this.offset) : undefined;
  }

  private skipSpace(): void {
    for (this.pass(SPACE); this.source.startsWith('/*', this.offset); this.pass(SPACE)) {
      COMMENT_MARK.lastIndex = this.offset + 2;
      for (let depth = 1; depth > 0;) {
        const mark = COMMENT_MARK.exec(this.source);
        if (!mark) throw this.error('unterminated /* comment', this.offset);
        depth += mark[0] === '/*' ? 1 : -1;
      }
      this.offset = COMMENT_MARK.lastIndex;
    }
  }

  private quoted(start: number, opening: string): Token {
    if (opening.endsWith('"')) {
      const name = this.upTo('"', false, start, 'quoted identifier');
      if (name === '') throw this.error('zero-length delimited identifier', start, this.offset);
      return this.token('quoted', truncateIdentifier(name.replaceAll('""', '"')), start);
    }
    const escapes = opening === "e'" || (opening === "'" && this.backslashesEscape);
    const bits = BIT_STRING_NOUNS.get(opening);
    let value = '';
    do {
      const part = this.upTo("'", escapes, start, bits ?? 'quoted string');
      value += escapes ? unescape(part) : part.replaceAll("''", "'");
    } while (this.passContinuation());
    return this.token(bits ? 'bits' : 'string', value, start);
  }

  private passContinuation(): boolean {
    const start = this.offset;
    if (!this.pass(STRING_CONTINUATION)) return false;
    this.gaps.push({ start, end: this.offset - 1 });
    return true;
  }

  /** The text before the closing quote, which is then passed. */
  private upTo(quote: string, escapes: boolean, start: number, noun: string): string {
    const { source, offset } = this;
    for (let i = offset; i < source.length; i++) {
      if (escapes && source[i] === '\\') i++;
      else if (source[i] === quote && source[++i] !== quote) {
        this.offset = i;
        return source.slice(offset, i - 1);
      }
    }
    throw this.error(`unterminated ${noun}`, start);
  }

  private dollarQuoted(start: number, delimiter: string): string {
    const end = this.source.indexOf(delimiter, this.offset);
    if (end < 0) throw this.error('unterminated dollar-quoted string', start);
    this.offset = end + delimiter.length;
    return this.source.slice(start + delimiter.length, end);
  }

  private error(problem: string, start: number, end?: number): SqlError {
    return sqlError('syntax_error', `${problem} at or near "${this.source.slice(start, end)}"`, {
      location: byteLength(this.source.slice(0, start)),
    });
  }
}

/** Every token of the text, without the final `end`. */
export function scan(source: string): Token[] {
  const scanner = new Scanner(source);
  const tokens: Token[] = [];
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) tokens.push(token);
  return tokens;
}

/**
 * Trailing signs are not part of an operator, so `a=-1` has two. An operator with a character that
 * standard SQL lacks keeps them.
 */
function withoutTrailingSigns(operator: string): string {
  return operator.length === 1 || /[~!@#^&|`?%]/.test(operator)
    ? operator
    : operator.replace(/(?<=.)[+-]+$/, '');
}

function unescape(text: string): string {
  return text.replace(
    ESCAPE,
    (_, bytes?: string, unit?: string, point?: string, character?: string) => {
      if (bytes) {
        const codes = bytes.split('\\').slice(1);
        const values = codes.map((code) =>
          code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8),
        );
        return new TextDecoder().decode(Uint8Array.from(values));
      }
      if (character) return CONTROL_ESCAPES.get(character) ?? character;
      const digits = unit ?? point;
      return digits ? String.fromCodePoint(parseInt(digits, 16)) : "'";
    },
  );
}
