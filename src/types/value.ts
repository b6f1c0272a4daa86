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
   * The lower bound of a one-dimensional array, and `undefined` for any other. Generated code needs
   * only this and `elements` to read an element.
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

  /** An array of one dimension, with subscripts from 1. */
  static of(elements: readonly Value[]): ArrayValue {
    return elements.length === 0
      ? ArrayValue.EMPTY
      : new ArrayValue(elements, [elements.length], FROM_ONE);
  }
}

const FROM_ONE: readonly number[] = [1];

/**
 * The fields of a record. A composite `Type` is a shape. An anonymous record's shape has the OID of
 * the type `record`.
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
