import { sqlError } from '../../errors/sql-error.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { power } from '../../types/numeric/transcendental.js';
import { applyNumericTypmod, packNumericTypmod } from '../../types/numeric/type.js';
import { toRoman, type NumberPattern, type PatternItem } from './format-pattern.js';

function isDigit(character: string | undefined): boolean {
  return character !== undefined && character >= '0' && character <= '9';
}

function isSign(character: string | undefined): character is '+' | '-' {
  return character === '-' || character === '+';
}

function fromRoman(numeral: string): number {
  const values = Array.from(
    numeral,
    (letter) => [1, 5, 10, 50, 100, 500, 1000]['IVXLCDM'.indexOf(letter)],
  );
  const total = values.reduce((sum, value, i) => sum + (value < values[i + 1] ? -value : value), 0);
  if (total < 1 || total > 3999 || toRoman(total) !== numeral)
    throw sqlError('invalid_text_representation', 'invalid Roman numeral');
  return total;
}

/**
 * Picks the sign and digits out of text. Each item of the pattern consumes about one character,
 * fitting or not.
 */
class NumberReader {
  sign = ' ';
  whole = '';
  /** Absent until the point is read. */
  fraction: string | undefined;
  private offset = 0;

  constructor(
    private readonly input: readonly string[],
    private readonly pattern: NumberPattern,
  ) {
    for (const item of pattern.items) if (this.offset < input.length) this.read(item);
  }

  private get current(): string | undefined {
    return this.input[this.offset];
  }

  private read({ keyword }: PatternItem): void {
    switch (keyword) {
      case '9':
      case '0':
      case '.':
        this.readPlace(keyword !== '.');
        this.offset++;
        break;
      case undefined:
        this.offset++;
        break;
      case ',':
        if (this.current === ',' && !this.pattern.has('FM')) this.offset++;
        break;
      case 'L':
        return this.skipDecoration(1);
      case 'TH':
        return this.skipDecoration(this.pattern.has('.', 'RN') ? 0 : 2);
      case 'MI':
        return this.readSign('-');
      case 'PL':
        return this.readSign('+');
      case 'SG':
        return this.readSign('+-');
      case 'RN': {
        const [match, numeral] = /^\s*([IVXLCDM]{0,15})/i.exec(
          this.input.slice(this.offset).join(''),
        )!;
        this.whole = `${fromRoman(numeral.toUpperCase())}`;
        this.offset += match.length;
      }
    }
  }

  private skipDecoration(count: number): void {
    for (let i = 0; i < count && this.current && !/[\d.,+-]/.test(this.current); i++) this.offset++;
  }

  private readSign(allowed: string): void {
    if (allowed.includes(this.input[this.offset])) this.sign = this.input[this.offset++];
    else this.skipDecoration(1);
  }

  private get hasDigits(): boolean {
    return this.whole !== '' || Boolean(this.fraction);
  }

  private readPlace(isDigitPlace: boolean): void {
    const { pattern } = this;
    if (this.current === ' ') this.offset++;
    if (
      isDigitPlace &&
      this.sign === ' ' &&
      !this.hasDigits &&
      (isSign(this.current) || (this.current === '<' && pattern.has('PR')))
    ) {
      this.sign = this.input[this.offset++] === '+' ? '+' : '-';
    }
    const character = this.current;
    const isPoint = character === '.' && pattern.has('.') && this.fraction === undefined;
    if (isPoint) this.fraction = '';
    else if (isDigit(character)) {
      if (this.fraction === undefined) this.whole += character;
      else if (this.fraction.length < pattern.fraction) this.fraction += character;
      else return;
    }
    if (this.sign !== ' ' || !this.hasDigits) return;
    if (isPoint || isDigit(character)) {
      if (pattern.has('S') && isSign(this.input[this.offset + 1]))
        this.sign = this.input[++this.offset];
    } else if (pattern.has('PL', 'MI', 'SG') && isSign(character)) this.sign = character;
  }
}

export function toNumber(input: string, pattern: NumberPattern): Numeric {
  if (pattern.has('EEEE'))
    throw sqlError('feature_not_supported', '"EEEE" not supported for input');
  const { sign, whole, fraction } = new NumberReader(Array.from(input), pattern);
  const read = Numeric.parse(sign + whole + (fraction ? `.${fraction}` : ''));
  if (pattern.has('RN')) return read;
  const value = applyNumericTypmod(
    read,
    packNumericTypmod(pattern.whole + pattern.shifted + read.scale, read.scale),
  );
  return pattern.has('V')
    ? value.multiply(power(Numeric.of(10), Numeric.of(-pattern.shifted)))
    : value;
}
