import { COLLATION } from '../types/oids.js';
import { equalityOf, indeterminateCollation, type Collator } from '../types/ordering.js';
import { compareText } from '../types/text.js';
import type { Datum, Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import type { Collation } from './objects.js';
import { SortedMap } from './sorted-map.js';

/* What a collation of the catalog does to text. */

const collators = new WeakMap<Collation, Collator>();

/** `undefined` stands for code-point order. */
export function collatorFor(
  catalog: Catalog,
  oid: Oid | 'conflicting' | undefined,
): Collator | undefined {
  if (oid === 'conflicting') return UNDETERMINED;
  if (oid === undefined) return undefined;
  if (oid === COLLATION.default) return catalog.builtins.collator;
  const collation = catalog.get('collation', oid);
  if (!collation.locale) return undefined;
  let collator = collators.get(collation);
  if (!collator) {
    collator = newCollator(collation.locale, collation.deterministic);
    collators.set(collation, collator);
  }
  return collator;
}

const UNDETERMINED: Collator = {
  locale: 'und',
  deterministic: true,
  compare() {
    throw indeterminateCollation();
  },
};

function sensitivityOf(tag: string): Intl.CollatorOptions['sensitivity'] {
  const level = /-ks-level(\d)/.exec(tag)?.[1];
  if (level === '1') return /-kc(-true|$)/.test(tag) ? 'case' : 'base';
  return level === '2' ? 'accent' : 'variant';
}

export function newCollator(tag: string, deterministic: boolean): Collator {
  // `Intl` would sort `und`, and languages that it has no rules for, by the machine's own locale.
  // English has the root order, which is what ICU gives those.
  const locales = [tag, tag.replace(/^.*?(?=-u-|$)/, 'en')];
  // It reads these two settings only from options, not from the tag.
  const { compare } = new Intl.Collator(locales, {
    sensitivity: sensitivityOf(tag),
    ignorePunctuation: tag.includes('-ka-') ? tag.includes('-ka-shifted') : undefined,
  });
  if (deterministic)
    return {
      locale: tag,
      deterministic,
      compare: (a, b) => (a === b ? 0 : compare(a, b) || compareText(a, b)),
    };
  const seenByType = new Map<Oid, SortedMap<Datum, Datum>>();
  const collator: Collator = {
    locale: tag,
    deterministic,
    compare,
    representative(type, value) {
      const seen = seenByType.get(type.oid) ?? new SortedMap(undefined, equalityOf(type, collator));
      seenByType.set(type.oid, seen);
      seen.set(value, value, false);
      return seen.get(value) ?? value;
    },
  };
  return collator;
}
