import type { Field } from './type.js';

/**
 * Values are immutable. Each type has one representation:
 *
 * | Types | JavaScript |
 * | --- | --- |
 * | bool | boolean |
 * | int2, int4, oid, reg*, float4, float8 | number |
 * | int8 | `Int8` |
 * | text, varchar, bpchar, name, "char", json, uuid, refcursor, unknown, cstring | string |
 * | void | the empty string |
 * | an enum | the number that its label sorts by |
 * | a domain | as its base type |
 * | arrays, composites | `ArrayValue`, `RecordValue` |
 * | others | see the type's own file |
 */
export type Value = Datum | null;
export type Datum = boolean | number | bigint | string | object;

/**
 * A number whenever that is a safe integer, and a bigint only otherwise, so `===` and `<` both
 * work.
 */
export type Int8 = number | bigint;

export type Row = readonly Value[];

export type Oid = number;

/**
 * `elements` is flat, with the last dimension varying fastest. An empty array has no dimensions.
 */
export class ArrayValue {
  /**
   * The first subscript, if there is just one dimension. Generated code needs no more to find an
   * element.
   */
  readonly origin: number | undefined;

  constructor(
    readonly elements: readonly Value[],
    readonly lengths: readonly number[],
    readonly lowerBounds: readonly number[],
  ) {
    this.origin = lowerBounds.length === 1 ? lowerBounds[0] : undefined;
  }

  static readonly EMPTY = new ArrayValue([], [], []);

  /** One dimension, from 1. */
  static of(elements: readonly Value[]): ArrayValue {
    return elements.length === 0
      ? ArrayValue.EMPTY
      : new ArrayValue(elements, [elements.length], FROM_ONE);
  }
}

const FROM_ONE: readonly number[] = [1];

/**
 * What a record holds. A composite `Type` is one; an anonymous record's `oid` is that of `record`.
 */
export interface Shape {
  readonly oid: Oid;
  readonly fields: readonly Field[];
}

/**
 * `values` has a slot for every field, dropped ones too. A stored value may predate an ALTER of its
 * type, so where the static type is a named composite, go by that type's fields and read missing
 * slots as null.
 */
export class RecordValue {
  constructor(
    readonly shape: Shape,
    readonly values: Row,
  ) {}
}
