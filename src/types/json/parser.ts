import { pace } from '../../errors/pacing.js';
import { sqlError, stackDepthExceeded, type SqlError } from '../../errors/sql-error.js';
import { byteLength } from '../../syntax/positions.js';

export type JsonKind = 'null' | 'string' | 'number' | 'boolean' | 'array' | 'object';

/** Builds the parser's result from the inside out. `start` and `end` are offsets in the text. */
export interface JsonBuilder<T> {
  /** A string comes without its quotes. */
  scalar(kind: JsonKind, text: string, start: number, end: number): T;
  array(items: T[], start: number, end: number): T;
  object(keys: string[], values: T[], start: number, end: number): T;
}

/**
 * If `unescape` is false, `\u` escapes are checked only for their form and are left out of the
 * strings that the builder gets.
 */
export function parseJson<T>(text: string, builder: JsonBuilder<T>, unescape = true): T {
  return new JsonParser(text, builder, unescape).document();
}

export function isJsonNumber(text: string): boolean {
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/.test(text);
}

type Token = 'null' | 'string' | 'number' | 'boolean' | '{' | '}' | '[' | ']' | ',' | ':' | 'end';

const MAX_DEPTH = 6400;
const CONTEXT_BYTES = 50;
const NUMBER_LIKE = /-?(?:0|[1-9]\d*)?(?:\.\d*)?(?:[eE][+-]?\d*)?[\w\u0080-\uffff]*/y;
const WORD = /[\w\u0080-\uffff]+|[^]/y;
const ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const UNPAIRED = 'Unicode low surrogate must follow a high surrogate.';

class JsonParser<T> {
  private token: Token = ',';
  private value = '';
  private start = 0;
  private end = 0;

  constructor(
    private readonly text: string,
    private readonly builder: JsonBuilder<T>,
    private readonly unescape: boolean,
  ) {}

  document(): T {
    this.advance();
    const result = this.element(0);
    if (this.advance() !== 'end') throw this.expected('end of input');
    return result;
  }

  /** Starts on the value's first token and stops on its last. */
  private element(depth: number): T {
    const { token } = this;
    pace();
    if (depth > MAX_DEPTH) throw stackDepthExceeded();
    if (token === '{') return this.object(depth + 1);
    if (token === '[') return this.array(depth + 1);
    if (token.length === 1 || token === 'end') throw this.expected('JSON value');
    return this.builder.scalar(token as JsonKind, this.value, this.start, this.end);
  }

  private array(depth: number): T {
    const { start } = this;
    const items: T[] = [];
    if (this.advance() !== ']') {
      do items.push(this.element(depth));
      while (this.continues(']'));
    }
    return this.builder.array(items, start, this.end);
  }

  private object(depth: number): T {
    const { start } = this;
    const keys: string[] = [];
    const values: T[] = [];
    if (this.advance() !== '}') {
      do {
        if (this.token !== 'string')
          throw this.expected(keys.length === 0 ? 'string or "}"' : 'string');
        keys.push(this.value);
        if (this.advance() !== ':') throw this.expected('":"');
        this.advance();
        values.push(this.element(depth));
      } while (this.continues('}'));
    }
    return this.builder.object(keys, values, start, this.end);
  }

  /** Moves past a comma and returns true, or stops on `closer` and returns false. */
  private continues(closer: Token): boolean {
    const token = this.advance();
    if (token === closer) return false;
    if (token !== ',') throw this.expected(`"," or "${closer}"`);
    this.advance();
    return true;
  }

  private advance(): Token {
    const { text } = this;
    let at = this.end;
    let char = text.charAt(at);
    while (char === ' ' || char === '\n' || char === '\t' || char === '\r')
      char = text.charAt(++at);
    this.start = at;
    this.end = at;
    switch (char) {
      case '':
        this.token = 'end';
        break;
      case '"':
        this.readString();
        this.token = 'string';
        break;
      case '{':
      case '}':
      case '[':
      case ']':
      case ',':
      case ':':
        this.end++;
        this.token = char;
        break;
      default:
        this.token = this.readLiteral(char === '-' || (char >= '0' && char <= '9'));
    }
    return this.token;
  }

  private readLiteral(isNumeric: boolean): Token {
    const pattern = isNumeric ? NUMBER_LIKE : WORD;
    pattern.lastIndex = this.start;
    pattern.test(this.text);
    this.end = pattern.lastIndex;
    const word = this.text.slice(this.start, this.end);
    this.value = word;
    if (isNumeric && isJsonNumber(word)) return 'number';
    if (word === 'true' || word === 'false') return 'boolean';
    if (word === 'null') return 'null';
    throw this.invalidToken();
  }

  private readString(): void {
    const { text } = this;
    let value = '';
    let from = this.start + 1;
    for (let at = from; at < text.length;) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.end = at + 1;
        this.value = value + text.slice(from, at);
        return;
      }
      if (code === BACKSLASH) {
        this.end = at + 1;
        value += text.slice(from, at) + this.readEscape();
        from = this.end;
        at = from;
      } else if (code >= 0x20) at++;
      else {
        this.end = at;
        throw this.invalid(
          `Character with value 0x${code.toString(16).padStart(2, '0')} must be escaped.`,
        );
      }
    }
    this.end = text.length;
    throw this.invalidToken();
  }

  private takeCharacter(): string {
    const point = this.text.codePointAt(this.end);
    if (point === undefined) throw this.invalidToken();
    const char = String.fromCodePoint(point);
    this.end += char.length;
    return char;
  }

  private readEscape(): string {
    const char = this.takeCharacter();
    if (char !== 'u') {
      if (ESCAPES[char] === undefined)
        throw this.invalid(`Escape sequence "\\${char}" is invalid.`);
      return ESCAPES[char];
    }
    const unit = this.readCodeUnit();
    if (!this.unescape) return '';
    if (unit === 0) {
      throw this.invalid(
        '\\u0000 cannot be converted to text.',
        'untranslatable_character',
        'unsupported Unicode escape sequence',
      );
    }
    if (unit < 0xd800 || unit > 0xdfff) return String.fromCharCode(unit);
    if (unit >= 0xdc00) throw this.invalid(UNPAIRED);
    if (this.takeCharacter() !== '\\' || this.takeCharacter() !== 'u') throw this.invalid(UNPAIRED);
    const low = this.readCodeUnit();
    if (low < 0xd800 || low > 0xdfff) throw this.invalid(UNPAIRED);
    if (low < 0xdc00)
      throw this.invalid('Unicode high surrogate must not follow a high surrogate.');
    return String.fromCharCode(unit, low);
  }

  private readCodeUnit(): number {
    let unit = 0;
    for (let i = 0; i < 4; i++) {
      unit = unit * 16 + parseInt(this.takeCharacter(), 16);
      if (Number.isNaN(unit))
        throw this.invalid('"\\u" must be followed by four hexadecimal digits.');
    }
    return unit;
  }

  private expected(what: string): SqlError {
    if (this.token === 'end') return this.invalid('The input string ended unexpectedly.');
    return this.invalid(`Expected ${what}, but found "${this.text.slice(this.start, this.end)}".`);
  }

  private invalidToken(): SqlError {
    return this.invalid(`Token "${this.text.slice(this.start, this.end)}" is invalid.`);
  }

  private invalid(
    detail: string,
    condition:
      'invalid_text_representation' | 'untranslatable_character' = 'invalid_text_representation',
    message = 'invalid input syntax for type json',
  ): SqlError {
    return sqlError(condition, message, {
      detail,
      innerContext: [{ text: excerpt(this.text, this.end) }],
    });
  }
}

/** The CONTEXT of a syntax error: the last few characters of the line, up to the fault. */
function excerpt(text: string, end: number): string {
  const lines = text.slice(0, end).split('\n');
  const line = lines[lines.length - 1];
  const tail = Array.from(line.slice(-CONTEXT_BYTES - 1));
  while (byteLength(tail.join('')) >= CONTEXT_BYTES) tail.shift();
  const shown = byteLength(line) - byteLength(tail.join('')) <= 3 ? line : `...${tail.join('')}`;
  return `JSON data, line ${lines.length}: ${shown}${/^[\r\n]?$/.test(text.charAt(end)) ? '' : '...'}`;
}
