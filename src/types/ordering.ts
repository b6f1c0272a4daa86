import { sqlError, type SqlError } from '../errors/sql-error.js';
import { arrayOrder } from './array/type.js';
import { baseOf, type Comparator, type HashKey, type Type } from './type.js';
import type { Datum } from './value.js';

/** A collation other than code-point order. */
export interface Collator {
  readonly locale: string;
  /** Whether only identical strings are equal. */
  readonly deterministic: boolean;
  compare(a: string, b: string): number;
  /**
   * A nondeterministic collation can compare but not hash, so the first of each group of equal
   * values stands for the rest.
   */
  readonly representative?: (type: Type, value: Datum) => Datum;
}

export function indeterminateCollation(): SqlError {
  return sqlError(
    'indeterminate_collation',
    'could not determine which collation to use for string comparison',
    { hint: 'Use the COLLATE clause to set the collation explicitly.' },
  );
}

/** The order of values that JavaScript's `<` already sorts rightly. */
export function compareNatively<T extends number | bigint | string | boolean>(a: T, b: T): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

export function identityKey<T extends HashKey>(value: T): T {
  return value;
}

/** The collator that a test of equality needs. A deterministic one would only slow it down. */
export function forEquality(collator: Collator | undefined): Collator | undefined {
  return collator?.deterministic ? undefined : collator;
}

export function orderOf(type: Type, collator?: Collator): Comparator {
  const base = baseOf(type);
  if (collator && base.category === 'S') {
    const { key, primitive } = base;
    if (primitive || !key) return collator.compare as Comparator;
    // A string's key is the text that counts: a bpchar without its padding, a citext in lower case.
    return (a, b) => collator.compare(key(a) as string, key(b) as string);
  }
  if (collator && base.element) return arrayOrder(orderOf(base.element, collator)) as Comparator;
  return base.compare ?? failing(`could not identify a comparison function for type ${base.name}`);
}

/** A comparator that is only good for testing equality. Some types have that but no order. */
export function equalityOf(type: Type, collator?: Collator): Comparator {
  const { compare, key, name } = baseOf(type);
  if (compare) return orderOf(type, collator);
  return key
    ? (a, b) => (key(a) === key(b) ? 0 : 1)
    : failing(`could not identify an equality operator for type ${name}`);
}

/** A type's `key`, but one that gives the same key to all that `collator` holds equal. */
export function keyOf(type: Type, collator: Collator | undefined): Type['key'] {
  const { key } = type;
  const representative = collator?.representative;
  return key && representative ? (value) => key(representative(type, value)) : key;
}

function failing(message: string): Comparator {
  return () => {
    throw sqlError('undefined_function', message);
  };
}
