import type { Call } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';
import { foldIdentifier } from '../../syntax/identifiers.js';
import { foldCase, lowerCase, upperCase } from '../../types/letter-case.js';

/** Whether the call's collation gives case and class only to ASCII characters. */
export function isAsciiOnly({ localeName }: Call): boolean {
  return localeName === 'C' || localeName === 'POSIX';
}

export function requireDeterministic({ collator }: Call, feature: string): void {
  if (collator?.deterministic === false)
    throw sqlError(
      'feature_not_supported',
      `nondeterministic collations are not supported for ${feature}`,
    );
}

export interface CaseRules {
  lower(text: string): string;
  upper(text: string): string;
  fold(text: string): string;
  /** For the first character of a word, where that differs from `upper`. */
  title?(character: string): string;
  /** Captures the first character of a word and the rest. */
  readonly word: string;
}

const ASCII_RULES: CaseRules = {
  lower: foldIdentifier,
  upper: (text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
  fold: foldIdentifier,
  word: '([a-zA-Z0-9])([a-zA-Z0-9]*)',
};

const SIMPLE_RULES: CaseRules = {
  lower: lowerCase,
  upper: upperCase,
  fold: foldCase,
  word: '([\\p{Alphabetic}0-9])([\\p{Alphabetic}0-9]*)',
};

/** A digraph such as ǆ has a form between its capital and its small one. */
function titleCase(character: string, locale: string): string {
  const [first, ...rest] = character.toLocaleUpperCase(locale);
  const next = String.fromCodePoint(first.codePointAt(0)! + 1);
  return 'ǅǈǋǲ'.includes(next) ? next : first + rest.join('').toLowerCase();
}

/** One character may become several, as ß becomes SS. */
function fullRules(locale: string): CaseRules {
  return {
    lower: (text) => text.toLocaleLowerCase(locale),
    upper: (text) => text.toLocaleUpperCase(locale),
    title: (character) => titleCase(character, locale),
    fold: (text) => foldCase(text.toLowerCase().toUpperCase()),
    word: '([\\p{Alphabetic}\\p{Nd}])([\\p{Alphabetic}\\p{Nd}]*)',
  };
}

export function caseRulesOf(call: Call): CaseRules {
  if (call.collator || call.localeName === 'PG_UNICODE_FAST')
    return fullRules(call.collator?.locale ?? 'und');
  return isAsciiOnly(call) ? ASCII_RULES : SIMPLE_RULES;
}

export interface Occurrence {
  readonly start: number;
  readonly end: number;
}

/** Finds `sought`, which must not be empty, at or after the offset `from`. */
export type Finder = (text: string, sought: string, from: number) => Occurrence | undefined;

export const findExactly: Finder = (text, sought, from) => {
  const start = text.indexOf(sought, from);
  return start < 0 ? undefined : { start, end: start + sought.length };
};

/**
 * Under a nondeterministic collation an occurrence may differ from what is sought, even in length.
 */
export function finderOf({ collator }: Call): Finder {
  if (collator?.deterministic !== false) return findExactly;
  return (text, sought, from) => {
    for (let start = from; start < text.length; start++) {
      for (let end = text.length; end > start; end--)
        if (collator.compare(text.slice(start, end), sought) === 0) return { start, end };
    }
    return undefined;
  };
}
