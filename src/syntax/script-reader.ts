import { StatementBuffer, type Statement } from './script-statement.js';
import type { ScriptLine, ScriptPoint, ScriptText } from './script-text.js';
import { interpolationAt, type VariableLookup } from './script-variables.js';

/**
 * A backslash command. `sql` runs from the backslash to the end of the line. `rest` is the part
 * after the name, which the reader has not yet consumed.
 */
export interface Command extends ScriptText {
  readonly kind: 'command';
  readonly name: string;
  readonly rest: string;
}

/** What running a script can change about how the remainder is read. */
export interface Dialect {
  readonly variable: VariableLookup;
  /** As with `standard_conforming_strings` off. */
  backslashesEscape(): boolean;
  /** Inside a branch of `\if` that is not taken. */
  isSkipping(): boolean;
}

/** A line of the script, or the value of a variable that is referred to at `origin`. */
interface Input {
  readonly text: string;
  offset: number;
  readonly line: ScriptLine;
  readonly origin?: {
    readonly offset: number;
    readonly length: number;
    readonly variable: string | undefined;
  };
}

type Quoting =
  | { readonly opening: "'" | '"'; readonly escapes: boolean }
  | { readonly opening: '$'; readonly delimiter: string }
  | { readonly opening: '*'; depth: number; readonly start: ScriptPoint };

const PLAIN_SQL: Dialect = {
  variable: () => undefined,
  backslashesEscape: () => false,
  isSkipping: () => false,
};

const BLANK = /[ \t\n\r\f\v\uFEFF]*/y;
const MARK = /['"$();:\\]|--|\/\*/g;
const MARK_OR_WORD = /['"$();:\\]|--|\/\*|[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/g;
const WORD_BEFORE = /(?<=[A-Za-z_\u0080-\uffff][\d$]*)/y;
const ESCAPE_PREFIX = /(?<=(?:^|[^\w$\u0080-\uffff])[eE])/y;
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const REST_OF_WORD = /[\w$\u0080-\uffff]*/y;
const REST_OF_LINE = /[^\n\r]*/y;
const COMMAND_NAME = /[^\s\\]*/y;
const COMMENT_MARK = /\/\*|\*\//g;
const END_OF_DATA = /^\\\.\r?\n?$/;

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** For a pattern that also matches the empty string, and so cannot fail. */
function runAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)![0];
}

/**
 * Cuts a script into statements and backslash commands as psql does. It reads no further ahead than
 * the current line, so the script may be a stream or a prompt. Text that makes no sense is left for
 * the parser to refuse.
 */
export class ScriptReader {
  private buffer = new StatementBuffer();
  private quoting: Quoting | undefined = undefined;
  /** The line, then the variables that are being expanded. */
  private inputs: Input[] = [];
  /** How much of the innermost input has been put in the buffer or passed over. */
  private kept = 0;
  private isReadingData = false;
  private lineNumber = 0;
  private scriptOffset = 0;

  constructor(
    /** Gives each line with its ending, then `undefined`. */
    private readonly nextLine: () => string | undefined,
    private readonly dialect = PLAIN_SQL,
  ) {}

  /** What the next line would continue, as psql's prompt shows it. */
  get state(): string {
    if (this.isReadingData) return '>';
    if (this.quoting) return this.quoting.opening;
    if (this.buffer.parentheses > 0) return '(';
    return this.buffer.sql === '' ? '=' : '-';
  }

  /**
   * The next statement or command, or `undefined` at the end of the script. After a command, the
   * caller must `skip` as much of its `rest` as it has used.
   */
  next(): Statement | Command | undefined {
    this.isReadingData = false;
    for (;;) {
      const input = this.inputs.at(-1);
      if (!input) {
        const line = this.readLine();
        if (!line) return this.takeStatement();
        this.enter({ text: line.text, offset: 0, line });
      } else if (input.offset >= input.text.length) {
        this.keep(input);
        this.inputs.pop();
        this.kept = this.inputs.at(-1)?.offset ?? 0;
      } else if (this.quoting) this.passQuoted(input, this.quoting);
      else {
        const item = this.step(input);
        if (item) return item;
      }
    }
  }

  skip(length: number): void {
    const input = this.inputs.at(-1)!;
    input.offset += length;
    this.kept = input.offset;
  }

  /** Whatever has been read since the last statement ended. */
  takeStatement(): Statement | undefined {
    const { buffer, quoting } = this;
    // Comments before a statement are dropped, but one that never ends is an error.
    if (quoting?.opening === '*' && buffer.sql === '')
      buffer.append('/*', quoting.start, undefined);
    this.buffer = new StatementBuffer();
    this.quoting = undefined;
    return buffer.sql === '' ? undefined : buffer.finish();
  }

  /** The next line of the data after COPY ... FROM STDIN, or `undefined` at its end. */
  readDataLine(): ScriptLine | undefined {
    this.isReadingData = true;
    const line = this.readLine();
    return line && END_OF_DATA.test(line.text) ? undefined : line;
  }

  private readLine(): ScriptLine | undefined {
    const text = this.nextLine();
    if (text === undefined) return undefined;
    const line = { number: ++this.lineNumber, start: this.scriptOffset, text };
    this.scriptOffset += text.length;
    return line;
  }

  private enter(input: Input): void {
    this.inputs.push(input);
    this.kept = 0;
  }

  /** Moves the input up to `end` into the statement. What has been read beyond that is dropped. */
  private keep(input: Input, end = input.offset): void {
    if (end > this.kept && !this.dialect.isSkipping())
      this.buffer.append(
        input.text.slice(this.kept, end),
        pointIn(input, this.kept),
        input.origin?.length,
      );
    this.kept = input.offset;
  }

  /** Reads up to and including the next thing that matters outside quotes. */
  private step(input: Input): Statement | Command | undefined {
    const { text } = input;
    const { buffer } = this;
    const hasStarted = buffer.sql !== '' || this.kept < input.offset;
    if (!hasStarted) this.skip(runAt(BLANK, text, input.offset).length);
    const pattern = buffer.needsWords ? MARK_OR_WORD : MARK;
    const mark = matchAt(pattern, text, input.offset);
    input.offset = mark === undefined ? text.length : pattern.lastIndex;
    if (mark === undefined) return undefined;
    const at = input.offset - mark.length;
    const isFirst = !hasStarted && at === this.kept;
    if (mark === '\\') return this.backslash(input, at);
    if (mark === '--') input.offset += runAt(REST_OF_LINE, text, input.offset).length;
    else if (mark === '/*') this.quoting = { opening: '*', depth: 1, start: pointIn(input, at) };
    else if (mark === "'" || mark === '"' || mark === '$') this.openQuote(input, mark, at);
    else if (this.dialect.isSkipping()) return undefined;
    else if (mark === ':') this.colon(input, at);
    else if (mark === '(') buffer.parentheses++;
    else if (mark === ')') buffer.parentheses = Math.max(0, buffer.parentheses - 1);
    else if (mark !== ';') buffer.noteWord(mark);
    else if (!isFirst && buffer.isComplete) {
      this.keep(input);
      return this.takeStatement();
    }
    if (isFirst && (mark === '--' || mark === '/*' || mark === ';')) this.skip(0);
    return undefined;
  }

  private openQuote(input: Input, opening: "'" | '"' | '$', at: number): void {
    const { text } = input;
    if (opening !== '$') {
      const isEscapeString = (): boolean =>
        matchAt(ESCAPE_PREFIX, text, at) === '' || this.dialect.backslashesEscape();
      this.quoting = { opening, escapes: opening === "'" && isEscapeString() };
    } else if (matchAt(WORD_BEFORE, text, at) === '') {
      input.offset += runAt(REST_OF_WORD, text, input.offset).length;
    } else {
      const delimiter = matchAt(DOLLAR_QUOTE, text, at);
      if (!delimiter) return;
      this.quoting = { opening, delimiter };
      input.offset = at + delimiter.length;
    }
  }

  private passQuoted(input: Input, quoting: Quoting): void {
    const isLeadingComment =
      quoting.opening === '*' && this.buffer.sql === '' && this.kept === input.offset;
    const end = endOfQuoted(input.text, input.offset, quoting);
    input.offset = end ?? input.text.length;
    if (end !== undefined) this.quoting = undefined;
    if (isLeadingComment) this.skip(0);
  }

  private colon(input: Input, at: number): void {
    if (input.text[at + 1] === ':') {
      input.offset++;
      return;
    }
    const found = interpolationAt(input.text, at, this.dialect.variable);
    if (!found) return;
    // A variable is not expanded within its own value.
    if (found.name && this.inputs.some(({ origin }) => origin?.variable === found.name)) return;
    input.offset = at + found.length;
    this.keep(input, at);
    const { offset, length } = input.origin ?? { offset: at, length: found.length };
    this.enter({
      text: found.value,
      offset: 0,
      line: input.line,
      origin: { offset, length, variable: found.name },
    });
  }

  private backslash(input: Input, at: number): Command | undefined {
    const { text } = input;
    this.keep(input, at);
    if (text[at + 1] === ';' || text[at + 1] === ':') {
      if (text[at + 1] === ';') this.buffer.startAnother();
      input.offset++;
      return undefined;
    }
    const name = runAt(COMMAND_NAME, text, input.offset);
    this.skip(name.length);
    const rest = runAt(REST_OF_LINE, text, input.offset);
    const pieces = [{ at: 0, ...pointIn(input, at), replaces: input.origin?.length }];
    return { kind: 'command', name, rest, sql: `\\${name}${rest}`, pieces };
  }
}

function pointIn({ line, origin }: Input, offset: number): ScriptPoint {
  return { line, offset: origin?.offset ?? offset };
}

/** The offset after the closing mark, if this text has it. */
function endOfQuoted(text: string, start: number, quoting: Quoting): number | undefined {
  if (quoting.opening === '$') {
    const at = text.indexOf(quoting.delimiter, start);
    return at < 0 ? undefined : at + quoting.delimiter.length;
  }
  if (quoting.opening === '*') {
    COMMENT_MARK.lastIndex = start;
    for (let mark = COMMENT_MARK.exec(text); mark; mark = COMMENT_MARK.exec(text)) {
      quoting.depth += mark[0] === '/*' ? 1 : -1;
      if (quoting.depth === 0) return COMMENT_MARK.lastIndex;
    }
    return undefined;
  }
  for (let at = start; at < text.length; at++) {
    if (quoting.escapes && text[at] === '\\') at++;
    else if (text[at] === quoting.opening && text[++at] !== quoting.opening) return at;
  }
  return undefined;
}
