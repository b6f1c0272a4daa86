import type { Call } from '../../catalog/native.js';
import { advance, characterLength, charactersBefore } from '../../types/characters.js';
import { invalidParameter } from '../../types/data-errors.js';
import { cacheRecent } from '../../types/recent-cache.js';
import { ArrayValue } from '../../types/value.js';
import type { Context } from '../context.js';
import { isAsciiOnly, requireDeterministic } from '../text/collation.js';
import { concatenate } from '../text/operators.js';
import { DEFAULT_OPTIONS, OPTION_LETTERS, type Alphabet, type RegexOptions } from './options.js';
import { Regex, type Match } from './regex.js';
import { similarToRegex } from './similar.js';

/** Work on so little text need not stop to look for a timeout. */
const SHORT_TEXT = 10_000;

/** Compiles patterns under one set of flags. */
interface Dialect {
  readonly isGlobal: boolean;
  readonly compile: (pattern: string) => Regex;
}

function dialectOf(flags: string, base: RegexOptions): Dialect {
  let options = base;
  for (const flag of flags.replaceAll('g', '')) {
    // As a flag, though not as an embedded option, PostgreSQL's `e` gives basic expressions.
    const change = OPTION_LETTERS.get(flag === 'e' ? 'b' : flag);
    if (!change) throw invalidParameter(`invalid regular expression option: "${flag}"`);
    options = { ...options, ...change };
  }
  return {
    isGlobal: flags.includes('g'),
    compile: cacheRecent(64, (pattern) => new Regex(pattern, options)),
  };
}

function dialectsIn(alphabet: Alphabet): (flags: string) => Dialect {
  return cacheRecent(16, (flags) => dialectOf(flags, { ...DEFAULT_OPTIONS, alphabet }));
}

const DIALECTS = {
  ascii: dialectsIn('ascii'),
  unicode: dialectsIn('unicode'),
  icu: dialectsIn('icu'),
};

function alphabetOf(call: Call): Alphabet {
  if (call.collator) return 'icu';
  return isAsciiOnly(call) ? 'ascii' : 'unicode';
}

function requireAtLeast(minimum: number, name: string, value: number): void {
  if (value < minimum) throw invalidParameter(`invalid value for parameter "${name}": ${value}`);
}

function groupText(text: string, match: Match, group: number): string | null {
  return match[2 * group] >= 0 ? text.slice(match[2 * group], match[2 * group + 1]) : null;
}

function groupArray(text: string, match: Match): ArrayValue {
  if (match.length === 2) return ArrayValue.of([groupText(text, match, 0)]);
  const groups: (string | null)[] = [];
  for (let group = 1; 2 * group < match.length; group++) groups.push(groupText(text, match, group));
  return ArrayValue.of(groups);
}

/** The offset of a character position that counts from 1, or Infinity if it is past the end. */
function startOffset(text: string, start: number): number {
  if (start === 1) return 0;
  return start - 1 > characterLength(text) ? Infinity : advance(text, 0, start - 1);
}

function expand(replacement: string, text: string, match: Match): string {
  return replacement.replace(/\\([1-9&\\])/g, (_, symbol: string) =>
    symbol === '\\' ? symbol : (groupText(text, match, symbol === '&' ? 0 : Number(symbol)) ?? ''),
  );
}

/** The regular-expression functions under one collation. `extraFlags` come before a call's own. */
export class RegexFunctions {
  private readonly dialects: (flags: string) => Dialect;

  constructor(
    private readonly call: Call,
    private readonly extraFlags = '',
  ) {
    this.dialects = DIALECTS[alphabetOf(call)];
  }

  private dialect(flags: string): Dialect {
    requireDeterministic(this.call, 'regular expressions');
    return this.dialects(this.extraFlags + flags);
  }

  private compileSingle(caller: string, pattern: string, flags: string, hint?: string): Regex {
    const { isGlobal, compile } = this.dialect(flags);
    if (isGlobal)
      throw invalidParameter(`${caller}() does not support the "global" option`, { hint });
    return compile(pattern);
  }

  like(cx: Context, text: string, pattern: string, flags = ''): boolean {
    return this.compileSingle('regexp_like', pattern, flags).test(cx, text);
  }

  substring(cx: Context, text: string, pattern: string): string | null {
    const regex = this.dialect('').compile(pattern);
    const match = regex.find(cx, text);
    return match ? groupText(text, match, Math.min(regex.groupCount, 1)) : null;
  }

  similarSubstring(cx: Context, text: string, pattern: string, escape: string): string | null {
    return this.substring(cx, text, similarToRegex(pattern, escape));
  }

  match(cx: Context, text: string, pattern: string, flags = ''): ArrayValue | null {
    const hint = 'Use the regexp_matches function instead.';
    const match = this.compileSingle('regexp_match', pattern, flags, hint).find(cx, text);
    return match ? groupArray(text, match) : null;
  }

  matches(cx: Context, text: string, pattern: string, flags = ''): ArrayValue[] {
    const { isGlobal, compile } = this.dialect(flags);
    return compile(pattern)
      .findAll(cx, text, 0, isGlobal ? Infinity : 1)
      .map((match) => groupArray(text, match));
  }

  count(cx: Context, text: string, pattern: string, start = 1, flags = ''): number {
    requireAtLeast(1, 'start', start);
    const regex = this.compileSingle('regexp_count', pattern, flags);
    return regex.findAll(cx, text, startOffset(text, start)).length;
  }

  instr(
    cx: Context,
    text: string,
    pattern: string,
    start = 1,
    n = 1,
    endOption = 0,
    flags = '',
    group = 0,
  ): number {
    requireAtLeast(1, 'start', start);
    requireAtLeast(1, 'n', n);
    requireAtLeast(endOption > 1 ? Infinity : 0, 'endoption', endOption);
    requireAtLeast(0, 'subexpr', group);
    const regex = this.compileSingle('regexp_instr', pattern, flags);
    const match = regex.findAll(cx, text, startOffset(text, start), n)[n - 1];
    const offset = match?.[2 * groupOrWhole(regex, group) + endOption];
    return offset >= 0 ? charactersBefore(text, offset) + 1 : 0;
  }

  substr(
    cx: Context,
    text: string,
    pattern: string,
    start = 1,
    n = 1,
    flags = '',
    group = 0,
  ): string | null {
    requireAtLeast(1, 'start', start);
    requireAtLeast(1, 'n', n);
    requireAtLeast(0, 'subexpr', group);
    const regex = this.compileSingle('regexp_substr', pattern, flags);
    const match = regex.findAll(cx, text, startOffset(text, start), n)[n - 1];
    return match ? groupText(text, match, groupOrWhole(regex, group)) : null;
  }

  replace(cx: Context, text: string, pattern: string, replacement: string, flags = ''): string {
    if (flags !== '' && flags[0] >= '0' && flags[0] <= '9') {
      throw invalidParameter(`invalid regular expression option: "${flags[0]}"`, {
        hint: 'If you meant to use regexp_replace() with a start parameter, cast the fourth argument to integer explicitly.',
      });
    }
    const { isGlobal, compile } = this.dialect(flags);
    const { run } = compile(pattern);
    const isPlain = replacement === '' || !replacement.includes('\\');
    if (run && isGlobal && isPlain && Math.max(text.length, replacement.length) < SHORT_TEXT)
      return run.replaceAll(text, replacement);
    return this.replaceFrom(cx, text, pattern, replacement, 1, isGlobal ? 0 : 1, flags);
  }

  /** Replaces the `n`th match, or every match if that is 0. */
  replaceFrom(
    cx: Context,
    text: string,
    pattern: string,
    replacement: string,
    start: number,
    n = 1,
    flags = '',
  ): string {
    requireAtLeast(1, 'start', start);
    requireAtLeast(0, 'n', n);
    const matches = this.dialect(flags)
      .compile(pattern)
      .findAll(cx, text, startOffset(text, start), n || Infinity);
    if (matches.length === 0) return text;
    const hasEscapes = replacement.includes('\\');
    let result = '';
    let copied = 0;
    for (const match of n > 1 ? matches.slice(n - 1) : matches) {
      result +=
        text.slice(copied, match[0]) +
        (hasEscapes ? expand(replacement, text, match) : replacement);
      copied = match[1];
    }
    return concatenate(result, text.slice(copied));
  }

  splitToTable(cx: Context, text: string, pattern: string, flags = ''): string[] {
    const regex = this.compileSingle('regexp_split_to_table', pattern, flags);
    return split(text, regex.findAll(cx, text));
  }

  splitToArray(cx: Context, text: string, pattern: string, flags = ''): ArrayValue {
    const regex = this.compileSingle('regexp_split_to_array', pattern, flags);
    return ArrayValue.of(split(text, regex.findAll(cx, text)));
  }
}

/** A pattern without groups counts as its own first group. */
function groupOrWhole(regex: Regex, group: number): number {
  return regex.groupCount === 0 && group === 1 ? 0 : group;
}

/** An empty match at either end of the text, or just after another match, does not split. */
function split(text: string, matches: readonly Match[]): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const [start, end] of matches) {
    if (start < text.length && end > from) pieces.push(text.slice(from, start));
    if (start < text.length) from = end;
  }
  pieces.push(text.slice(from));
  return pieces;
}
