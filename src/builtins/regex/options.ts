/**
 * Whose idea of classes and cases a collation has. Under C only ASCII characters have any, and ICU
 * goes by general categories where PostgreSQL's own provider goes by Unicode's properties.
 */
export type Alphabet = 'ascii' | 'unicode' | 'icu';

export interface RegexOptions {
  readonly flavor: 'advanced' | 'extended' | 'basic' | 'literal';
  readonly ignoreCase: boolean;
  /** Whether `.` and negated brackets stop at a newline. */
  readonly newlineStops: boolean;
  /** Whether `^` and `$` match at a newline. */
  readonly newlineAnchors: boolean;
  /** Whether white space and # comments are ignored. */
  readonly expanded: boolean;
  readonly alphabet: Alphabet;
}

export const DEFAULT_OPTIONS: RegexOptions = {
  flavor: 'advanced',
  ignoreCase: false,
  newlineStops: false,
  newlineAnchors: false,
  expanded: false,
  alphabet: 'unicode',
};

/** What each letter of a flags argument, or of `(?...)` at the start of a pattern, changes. */
export const OPTION_LETTERS: ReadonlyMap<string, Partial<RegexOptions>> = new Map<
  string,
  Partial<RegexOptions>
>([
  ['b', { flavor: 'basic' }],
  ['c', { ignoreCase: false }],
  ['e', { flavor: 'extended' }],
  ['i', { ignoreCase: true }],
  ['m', { newlineStops: true, newlineAnchors: true }],
  ['n', { newlineStops: true, newlineAnchors: true }],
  ['p', { newlineStops: true, newlineAnchors: false }],
  ['q', { flavor: 'literal' }],
  ['s', { newlineStops: false, newlineAnchors: false }],
  ['t', { expanded: false }],
  ['w', { newlineStops: false, newlineAnchors: true }],
  ['x', { expanded: true }],
]);
