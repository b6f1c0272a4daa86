import type { SqlError } from '../errors/sql-error.js';
import type { Environment } from './environment.js';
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
   * Modifiers are applied afterwards. `typmod` is for the few types that need it to read the text.
   */
  parse(text: string, env: Environment, typmod?: number): T;
  /** The same as `parse`, but it returns the error for bad syntax instead of throwing it. */
  readonly tryParse?: (text: string) => T | SqlError;
  format(value: T, env: Environment): string;
  /** The default sort order. Absent if the type has none. */
  compare?(a: T, b: T): number;
  /**
   * The same `Map` key for two values exactly when they are equal. Absent if the type has no
   * equality.
   */
  key?(value: T): HashKey;
  /** Whether values are their own keys, so that `===` is equality. */
  readonly primitive?: boolean;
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
  /** Of an array. */
  readonly element?: Type;
  /**
   * Of a domain: the type at the bottom of any stack of domains, and the modifiers it has there.
   */
  readonly base?: Type;
  readonly baseTypmod?: number;
  /** Of a composite. */
  readonly fields?: readonly Field[];
  /** Of an enum, in sort order. */
  readonly labels?: readonly EnumLabel[];
  /** Of a range or multirange. */
  readonly subtype?: Type;
  /** Of a multirange. */
  readonly range?: Type;
  /** Of a range. */
  readonly multirange?: Oid;
}

export interface EnumLabel {
  readonly oid: Oid;
  readonly label: string;
  /** The value itself, so renaming a label rewrites no data. */
  readonly order: number;
}

/** What the catalog knows of a type that it builds from others. */
export type TypeIdentity = Pick<Type, 'oid' | 'name' | 'array'>;

export function baseOf(type: Type): Type {
  return type.base ?? type;
}
