/* What `lower`, `upper`, `casefold` and `initcap` do under each kind of collation. */
import type { Call } from '../../catalog/native.js';
import { foldIdentifier } from '../../syntax/identifiers.js';
import { isAscii } from '../../types/characters.js';
import { foldCase, lowerCase, upperCase, upperPoint } from '../../types/letter-case.js';
import { isAsciiOnly } from './collation.js';

type Mapping = (text: string) => string;

export interface CaseRules {
  readonly lower: Mapping;
  readonly upper: Mapping;
  readonly fold: Mapping;
  readonly capitalize: Mapping;
}

/** `word` is the source of a pattern that captures the first character of a word and the rest. */
function capitalizing(word: string, title: Mapping, lower: Mapping): Mapping {
  let words: RegExp | undefined;
  return (text) => {
    words ??= new RegExp(word, 'gu');
    return text.replace(words, (_, first: string, rest: string) => title(first) + lower(rest));
  };
}

const upperAscii: Mapping = (text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());

const ASCII_RULES: CaseRules = {
  lower: foldIdentifier,
  upper: upperAscii,
  fold: foldIdentifier,
  capitalize: capitalizing('([a-zA-Z0-9])([a-zA-Z0-9]*)', upperAscii, foldIdentifier),
};

const SIMPLE_RULES: CaseRules = {
  lower: lowerCase,
  upper: upperCase,
  fold: foldCase,
  capitalize: capitalizing('([\\p{Alphabetic}0-9])([\\p{Alphabetic}0-9]*)', upperCase, lowerCase),
};

const lowerFully: Mapping = (text) => text.toLowerCase();

/** The dotless ı has a capital, but folds to itself. */
function foldFully(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  return text.replace(/[^ı]+/g, (part) => foldCase(part.toLowerCase().toUpperCase()));
}

/** The form that a character has at the start of a word, which is not always its capital. */
function titleCase(character: string): string {
  if (!/\p{Changes_When_Titlecased}/u.test(character)) return character;
  const point = upperPoint(character.codePointAt(0) ?? 0);
  // A digraph such as ǆ has a form just after its capital, and ᾳ has one in place of a capital.
  const special = [point, point + 1].map((each) => String.fromCodePoint(each));
  if (/\p{Lt}/u.test(special[0])) return special[0];
  if ('ǅǈǋǲ'.includes(special[1])) return special[1];
  const capitals = character.toUpperCase();
  // In any other letter, an iota beneath stays beneath.
  if (character.normalize('NFD').endsWith('\u0345')) return capitals.replace(/(?<=.)Ι$/, '\u0345');
  return capitals.replace(/(?<=\p{Cased}).+/u, lowerFully);
}

/** One character may become several, as ß becomes SS. */
const FULL_RULES: CaseRules = {
  lower: lowerFully,
  upper: (text) => text.toUpperCase(),
  fold: foldFully,
  capitalize: capitalizing(
    '([\\p{Alphabetic}\\p{Nd}])([\\p{Alphabetic}\\p{Nd}]*)',
    titleCase,
    lowerFully,
  ),
};

/** ICU's rules for a BCP 47 tag. They are the full ones, but for a few languages and for words. */
export function icuRules(locale: string): CaseRules {
  const [language] = locale.split('-');
  const isTurkic = language === 'tr' || language === 'az';
  if (!isTurkic && language !== 'el' && language !== 'lt')
    return { ...FULL_RULES, capitalize: capitalizingWords(language, titleCase, lowerFully) };
  const lower: Mapping = (text) => text.toLocaleLowerCase(language);
  const upper: Mapping = (text) => text.toLocaleUpperCase(language);
  const title: Mapping = (character) => (character === 'i' ? upper('i') : titleCase(character));
  const foldTurkic: Mapping = (text) => foldFully(text.replaceAll('I', 'ı').replaceAll('İ', 'i'));
  return {
    lower,
    upper,
    fold: isTurkic ? foldTurkic : foldFully,
    capitalize: capitalizingWords(language, title, lower),
  };
}

let wordSegmenter: Intl.Segmenter | undefined;

/** ICU finds words by Unicode's rules, under which `o'neil` and `a.b` are one word each. */
function capitalizingWords(language: string, title: Mapping, lower: Mapping): Mapping {
  const capitalizeWord = (word: string): string => {
    const match = /(?!\p{Lm})[\p{L}\p{N}\p{S}\p{Co}]|(?=\p{Lm})\p{Cased}/u.exec(word);
    if (!match) return word;
    const { 0: first, index } = match;
    // The rest is lowered with the first letter before it, since a final sigma depends on that.
    const rest = lower(word.slice(index)).slice(lower(first).length);
    const capitalized = title(first) + rest;
    return (
      word.slice(0, index) + (language === 'nl' ? capitalized.replace(/^Ij/, 'IJ') : capitalized)
    );
  };
  // The segmenter is slow, so text is first split at spaces and hyphens, and plain words skip it.
  const capitalizeStretch = (stretch: string): string => {
    if (/^\w+$/.test(stretch)) return capitalizeWord(stretch);
    wordSegmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
    const words = wordSegmenter.segment(stretch);
    return Array.from(words, ({ segment }) => capitalizeWord(segment)).join('');
  };
  return (text) => text.replace(/[^ \n-]+/g, capitalizeStretch);
}

export function caseRulesOf(call: Call): CaseRules {
  if (call.collator) return icuRules(call.collator.locale);
  if (call.localeName === 'PG_UNICODE_FAST') return FULL_RULES;
  return isAsciiOnly(call) ? ASCII_RULES : SIMPLE_RULES;
}
