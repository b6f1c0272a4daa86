import { DAY_NAMES, MONTH_NAMES } from '../calendar.js';
import type { InputErrors } from '../errors.js';

/**
 * A `compound` has separators inside it: a date, or the name of a zone. An `offset` is a number
 * with a sign.
 */
export interface Token {
  readonly kind: 'number' | 'clock' | 'compound' | 'offset' | 'word';
  readonly text: string;
}

export type Keyword =
  | { readonly kind: 'month'; readonly month: number }
  | { readonly kind: 'relative'; readonly days: number }
  | { readonly kind: 'special'; readonly value: 'epoch' | 'infinity' | '-infinity' }
  | { readonly kind: 'label'; readonly labels: 'julian' | 'time' | 'other' }
  | { readonly kind: 'weekday' | 'meridiem' | 'era' | 'now' | 'allballs' | 'dst' | 'noise' };

let keywords: Map<string, Keyword> | undefined;

export function findKeyword(word: string): Keyword | undefined {
  return (keywords ??= loadKeywords()).get(word);
}

function loadKeywords(): Map<string, Keyword> {
  const table = new Map<string, Keyword>();
  const add = (words: string, keyword: Keyword): void => {
    for (const word of words.toLowerCase().split(' ')) table.set(word, keyword);
  };
  MONTH_NAMES.forEach((name, i) =>
    add(`${name} ${name.slice(0, 3)}`, { kind: 'month', month: i + 1 }),
  );
  DAY_NAMES.forEach((name) => add(`${name} ${name.slice(0, 3)}`, { kind: 'weekday' }));
  ['yesterday', 'today', 'tomorrow'].forEach((word, i) =>
    add(word, { kind: 'relative', days: i - 1 }),
  );
  add('sept', { kind: 'month', month: 9 });
  add('tues weds thur thurs', { kind: 'weekday' });
  add('epoch', { kind: 'special', value: 'epoch' });
  add('infinity +infinity', { kind: 'special', value: 'infinity' });
  add('-infinity', { kind: 'special', value: '-infinity' });
  add('j jd julian', { kind: 'label', labels: 'julian' });
  add('t', { kind: 'label', labels: 'time' });
  add('y m d h mm s dow doy isodow isoyear', { kind: 'label', labels: 'other' });
  add('am pm', { kind: 'meridiem' });
  add('ad bc', { kind: 'era' });
  add('at on', { kind: 'noise' });
  for (const kind of ['now', 'allballs', 'dst'] as const) add(kind, { kind });
  return table;
}

const MAX_TOKENS = 25;

/** Tried in order. A pattern without a kind matches what only separates tokens. */
const PATTERNS: readonly (readonly [RegExp, Token['kind'] | undefined])[] = [
  [/[ \t-\r!-*,/:-@[-`{-~]+/y, undefined],
  [/\d+:[\d:.]*/y, 'clock'],
  [/\d+([-/.])\d+\1(?:\d|\1)*|\d+[-/]\d+|\d+([-/.])(?!\d)(?:[a-z\d]|\2)*/y, 'compound'],
  [/\d+(?:\.\d+)?|\.\d*/y, 'number'],
  [/[+-][ \t-\r]*\d[\d:.-]*/y, 'offset'],
  [/(?:[+-][ \t-\r]*)?[a-z]+/y, 'word'],
];
const REST_OF_NAME = /[-+/.\d][-+/_.:a-z\d]*/y;

/** Splits text into lower-case tokens, which together may have no more than `room` characters. */
export function tokenize(errors: InputErrors, room: number): Token[] {
  const text = errors.text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const tokens: Token[] = [];
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const taken = pattern.exec(text)?.[0];
    if (taken !== undefined) at += taken.length;
    return taken;
  };
  const next = (): Token | undefined => {
    for (const [pattern, kind] of PATTERNS) {
      const taken = take(pattern);
      if (taken === undefined) continue;
      if (!kind) return undefined;
      if (taken[0] === '+' || taken[0] === '-') return { kind, text: taken.replace(/\s+/, '') };
      // A digit or a plus sign ends a keyword, as in `T0405`, but continues a zone's name.
      const mayGoOn = kind === 'word' && !(/[+\d]/.test(text.charAt(at)) && findKeyword(taken));
      const rest = mayGoOn ? take(REST_OF_NAME) : undefined;
      return rest ? { kind: 'compound', text: taken + rest } : { kind, text: taken };
    }
    throw errors.syntax();
  };
  while (at < text.length) {
    const token = next();
    if (!token) continue;
    tokens.push(token);
    room -= token.text.length + 1;
    if (tokens.length > MAX_TOKENS || room < 0) throw errors.syntax();
  }
  return tokens;
}
