export interface RegexOptions {
  readonly flavor: 'advanced' | 'extended' | 'basic' | 'literal';
  readonly ignoreCase: boolean;
  /** Whether `.` and negated brackets stop at a newline. */
  readonly newlineStops: boolean;
  /** Whether `^` and `$` match at a newline. */
  readonly newlineAnchors: boolean;
  /** Whether white space and # comments are ignored. */
  readonly expanded: boolean;
  /** Under the C collation only ASCII characters have classes and cases. */
  readonly asciiOnly: boolean;
}

export const DEFAULT_OPTIONS: RegexOptions = {
  flavor: 'advanced',
  ignoreCase: false,
  newlineStops: false,
  newlineAnchors: false,
  expanded: false,
  asciiOnly: false,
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
