/**
 * What each SQL type does with its values: input, output, order, hashing, modifiers (the `(10,2)`
 * of `numeric(10,2)`, packed into a `typmod`) and arithmetic. This folder knows nothing of the
 * catalog or of queries. What it needs of a session, such as the time zone, comes through
 * `Environment` (environment.ts).
 *
 * - value.ts says how the values of each type are represented in JavaScript, and oids.ts numbers
 *   the built-in types.
 * - A `Type`, declared here, gathers one type's behaviour. scalar-types.ts and structured-types.ts
 *   list the built-in ones, except for a few system types, such as `regclass`, which are in
 *   `builtins` and `introspection`. The catalog builds users' types from their definitions, with
 *   array/, record/, range/, enum.ts and domain.ts.
 * - A statement's literals and parameters come in through `parse`, usually by way of `readValue`
 *   (text-io.ts), which also applies modifiers.
 * - Sorts and indexes then use `compare` (ordering.ts adds collations), and joins and groups use
 *   `key`. The operators in `builtins` call the arithmetic in integer.ts, numeric/ and so on.
 * - Results go out through `format`.
 */
import type { SqlError } from '../errors/sql-error.js';
import type { Environment } from './environment.js';
import type { Extents } from './indexing.js';
import type { Collator } from './ordering.js';
import type { Datum, Oid, Value } from './value.js';

export type TypeKind =
  'base' | 'array' | 'composite' | 'domain' | 'enum' | 'range' | 'multirange' | 'pseudo';

/** As `pg_type.typcategory`. */
export type Category =
  'A' | 'B' | 'C' | 'D' | 'E' | 'G' | 'I' | 'N' | 'P' | 'R' | 'S' | 'T' | 'U' | 'V' | 'X' | 'Z';

export type HashKey = boolean | number | bigint | string;
export type Comparator<T = Datum> = (a: T, b: T) => number;

export const NO_TYPMOD = -1;

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly typmod: number;
  readonly collation?: Oid;
  /** Absent if the field sorts as its type does. */
  readonly collator?: Collator;
  readonly dropped?: boolean;
}

/**
 * Modifiers such as the (10,2) of numeric(10,2), packed into one number exactly as PostgreSQL packs
 * them.
 */
export interface Modifiers<T> {
  pack(modifiers: readonly number[], env: Environment): number;
  /** What follows the type's name, such as `(10,2)`. */
  format(typmod: number): string;
  /** Rounds, pads or refuses a value. An explicit cast may truncate where an assignment may not. */
  apply(value: T, typmod: number, explicit: boolean): T;
}

/** How `container[key]` works, for a type that is not an array and takes a single subscript. */
export interface Subscripting<T> {
  readonly keyType: Oid;
  readonly valueType: Oid;
  read(container: T, key: Value): Value;
  /** Returns the container with `value` stored under `key`. */
  write(container: T | null, key: Value, value: Value): T;
}

/** What a type does with its values, which are never null here. */
export interface Behavior<T = Datum> {
  /**
   * Reads a value from text. The caller applies the modifiers afterwards: `typmod` is only for the
   * few types, such as `interval`, whose syntax depends on them.
   */
  parse(text: string, env: Environment, typmod?: number): T;
  /** The same as `parse`, but it returns the error for bad syntax instead of throwing it. */
  readonly tryParse?: (text: string) => T | SqlError;
  format(value: T, env: Environment): string;
  /** The default sort order. Absent if the type has none. */
  compare?(a: T, b: T): number;
  /**
   * A `Map` key that is the same for two values exactly when they are equal. Absent if the type has
   * no equality.
   */
  key?(value: T): HashKey;
  /** Whether values are their own keys, so that `===` is equality. */
  readonly primitive?: boolean;
  /** The terms that a GIN index files a value under, or else how a GiST index places it. */
  terms?(value: T): readonly HashKey[];
  readonly extents?: Extents<T>;
  readonly modifiers?: Modifiers<T>;
  readonly subscripting?: Subscripting<T>;
}

/**
 * A type with everything it is made of resolved. Get one from `Catalog.type`, and compare types by
 * `oid`.
 */
export interface Type<T = Datum> extends Behavior<T> {
  readonly oid: Oid;
  /** As `pg_type.typname`. Messages use `Environment.typeName`. */
  readonly name: string;
  readonly kind: TypeKind;
  readonly category: Category;
  readonly preferred?: boolean;
  /** As `pg_type.typlen`. */
  readonly length: number;
  /** The default collation of a type that has collations. */
  readonly collation?: Oid;
  /** The type of arrays of this type. */
  readonly array?: Oid;
  /** For an array: the type of its elements. */
  readonly element?: Type;
  /** For a domain: the type at the bottom of any stack of domains, and its modifiers. */
  readonly base?: Type;
  readonly baseTypmod?: number;
  /** For a composite type: its fields, dropped ones included. */
  readonly fields?: readonly Field[];
  /** For an enum: its labels, in sort order. */
  readonly labels?: readonly EnumLabel[];
  /** For a range or a multirange: the type of its bounds. */
  readonly subtype?: Type;
  /** For a multirange: its range type. */
  readonly range?: Type;
  /** For a range: its multirange type. */
  readonly multirange?: Oid;
  /** For a range or a multirange: how its bounds sort, if not as their type does. */
  readonly collator?: Collator;
  /**
   * For a built-in type that goes by the database's default collation whatever an expression's is:
   * the type as it is where that collation is `collator`.
   */
  readonly inLocale?: (collator: Collator) => Type;
}

export interface EnumLabel {
  /**
   * Whether it cannot be used before commit even though its type is new, because a subtransaction
   * made the one or the other.
   */
  readonly awaitsCommit?: boolean;
  readonly oid: Oid;
  readonly label: string;
  /** The label's place in the order. Rows store this, so renaming a label rewrites no data. */
  readonly order: number;
}

/** What the catalog supplies when it builds a type from others. */
export type TypeIdentity = Pick<Type, 'oid' | 'name' | 'array'>;

export function baseOf(type: Type): Type {
  return type.base ?? type;
}

/** A built-in type as it is in a database whose default collation is `collator`. */
export function localized(type: Type, collator: Collator | undefined): Type {
  return collator && type.inLocale ? type.inLocale(collator) : type;
}
