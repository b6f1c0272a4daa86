// The templates of `to_char`, `to_date` and `to_timestamp`. `to-char.ts` writes a value by one.
// `scanner.ts` reads a text's fields by one, and `from-char.ts` makes a date of those fields.
import { cacheRecent } from '../../../types/recent-cache.js';

/** Where one keyword is a prefix of another, the longer comes first. */
const KEYWORDS = [
  'A.D.',
  'A.M.',
  'AD',
  'AM',
  'B.C.',
  'BC',
  'CC',
  'DAY',
  'DDD',
  'DD',
  'DY',
  'D',
  'FF1',
  'FF2',
  'FF3',
  'FF4',
  'FF5',
  'FF6',
  'FX',
  'HH24',
  'HH12',
  'HH',
  'IDDD',
  'ID',
  'IW',
  'IYYY',
  'IYY',
  'IY',
  'I',
  'J',
  'MI',
  'MM',
  'MONTH',
  'MON',
  'MS',
  'OF',
  'P.M.',
  'PM',
  'Q',
  'RM',
  'SSSSS',
  'SSSS',
  'SS',
  'TZH',
  'TZM',
  'TZ',
  'US',
  'WW',
  'W',
  'Y,YYY',
  'YYYY',
  'YYY',
  'YY',
  'Y',
] as const;

export type Keyword = (typeof KEYWORDS)[number];

export interface Pattern {
  readonly kind: 'pattern';
  readonly keyword: Keyword;
  /** As written, since its case is that of the result. */
  readonly spelling: string;
  /** FM drops padding. So does TM, from names only. */
  readonly prefix: 'FM' | 'TM' | undefined;
  readonly ordinal: 'TH' | 'th' | undefined;
}

/** One character. An unquoted space or punctuation mark is a separator. */
export interface Literal {
  readonly kind: 'separator' | 'text';
  readonly character: string;
}

export type TemplateItem = Pattern | Literal;

export function isSeparator(character: string): boolean {
  return /^[\t-\r -/:-@[-`{-~]/.test(character);
}

let itemSyntax: RegExp | undefined;

function buildItemSyntax(): RegExp {
  const spellings = [
    'Day',
    'Dy',
    'Month',
    'Mon',
    ...KEYWORDS,
    ...KEYWORDS.map((keyword) => keyword.toLowerCase()),
  ];
  const keyword = spellings.join('|').replaceAll('.', '\\.');
  return new RegExp(
    `(FM|fm|TM|tm)?(?:(${keyword})(?:(TH|th)|SP)?|"((?:\\\\.|[^"])*)"?|\\\\(")|(.)|$)`,
    'gsu',
  );
}

function itemsOf(match: RegExpMatchArray): TemplateItem[] {
  const [, prefix, spelling, ordinal, quoted, escapedQuote, character = escapedQuote] = match;
  if (spelling) {
    // The list's own string, which `switch` can compare by its address.
    const keyword = KEYWORDS.find((each) => each === spelling.toUpperCase());
    return [
      { kind: 'pattern', keyword, spelling, prefix: prefix?.toUpperCase(), ordinal } as Pattern,
    ];
  }
  if (character) return [{ kind: isSeparator(character) ? 'separator' : 'text', character }];
  const text = quoted?.replace(/\\(.)/gsu, '$1') ?? '';
  return Array.from(text, (each) => ({ kind: 'text', character: each }));
}

/** Parses the format that `to_char`, `to_date` and `to_timestamp` take. */
export const parseTemplate = cacheRecent(64, (format): readonly TemplateItem[] => {
  itemSyntax ??= buildItemSyntax();
  return Array.from(format.matchAll(itemSyntax)).flatMap(itemsOf);
});
