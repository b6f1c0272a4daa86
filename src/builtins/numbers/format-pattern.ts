import { sqlError } from '../../errors/sql-error.js';

type Keyword =
  | ','
  | '.'
  | '0'
  | '9'
  | 'B'
  | 'C'
  | 'EEEE'
  | 'FM'
  | 'L'
  | 'MI'
  | 'PL'
  | 'PR'
  | 'RN'
  | 'S'
  | 'SG'
  | 'SP'
  | 'TH'
  | 'V';

/** A keyword with its spelling, or else one literal character. */
export interface PatternItem {
  readonly keyword?: Keyword;
  readonly text: string;
}

const KEYWORDS = 'EEEE|FM|MI|PL|PR|RN|SG|SP|TH|[BCDGLSV]';
/** The locale's separators are those of C. */
const SYNONYMS = new Map([
  ['D', '.'],
  ['G', ','],
]);

function splitPattern(text: string): PatternItem[] {
  const token = new RegExp(
    `([,.09]|${KEYWORDS}|${KEYWORDS.toLowerCase()})|"((?:\\\\.|[^"])*)"?|\\\\?(")|(.)`,
    'gsu',
  );
  return Array.from(text.matchAll(token)).flatMap(
    ([, word, quoted, quote, other]): PatternItem[] => {
      if (word) {
        const keyword = (SYNONYMS.get(word.toUpperCase()) ?? word.toUpperCase()) as Keyword;
        return [{ keyword, text: word }];
      }
      return Array.from(quoted?.replace(/\\(.)/gsu, '$1') ?? quote ?? other, (character) => ({
        text: character,
      }));
    },
  );
}

function refuse(message: string, detail?: string): never {
  throw sqlError('syntax_error', message, { detail });
}

/** A template of `to_char` and `to_number`. */
export class NumberPattern {
  readonly items: readonly PatternItem[];
  /** The digit places before the point, after it, and after V. */
  whole = 0;
  fraction = 0;
  shifted = 0;
  /** The first whole place that shows a leading zero, from 0. */
  zerosFrom = Infinity;
  /** The number of places up to the last 0. */
  zerosTo = 0;
  /** The number of places before S, if that comes before the point. */
  signPlace: number | undefined;
  private readonly seen = new Set<Keyword>();

  constructor(text: string) {
    this.items = splitPattern(text);
    for (const { keyword } of this.items) if (keyword) this.take(keyword);
  }

  has(...keywords: Keyword[]): boolean {
    return keywords.some((keyword) => this.seen.has(keyword));
  }

  private take(keyword: Keyword): void {
    this.checkConflicts(keyword);
    const isWhole = !this.has('.');
    if (keyword === '0' && isWhole) this.zerosFrom = Math.min(this.zerosFrom, this.whole);
    if (keyword === '9' && this.has('V')) this.shifted++;
    else if (keyword === '9' || keyword === '0') this[isWhole ? 'whole' : 'fraction']++;
    if (keyword === '0') this.zerosTo = this.whole + this.fraction;
    if (keyword === 'S' && isWhole) this.signPlace = this.whole;
    if (keyword !== 'B' || this.whole + this.fraction === 0) this.seen.add(keyword);
    if (this.has('RN') && this.has('.', '0', 'B', 'S', 'MI', 'PL', 'SG', 'PR', 'V')) {
      refuse(
        '"RN" is incompatible with other formats',
        '"RN" may only be used together with "FM".',
      );
    }
  }

  private checkConflicts(keyword: Keyword): void {
    if (this.has('EEEE') && keyword !== 'EEEE') refuse('"EEEE" must be the last pattern used');
    if (['S', 'RN', 'EEEE'].includes(keyword) && this.has(keyword))
      refuse(`cannot use "${keyword}" twice`);
    if (['9', '0'].includes(keyword) && this.has('PR'))
      refuse(`"${keyword}" must be ahead of "PR"`);
    if (['MI', 'PL', 'SG'].includes(keyword) && this.has('S'))
      refuse(`cannot use "S" and "${keyword}" together`);
    if (keyword === '.' && this.has('.')) refuse('multiple decimal points');
    if ((keyword === '.' && this.has('V')) || (keyword === 'V' && this.has('.')))
      refuse('cannot use "V" and decimal point together');
    if (keyword === 'S' && this.has('PL', 'MI', 'SG', 'PR'))
      refuse('cannot use "S" and "PL"/"MI"/"SG"/"PR" together');
    if (keyword === 'PR' && this.has('S', 'PL', 'MI', 'SG'))
      refuse('cannot use "PR" and "S"/"PL"/"MI"/"SG" together');
    if (keyword === 'EEEE' && this.has('B', 'FM', 'S', 'PR', 'MI', 'PL', 'SG', 'RN', 'V')) {
      refuse(
        '"EEEE" is incompatible with other formats',
        '"EEEE" may only be used together with digit and decimal point patterns.',
      );
    }
  }
}

const ROMAN_DIGITS = ['', 'a', 'aa', 'aaa', 'ab', 'b', 'ba', 'baa', 'baaa', 'ac'];

/** For 1 to 3999. */
export function toRoman(value: number): string {
  const digits = Array.from(`${value}`).reverse();
  const letters = (digit: string, place: number): string =>
    ROMAN_DIGITS[Number(digit)].replace(/./g, (role) => 'IVXLCDM'[2 * place + 'abc'.indexOf(role)]);
  return digits.map(letters).reverse().join('');
}
