import type { Call } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';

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
