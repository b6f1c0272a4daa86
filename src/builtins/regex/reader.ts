import { characterRange, collatingElement, namedClass } from './character-sets.js';
import { pointAt } from './code-points.js';
import type { RegexOptions } from './options.js';
import { invalidPattern, type CharacterSet } from './tree.js';

const CHARACTER_ESCAPES = new Map([
  ['a', 7],
  ['b', 8],
  ['B', 92],
  ['e', 27],
  ['f', 12],
  ['n', 10],
  ['r', 13],
  ['t', 9],
  ['v', 11],
]);
const CLASS_ESCAPES = new Map([
  ['d', 'digit'],
  ['s', 'space'],
  ['w', 'word'],
]);
const LARGEST_ESCAPE = 0x7ffffffe;

/**
 * The characters of a pattern, and the parts of it that stand for one character: escapes and
 * brackets.
 */
export class PatternReader {
  protected offset = 0;
  /** The number of groups opened so far. */
  groupCount = 0;

  constructor(
    protected readonly pattern: string,
    public options: RegexOptions,
  ) {}

  protected get atEnd(): boolean {
    return this.offset >= this.pattern.length;
  }

  protected sees(text: string): boolean {
    return this.pattern.startsWith(text, this.offset);
  }

  protected accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.offset += text.length;
    return true;
  }

  /** Consumes what `sticky`, which must have the y flag, matches here. */
  protected scan(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.offset;
    const text = sticky.exec(this.pattern)?.[0];
    this.offset += text?.length ?? 0;
    return text;
  }

  protected nextPoint(): number {
    const point = pointAt(this.pattern, this.offset);
    this.offset += point > 0xffff ? 2 : 1;
    return point;
  }

  protected toSet(item: number | CharacterSet): CharacterSet {
    return typeof item === 'number' ? characterRange(item, item, this.options) : item;
  }

  /**
   * Reads a group's number after a backslash, if there is one. Several digits are an octal
   * character instead, unless there are that many groups.
   */
  protected backReferenceNumber(): number | undefined {
    const digits = this.scan(/[1-9]\d*/y) ?? '';
    if (digits.length === 1 || (digits !== '' && Number(digits) <= this.groupCount))
      return Number(digits);
    this.offset -= digits.length;
    return undefined;
  }

  /** Reads what follows a backslash in an advanced expression. */
  protected characterEscape(): number | CharacterSet {
    if (this.atEnd) invalidPattern('escape');
    const octal = this.scan(/[0-3][0-7]{0,2}|[4-7][0-7]?/y);
    if (octal) return parseInt(octal, 8);
    const hexadecimal = this.scan(/u[\da-fA-F]{4}|U[\da-fA-F]{8}|x[\da-fA-F]+/y);
    if (hexadecimal) {
      const point = parseInt(hexadecimal.slice(1), 16);
      return point > LARGEST_ESCAPE ? invalidPattern('escape') : point;
    }
    const letter = this.scan(/[\da-zA-Z]/y);
    if (!letter) return this.nextPoint();
    if (letter === 'c' && !this.atEnd) return this.nextPoint() & 31;
    const className = CLASS_ESCAPES.get(letter.toLowerCase());
    if (!className) return CHARACTER_ESCAPES.get(letter) ?? invalidPattern('escape');
    const set = namedClass(className, this.options);
    return CLASS_ESCAPES.has(letter) ? set : (point) => !set(point);
  }

  /** Reads a bracket expression, from just after its `[`. */
  protected bracket(): CharacterSet {
    const negated = this.accept('^');
    const sets: CharacterSet[] =
      negated && this.options.newlineStops ? [(point) => point === 10] : [];
    for (let isFirst = true; isFirst || !this.accept(']'); isFirst = false) {
      if (!isFirst && this.seesRangeDash()) invalidPattern('range');
      const first = this.bracketItem();
      if (typeof first === 'number' && this.seesRangeDash()) {
        this.offset++;
        const last = this.bracketItem();
        if (typeof last !== 'number' || last < first) invalidPattern('range');
        sets.push(characterRange(first, last, this.options));
      } else sets.push(this.toSet(first));
    }
    return (point) => sets.some((set) => set(point)) !== negated;
  }

  private seesRangeDash(): boolean {
    return this.sees('-') && !this.sees('-]');
  }

  private bracketItem(): number | CharacterSet {
    if (this.atEnd) invalidPattern('brackets');
    const delimiter = this.scan(/\[[.=:]/y)?.[1];
    if (delimiter) {
      const end = this.pattern.indexOf(`${delimiter}]`, this.offset);
      if (end < 0 || end + 2 === this.pattern.length) invalidPattern('brackets');
      const name = this.pattern.slice(this.offset, end);
      this.offset = end + 2;
      if (delimiter === ':') return namedClass(name, this.options);
      return delimiter === '.' ? collatingElement(name) : this.toSet(collatingElement(name));
    }
    if (this.options.flavor !== 'advanced' || !this.accept('\\')) return this.nextPoint();
    return this.backReferenceNumber() === undefined
      ? this.characterEscape()
      : invalidPattern('escape');
  }
}
