import { inputCollation } from '../analyze/properties.js';
import { Catalog } from '../catalog/catalog.js';
import type { Collation } from '../catalog/objects.js';
import { SortedMap } from '../catalog/sorted-map.js';
import { js } from '../codegen/code.js';
import { compile } from '../codegen/compile.js';
import { sqlError } from '../errors/sql-error.js';
import type { Expression } from '../tree/expression.js';
import type { SortKey } from '../tree/query.js';
import { COLLATION } from '../types/oids.js';
import { equalityOf, type Collator } from '../types/ordering.js';
import { compareText } from '../types/text.js';
import type { Comparator, HashKey } from '../types/type.js';
import type { Datum, Oid, Row, Value } from '../types/value.js';

const collators = new WeakMap<Collation, Collator>();

/** `undefined` stands for code-point order. */
export function collatorFor(
  catalog: Catalog,
  oid: Oid | 'conflicting' | undefined,
): Collator | undefined {
  if (oid === 'conflicting') return UNDETERMINED;
  const collation =
    oid === undefined || oid === COLLATION.default ? undefined : catalog.get('collation', oid);
  if (!collation?.locale) return undefined;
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
    const hint = 'Use the COLLATE clause to set the collation explicitly.';
    throw sqlError(
      'indeterminate_collation',
      'could not determine which collation to use for string comparison',
      { hint },
    );
  },
};

function sensitivityOf(tag: string): Intl.CollatorOptions['sensitivity'] {
  const level = /-ks-level(\d)/.exec(tag)?.[1];
  if (level === '1') return /-kc(-true|$)/.test(tag) ? 'case' : 'base';
  return level === '2' ? 'accent' : 'variant';
}

function newCollator(tag: string, deterministic: boolean): Collator {
  // `Intl` would sort `und` by the machine's own locale.
  const locale = tag.replace(/^und/, 'en');
  // It reads these two settings only from options, not from the tag.
  const { compare } = new Intl.Collator(locale, {
    sensitivity: sensitivityOf(tag),
    ignorePunctuation: tag.includes('-ka-shifted'),
  });
  return {
    locale,
    deterministic,
    compare: deterministic ? (a, b) => compare(a, b) || compareText(a, b) : compare,
  };
}

/** Compares two non-null values of an expression, under its collation. */
export function valueOrder(catalog: Catalog, expression: Expression): Comparator {
  return equalityOf(
    catalog.type(expression.type),
    collatorFor(catalog, inputCollation(catalog, [expression])),
  );
}

export function sortOrder(
  catalog: Catalog,
  { expression, descending, nullsFirst }: SortKey,
): Comparator<Value> {
  const compare = valueOrder(catalog, expression);
  const nullOrder = nullsFirst ? -1 : 1;
  return (a, b) => {
    if (a === null) return b === null ? 0 : nullOrder;
    if (b === null) return -nullOrder;
    return descending ? compare(b, a) : compare(a, b);
  };
}

/** Compares rows by several keys. `slotOf` says where in a row each key is. */
export function compileRowOrder(
  catalog: Catalog,
  keys: readonly SortKey[],
  slotOf = (key: number): number => key,
): Comparator<Row> {
  const steps = keys.map(({ expression, descending, nullsFirst }, i) => {
    const nullOrder = nullsFirst ? -1 : 1;
    return js`x = a[${slotOf(i)}]; y = b[${slotOf(i)}];
      if (x !== y) {
        if (x === null) return ${nullOrder};
        if (y === null) return ${-nullOrder};
        const order = ${valueOrder(catalog, expression)}(${descending ? js`y, x` : js`x, y`});
        if (order !== 0) return order;
      }`;
  });
  return compile(js`(a, b) => { let x, y; ${steps} return 0; }`);
}

export function ascending(expression: Expression): SortKey {
  return { expression, descending: false, nullsFirst: false };
}

/**
 * A function that gives equal values the same `Map` key, or `undefined` if the values can be used
 * as they are. `operands` decide the collation.
 */
export function hashKeyOf(
  catalog: Catalog,
  operands: readonly Expression[],
): ((value: Datum) => HashKey) | undefined {
  const type = catalog.type(operands[0].type);
  const collator = collatorFor(catalog, inputCollation(catalog, operands));
  if (!collator || collator.deterministic) return type.primitive ? undefined : type.key;
  // A nondeterministic collation can compare but not hash, so the first of each group of equal
  // values stands for the rest.
  const representatives = new SortedMap<Datum, HashKey>(undefined, equalityOf(type, collator));
  return (value) => {
    representatives.set(value, type.key!(value), false);
    return representatives.get(value)!;
  };
}
