import type { Condition } from '../../../errors/conditions.js';
import { sqlError, type ReportFields, type SqlError } from '../../../errors/sql-error.js';
import {
  backslashesEscape,
  warnOfEscapes,
  type StringSettings,
} from '../../../syntax/backslash-strings.js';
import { byteLength } from '../../../syntax/positions.js';
import { Scanner, type Token as SqlToken } from '../../../syntax/scanner.js';

/** A SQL token, except that up to three dotted names make one. */
export interface Token extends SqlToken {
  /** The dotted names. Empty unless the token could name a variable. */
  readonly names: readonly string[];
  /** The keyword or symbol that the token could be; empty for any other token. */
  readonly spelling: string;
}

const RESERVED = new Set(
  'all begin by case declare else end execute for foreach from if in into loop not null or strict then to using when while'.split(
    ' ',
  ),
);

function isName({ kind, value }: SqlToken): boolean {
  return kind === 'quoted' || (kind === 'word' && !RESERVED.has(value));
}

/**
 * The tokens of a body, scanned only as far as they are asked for, so that the first mistake is the
 * one reported.
 */
export class Tokens {
  /** The token last taken. */
  previous!: Token;
  /**
   * The line on which the last completed statement or the last declaration began. The CONTEXT of a
   * compilation error says "near" this line.
   */
  latestLine = 1;
  private readonly counted = { offset: 0, line: 1 };
  private readonly scanner: Scanner;
  private readonly unmerged: SqlToken[] = [];
  private readonly ahead: Token[] = [];

  constructor(
    readonly source: string,
    private readonly settings: StringSettings,
  ) {
    this.scanner = new Scanner(source, 0, backslashesEscape(settings));
  }

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.merge());
    return this.ahead[distance];
  }

  take(): Token {
    this.previous = this.ahead.shift() ?? this.merge();
    return this.previous;
  }

  at(...spellings: string[]): boolean {
    return spellings.includes(this.peek().spelling);
  }

  /** Takes the next token if it has one of these spellings, and returns that spelling. */
  accept<Spelling extends string>(...spellings: Spelling[]): Spelling | undefined {
    const next = this.peek().spelling;
    for (const spelling of spellings) {
      if (spelling !== next) continue;
      this.take();
      return spelling;
    }
    return undefined;
  }

  expect(...spellings: string[]): Token {
    if (!this.at(...spellings)) throw this.syntaxError();
    return this.take();
  }

  /** One name with no dots. */
  identifier(): string {
    if (this.peek().names.length !== 1) throw this.syntaxError();
    return this.take().value;
  }

  lineAt(offset: number): number {
    const { counted, source } = this;
    while (counted.offset < offset) {
      const lineEnd = source.indexOf('\n', counted.offset);
      const isPassed = lineEnd >= 0 && lineEnd < offset;
      if (isPassed) counted.line++;
      counted.offset = isPassed ? lineEnd + 1 : offset;
    }
    while (counted.offset > offset) {
      counted.offset--;
      if (source[counted.offset] === '\n') counted.line--;
    }
    return counted.line;
  }

  locationAt(offset: number): number {
    return byteLength(this.source.slice(0, offset));
  }

  syntaxError(problem = 'syntax error', token = this.peek()): SqlError {
    const where =
      token.kind === 'end'
        ? 'at end of input'
        : `at or near "${this.source.slice(token.start, token.end)}"`;
    return this.error('syntax_error', `${problem} ${where}`, token);
  }

  error(
    condition: Condition,
    message: string,
    at: { readonly start: number },
    fields?: ReportFields,
  ): SqlError {
    return sqlError(condition, message, { ...fields, location: this.locationAt(at.start) });
  }

  private unmergedAt(distance: number): SqlToken {
    while (this.unmerged.length <= distance) this.unmerged.push(this.scanner.next());
    return this.unmerged[distance];
  }

  private merge(): Token {
    const first = this.unmerged.shift() ?? this.scanner.next();
    const { kind, value, start } = first;
    if (kind === 'string') warnOfEscapes(this.settings, this.source.slice(start, first.end));
    const names = isName(first) || kind === 'parameter' ? [value] : [];
    let { end } = first;
    while (names.length > 0 && names.length < 3) {
      const dot = this.unmergedAt(0);
      if (dot.kind !== 'symbol' || dot.value !== '.' || !isName(this.unmergedAt(1))) break;
      const [, next] = this.unmerged.splice(0, 2);
      names.push(next.value);
      end = next.end;
    }
    const spelling = kind === 'symbol' || (kind === 'word' && names.length < 2) ? value : '';
    return { kind, value, start, end, names, spelling };
  }
}
