import { joinTexts, requireMemory } from '../../errors/memory.js';
import { pace } from '../../errors/pacing.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { isSpace } from '../ascii.js';
import { escaped, skipSpaces } from '../compound.js';
import { ArrayValue, type Datum, type Value } from '../value.js';
import {
  BYTES_PER_ELEMENT,
  checkedSize,
  foldDimensions,
  formatDimensions,
  MAX_DIMENSIONS,
  MAX_SUBSCRIPT,
  subscriptError,
} from './dimensions.js';

const NEEDS_QUOTES = /^$|^null$|[{},"\\ \t-\r]/i;
/** The commonest literal, a list of numbers, needs nothing but splitting. */
const PLAIN_LIST = /^\{(?!,|.*,[,}])[\d.,-]+\}$/;
const BOUND = /[+-]?\d+/y;

export function formatArray(array: ArrayValue, formatElement: (element: Datum) => string): string {
  requireMemory(array.elements.length * BYTES_PER_ELEMENT);
  const texts = array.elements.map((element) => {
    pace();
    if (element === null) return 'NULL';
    const text = formatElement(element);
    return NEEDS_QUOTES.test(text) ? `"${escaped(text, '\\$&')}"` : text;
  });
  const body = foldDimensions(array, texts, (items) => `{${joinTexts(items, ',')}}`);
  return array.lowerBounds.every((lower) => lower === 1)
    ? body
    : `${formatDimensions(array)}=${body}`;
}

export function parseArray(text: string, readElement: (text: string | null) => Value): ArrayValue {
  if (PLAIN_LIST.test(text)) {
    const items = text.slice(1, -1).split(',');
    return ArrayValue.of(items.map((item) => readElement(item)));
  }
  return new LiteralReader(text, readElement).read();
}

class LiteralReader {
  private at = 0;
  private readonly elements: Value[] = [];
  /** Each dimension's length: as declared, or else that of the first sub-array at its depth. */
  private readonly lengths: number[] = [];
  private readonly declaredBounds: number[] = [];
  /** The depth at which elements lie, once that is known. */
  private elementDepth: number | undefined;
  private deepest = 0;

  constructor(
    private readonly text: string,
    private readonly readElement: (text: string | null) => Value,
  ) {}

  read(): ArrayValue {
    while (this.peek() === '[') this.declareDimension();
    if (this.declaredBounds.length > 0) {
      if (this.peek() !== '=') throw this.malformed('Missing "=" after array dimensions.');
      this.at++;
      if (this.peek() !== '{') throw this.malformed('Array contents must start with "{".');
      this.elementDepth = this.declaredBounds.length;
    } else if (this.peek() !== '{') {
      throw this.malformed('Array value must start with "{" or dimension information.');
    }
    this.readBraces(1);
    if (this.peek() !== '') throw this.malformed('Junk after closing right brace.');
    if (this.elements.length === 0) return ArrayValue.EMPTY;
    return new ArrayValue(
      this.elements,
      this.lengths,
      this.lengths.map((_, i) => this.declaredBounds[i] ?? 1),
    );
  }

  private peek(): string {
    this.at = skipSpaces(this.text, this.at);
    return this.text.charAt(this.at);
  }

  private declareDimension(): void {
    if (this.lengths.length === MAX_DIMENSIONS) throw tooManyDimensions();
    this.at++;
    let lower = 1;
    let upper = this.readBound('"[" must introduce explicitly-specified array dimensions.');
    if (this.text[this.at] === ':') {
      this.at++;
      lower = upper;
      upper = this.readBound('Missing array dimension value.');
    }
    if (this.text[this.at++] !== ']') throw this.malformed('Missing "]" after array dimensions.');
    if (upper < lower) throw subscriptError('upper bound cannot be less than lower bound');
    if (upper === MAX_SUBSCRIPT)
      throw sqlError('program_limit_exceeded', `array upper bound is too large: ${upper}`);
    const length = upper - lower + 1;
    if (length > MAX_SUBSCRIPT) checkedSize([length]);
    this.declaredBounds.push(lower);
    this.lengths.push(length);
  }

  private readBound(whenMissing: string): number {
    BOUND.lastIndex = this.at;
    const digits = BOUND.exec(this.text)?.[0];
    if (digits === undefined) throw this.malformed(whenMissing);
    this.at += digits.length;
    const bound = Number(digits);
    if (bound !== (bound | 0))
      throw sqlError('program_limit_exceeded', 'array bound is out of integer range');
    return bound | 0;
  }

  private readBraces(depth: number): void {
    if (depth > MAX_DIMENSIONS) throw tooManyDimensions();
    if (depth > (this.elementDepth ?? depth)) throw this.ragged();
    this.deepest = Math.max(this.deepest, depth);
    this.at++;
    let count = 0;
    for (; this.peek() !== '}'; count++) {
      if (count > 0) this.readComma();
      this.readItem(depth);
    }
    this.at++;
    this.lengths[depth - 1] ??= count;
    if (this.lengths[depth - 1] !== count) throw this.ragged();
  }

  private readComma(): void {
    const char = this.peek();
    if (char === '{') throw this.unexpected(char);
    if (char !== ',') {
      this.readText();
      throw this.malformed('Unexpected array element.');
    }
    this.at++;
  }

  private readItem(depth: number): void {
    const char = this.peek();
    if (char === ',' || char === '}') throw this.unexpected(char);
    if (char === '{') return this.readBraces(depth + 1);
    this.elements.push(this.readElement(this.readText()));
    this.elementDepth ??= this.deepest;
    if (this.elementDepth !== depth) throw this.ragged();
  }

  private readText(): string | null {
    return this.text[this.at] === '"' ? this.readQuoted() : this.readBare();
  }

  private readQuoted(): string {
    let value = '';
    this.at++;
    for (let char = this.take(); char !== '"'; char = this.take())
      value += char === '\\' ? this.take() : char;
    const next = this.peek();
    if (next === '') throw this.malformed('Unexpected end of input.');
    if (!',{}'.includes(next)) throw this.malformed('Incorrectly quoted array element.');
    return value;
  }

  private readBare(): string | null {
    let value = '';
    let significant = 0;
    let escaped = false;
    for (let char = this.take(); char !== ',' && char !== '}'; char = this.take()) {
      if (char === '{') throw this.unexpected(char);
      if (char === '"') throw this.malformed('Incorrectly quoted array element.');
      escaped ||= char === '\\';
      value += char === '\\' ? this.take() : char;
      if (!isSpace(char.charCodeAt(0))) significant = value.length;
    }
    this.at--;
    value = value.slice(0, significant);
    return !escaped && significant === 4 && value.toLowerCase() === 'null' ? null : value;
  }

  private take(): string {
    if (this.at >= this.text.length) throw this.malformed('Unexpected end of input.');
    return this.text[this.at++];
  }

  private unexpected(char: string): SqlError {
    return this.malformed(`Unexpected "${char}" character.`);
  }

  private ragged(): SqlError {
    return this.malformed(
      this.declaredBounds.length > 0
        ? 'Specified array dimensions do not match array contents.'
        : 'Multidimensional arrays must have sub-arrays with matching dimensions.',
    );
  }

  private malformed(detail: string): SqlError {
    return sqlError('invalid_text_representation', `malformed array literal: "${this.text}"`, {
      detail,
    });
  }
}

function tooManyDimensions(): SqlError {
  return sqlError(
    'program_limit_exceeded',
    `number of array dimensions exceeds the maximum allowed (${MAX_DIMENSIONS})`,
  );
}
