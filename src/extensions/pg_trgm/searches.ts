/* Which trigrams the strings that match a pattern, or resemble a string, must have. */
import { allTerms, type TermQuery } from '../../types/indexing.js';
import { trigramsOf } from './trigrams.js';

/** A string's terms are its trigrams, as numbers. Two that share a number only cost a test. */
function termOf(trigram: string): number {
  const [a, b, c] = [trigram.charCodeAt(0), trigram.charCodeAt(1), trigram.charCodeAt(2)];
  return ((a << 18) ^ (b << 9) ^ c) & 0x7ffffff;
}

export function trigramTerms(text: string): number[] {
  return trigramsOf(text).map(termOf);
}

/**
 * The terms of any string in which a literal stretch occurs. A word at either end of the stretch
 * may go on beyond it, so the trigrams that mark its edge there are left out.
 */
function termsOfStretch(stretch: string): number[] {
  const isWord = (character: string | undefined): boolean => trigramsOf(character ?? '').length > 0;
  const characters = Array.from(stretch);
  const start = isWord(characters[0]) ? 2 : 0;
  return trigramTerms(stretch).slice(start, isWord(characters.at(-1)) ? -1 : undefined);
}

function havingStretches(stretches: readonly string[]): TermQuery {
  return allTerms([...new Set(stretches.flatMap(termsOfStretch))]);
}

/**
 * Spaces stand for the ends of the string. Characters beyond ASCII end a stretch, as wildcards do,
 * because what they match without regard to case depends on the collation.
 */
export function matchingLike(pattern: string): TermQuery {
  const stretches = ` ${pattern} `.match(/(?:[^%_\\\x7f-\uffff]|\\[ -~])+/g) ?? [];
  return havingStretches(stretches.map((stretch) => stretch.replace(/\\(.)/g, '$1')));
}

/** Understands alternatives of literal characters, `.`, anchors and simple quantifiers. */
export function matchingRegex(pattern: string): TermQuery | undefined {
  if (/[()[{\\]|^\*/.test(pattern)) return undefined;
  const branches = pattern
    .split('|')
    .map((branch) => havingStretches(branch.split(/.[*?]|[.+^$*?\x7f-\uffff]/s)));
  return { least: 1, of: branches };
}

/** No measure of similarity exceeds the share of one string's trigrams that the other has. */
export function resembling(text: string, threshold: number): TermQuery {
  const of = [...new Set(trigramTerms(text))];
  return { least: Math.ceil(of.length * threshold - 0.001), of };
}
