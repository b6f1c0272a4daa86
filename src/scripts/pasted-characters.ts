import type { Excerpt, Place } from './places.js';
import { stringExcerpt } from './source-map.js';
import { tokensOf } from './tokens.js';

/**
 * Characters that web pages and word processors put in place of ASCII ones. To PostgreSQL they are
 * all letters.
 */
const LOOKALIKES: readonly (readonly [pattern: RegExp, name: string, remedy: string])[] = [
  [/[\u00a0\u202f\u2007]/, 'a no-break space', 'Replace it with an ordinary space.'],
  [
    /[\u2000-\u200a\u2028\u2029\u205f\u3000]/,
    'a typographic space',
    'Replace it with an ordinary space.',
  ],
  [/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/, 'an invisible character', 'Delete it.'],
  [/[\u2018-\u201b]/, 'a curly quote', "Replace it with a straight one (')."],
  [/[\u201c-\u201f]/, 'a curly quote', 'Replace it with a straight one (").'],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash', 'Replace it with a hyphen (-).'],
];

const ANY_LOOKALIKE =
  /[\u00a0\u00ad\u2000-\u200b\u200e-\u2015\u2018-\u201f\u2028\u2029\u202f\u205f\u2060\u2212\u3000\ufeff]/;

export interface Lookalike {
  /** Such as `a no-break space (U+00A0)`. */
  readonly name: string;
  readonly remedy: string;
  readonly offset: number;
}

export function lookalikeIn(text: string): Lookalike | undefined {
  const offset = text.search(ANY_LOOKALIKE);
  if (offset < 0) return undefined;
  const [, name, remedy] = LOOKALIKES.find(([pattern]) => pattern.test(text[offset]))!;
  const code = text.charCodeAt(offset).toString(16).toUpperCase().padStart(4, '0');
  return { name: `${name} (U+${code})`, remedy, offset };
}

/** The first lookalike outside strings and comments. A routine's body counts as code. */
export function lookalikeInCode(
  excerpt: Excerpt,
): (Lookalike & { readonly place: Place }) | undefined {
  const { text } = excerpt;
  if (!ANY_LOOKALIKE.test(text)) return undefined;
  const tokens = tokensOf(text);
  for (const [i, { kind, value, start, end }] of tokens.entries()) {
    const found = kind === 'word' ? lookalikeIn(text.slice(start, end)) : undefined;
    if (found)
      return { ...found, place: excerpt.placeOf(start + found.offset, start + found.offset + 1) };
    const isBody =
      kind === 'string' && i > 0 && (tokens[0].value === 'do' || tokens[i - 1].value === 'as');
    const inBody = isBody && lookalikeInCode(stringExcerpt(excerpt, start, value));
    if (inBody) return inBody;
  }
  return undefined;
}
