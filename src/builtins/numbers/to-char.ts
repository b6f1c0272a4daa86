import { sqlError } from '../../errors/sql-error.js';
import { roundHalfEven } from '../../types/float/arithmetic.js';
import { pow } from '../../types/float/elementary.js';
import { toExponential, toFixed } from '../../types/float/text.js';
import { checkedInt4, checkedInt8 } from '../../types/integer.js';
import { shiftLeft } from '../../types/numeric/digits.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { cacheRecent } from '../../types/recent-cache.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Family } from '../declare.js';
import { NumberPattern, toRoman, type PatternItem } from './format-pattern.js';
import { toNumber } from './to-number.js';

const ROMAN_WIDTH = 15;

/** Lays a number, already rounded and written out, into the places of a pattern. */
class NumberWriter {
  private output = '';
  private readonly negative: boolean;
  private readonly digits: string;
  private readonly compact: boolean;
  /** The places that the number leaves empty on the left. */
  private readonly padding: number;
  /** In compact mode, the last of `digits` worth showing. */
  private readonly lastShown: number = Infinity;
  private readonly signTrails: boolean;
  private signPending: boolean;
  private readonly lastPlace: number;
  private place = 0;
  private next = 0;
  private afterDigit = false;
  private ranOutAt = Infinity;

  constructor(
    private readonly pattern: NumberPattern,
    number: string,
    private readonly fraction: number,
  ) {
    const whole = pattern.whole + pattern.shifted;
    this.negative = number.startsWith('-');
    const digits = this.negative ? number.slice(1) : number;
    const wholeLength = digits.includes('.') ? digits.indexOf('.') : digits.length;
    this.digits = wholeLength > whole ? `${'#'.repeat(whole)}.${'#'.repeat(fraction)}` : digits;
    this.padding = Math.max(whole - wholeLength, 0);
    this.compact = pattern.has('FM');
    if (this.compact && pattern.has('.') && this.digits.includes('.')) {
      const lastForced = Math.min(pattern.zerosTo - this.padding, this.digits.length - 1);
      this.lastShown = Math.max(this.digits.replace(/0*$/, '').length - 1, lastForced);
    }
    this.signTrails = pattern.has('S') && (pattern.signPlace ?? whole) === whole;
    this.signPending =
      !pattern.has('MI', 'SG') && (this.negative || !this.compact || pattern.has('S', 'PL'));
    this.lastPlace =
      whole +
      fraction -
      (pattern.has('.') ? 0 : 1) -
      (this.signPending || this.padding > 0 ? 0 : 1);
  }

  write(): string {
    for (const item of this.pattern.items) {
      if (item.keyword === '9' || item.keyword === '0' || item.keyword === '.')
        this.writePlace(item.keyword === '0');
      else this.output += this.decoration(item);
    }
    return this.output.slice(0, this.ranOutAt);
  }

  private get blank(): string {
    return this.compact ? '' : ' ';
  }

  private get sign(): string {
    return this.negative ? '-' : '+';
  }

  private decoration({ keyword, text }: PatternItem): string {
    switch (keyword) {
      case undefined:
        return text;
      case ',':
        return this.afterDigit ? ',' : this.blank;
      case 'L':
        return ' ';
      case 'MI':
        return this.negative ? '-' : this.blank;
      case 'PL':
        return this.negative ? this.blank : '+';
      case 'SG':
        return this.sign;
      case 'TH':
        if (this.negative || this.digits.startsWith('#') || this.pattern.has('.')) return '';
        return text === 'TH'
          ? ordinalSuffix(this.digits).toUpperCase()
          : ordinalSuffix(this.digits);
      default:
        return '';
    }
  }

  private writePlace(forced: boolean): void {
    const { pattern, digits, place } = this;
    const showsZero = place >= pattern.zerosFrom;
    // The 0 of 0.5 is left out, unless nothing else would be shown.
    const atLoneZero =
      this.next === 0 && digits[0] === '0' && this.fraction > 0 && pattern.zerosFrom === Infinity;
    const endsAtPoint = digits[this.lastShown] === '.';
    if (this.signPending && (place >= this.padding || showsZero) && (!atLoneZero || endsAtPoint))
      this.writeLeadingSign();

    this.afterDigit = place < this.padding && showsZero;
    if (place < this.padding) this.output += showsZero ? '0' : this.blank;
    else {
      const digit = digits[this.next];
      if (atLoneZero) this.output += endsAtPoint ? '0' : this.blank;
      else if (this.next <= this.lastShown || forced) {
        // A float has no digits beyond its precision, and the text ends where they do.
        if (digit === undefined) this.ranOutAt = Math.min(this.ranOutAt, this.output.length);
        this.output += digit ?? '';
        this.afterDigit = digit !== '.';
      }
      this.next = Math.min(this.next + 1, digits.length);
    }

    if (this.lastShown < Infinity && this.next === this.lastShown) this.place++;
    else if (this.place++ === this.lastPlace) this.writeTrailingSign();
  }

  private writeLeadingSign(): void {
    if (this.signTrails) return;
    this.signPending = false;
    if (this.pattern.has('S')) this.output += this.sign;
    else if (!this.negative) this.output += this.blank;
    else this.output += this.pattern.has('PR') ? '<' : '-';
  }

  private writeTrailingSign(): void {
    if (this.signTrails) this.output += this.sign;
    else if (!this.signPending && this.pattern.has('PR'))
      this.output += this.negative ? '>' : this.blank;
  }
}

function ordinalSuffix(digits: string): string {
  if (!/\d$/.test(digits))
    throw sqlError('invalid_text_representation', `"${digits}" is not a number`);
  return (digits.at(-2) !== '1' && ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) || 'th';
}

function writeRoman(pattern: NumberPattern, value: number): string {
  const numeral = value >= 1 && value <= 3999 ? toRoman(value) : '#'.repeat(ROMAN_WIDTH);
  const padded = pattern.has('FM') ? numeral : numeral.padStart(ROMAN_WIDTH);
  const write = ({ keyword, text }: PatternItem): string => {
    if (keyword === 'RN') return text === 'RN' ? padded : padded.toLowerCase();
    if (keyword === 'L' || (keyword === ',' && !pattern.has('FM'))) return ' ';
    return keyword ? '' : text;
  };
  return pattern.items.map(write).join('');
}

/** `exponential` is in JavaScript's form, or absent for NaN and the infinities. */
function writeScientific({ whole, fraction }: NumberPattern, exponential?: string): string {
  if (!exponential) return ` ${'#'.repeat(whole)}.${'#'.repeat(fraction + 4)}`;
  return exponential.replace(/^(?!-)/, ' ').replace(/(?<=e[+-])(?=\d$)/, '0');
}

function numericExponential(value: Numeric, places: number): string {
  const exponent = value.sign === 0 ? 0 : value.exponent;
  return `${Numeric.of(value.coefficient, value.scale + exponent).round(places)}e${exponent < 0 ? '' : '+'}${exponent}`;
}

/** For an integer, `check` raises its overflow if the pattern V shifts it out of range. */
function formatNumeric(
  value: Numeric,
  pattern: NumberPattern,
  check?: (shifted: Int8) => Int8,
): string {
  if (pattern.has('RN')) return writeRoman(pattern, value.round().toNumber());
  if (pattern.has('EEEE'))
    return writeScientific(
      pattern,
      value.isFinite ? numericExponential(value, pattern.fraction) : undefined,
    );
  const shifted =
    pattern.shifted > 0 ? value.multiply(Numeric.of(shiftLeft(1, pattern.shifted))) : value;
  check?.(shifted.coefficient);
  return new NumberWriter(
    pattern,
    shifted.round(pattern.fraction).toString(),
    pattern.fraction,
  ).write();
}

/** `precision` is the number of decimal digits that the float type holds reliably. */
function formatFloat(value: number, pattern: NumberPattern, precision: number): string {
  if (pattern.has('RN')) return writeRoman(pattern, roundHalfEven(value));
  if (pattern.has('EEEE'))
    return writeScientific(
      pattern,
      Number.isFinite(value) ? toExponential(value, pattern.fraction + 1) : undefined,
    );
  const product = value * pow(10, pattern.shifted);
  const shifted = precision === 6 ? Math.fround(product) : product;
  const write = (number: number, places: number): string =>
    Number.isFinite(number) ? toFixed(number, places) : `${number}`;
  const fraction = Math.max(
    Math.min(pattern.fraction, precision - write(Math.abs(shifted), 0).length),
    0,
  );
  return new NumberWriter(
    pattern,
    (Object.is(shifted, -0) ? '-' : '') + write(shifted, fraction),
    fraction,
  ).write();
}

function formatInt4(value: number, pattern: NumberPattern): string {
  return pattern.has('EEEE')
    ? formatFloat(value, pattern, 15)
    : formatNumeric(Numeric.of(value), pattern, checkedInt4);
}

export const numberFormatting: Family = () => {
  const patternOf = cacheRecent(64, (text) => new NumberPattern(text));
  return [
    fn('to_char(numeric, text) text stable', (value: Numeric, text: string) =>
      formatNumeric(value, patternOf(text)),
    ),
    fn('to_char(int4, text) text stable', (value: number, text: string) =>
      formatInt4(value, patternOf(text)),
    ),
    fn('to_char(int8, text) text stable', (value: Int8, text: string) =>
      formatNumeric(Numeric.of(value), patternOf(text), checkedInt8),
    ),
    fn('to_char(float4, text) text stable', (value: number, text: string) =>
      formatFloat(value, patternOf(text), 6),
    ),
    fn('to_char(float8, text) text stable', (value: number, text: string) =>
      formatFloat(value, patternOf(text), 15),
    ),
    fn('to_number(text, text) numeric stable', (input: string, text: string) =>
      text === '' ? null : toNumber(input, patternOf(text)),
    ),
  ];
};
