/**
 * Assignments to array variables, and FOREACH. `owned` says that nothing but the variable refers to
 * `array`, which may then be changed in place (see ../array-ownership.ts). Every update returns an
 * array that nothing else refers to, so the variable owns the result.
 */
import { concatenateArrays } from '../../../builtins/arrays/construction.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { Typed } from '../../../tree/expression.js';
import { MAX_SUBSCRIPT } from '../../../types/array/dimensions.js';
import { withElement } from '../../../types/array/subscripts.js';
import type { Environment } from '../../../types/environment.js';
import { ArrayValue, type Row, type Value } from '../../../types/value.js';
import type { ArrayUpdate } from '../array-ownership.js';
import type { RoutineFrame } from './frame.js';

export function refuseNullSubscript(): never {
  throw sqlError('null_value_not_allowed', 'array subscript in assignment must not be null');
}

export function setElement(
  array: ArrayValue | null,
  owned: boolean,
  index: number,
  value: Value,
): ArrayValue {
  if ((array === null || array.lengths.length === 0) && index < MAX_SUBSCRIPT)
    return new ArrayValue([value], [1], [index]);
  if (array !== null && array.lengths.length === 1) {
    const offset = index - array.lowerBounds[0];
    if (offset === array.elements.length) return appendElement(array, owned, value);
    if (offset >= 0 && offset < array.elements.length) {
      const result = owned ? array : copyOf(array);
      (result.elements as Value[])[offset] = value;
      return result;
    }
  }
  return setElementAt(array, false, [index], value);
}

function copyOf({ elements, lengths, lowerBounds }: ArrayValue): ArrayValue {
  return new ArrayValue(
    elements.slice(),
    lengths.length === 1 ? [lengths[0]] : lengths.slice(),
    lowerBounds,
  );
}

export function setElementAt(
  array: ArrayValue | null,
  owned: boolean,
  indexes: readonly number[],
  value: Value,
): ArrayValue {
  if (owned && array !== null) {
    const offset = offsetWithin(array, indexes);
    if (offset >= 0) {
      (array.elements as Value[])[offset] = value;
      return array;
    }
  }
  const { elements, lengths, lowerBounds } = withElement(array, indexes, value);
  return new ArrayValue(elements, lengths.slice(), lowerBounds);
}

/** The position in `elements` that the subscripts name, or -1 if the array has no such element. */
function offsetWithin({ lengths, lowerBounds }: ArrayValue, indexes: readonly number[]): number {
  if (indexes.length !== lengths.length) return -1;
  let offset = 0;
  for (let i = 0; i < indexes.length; i++) {
    const step = indexes[i] - lowerBounds[i];
    if (step < 0 || step >= lengths[i]) return -1;
    offset = offset * lengths[i] + step;
  }
  return offset;
}

export function appendElement(array: ArrayValue | null, owned: boolean, value: Value): ArrayValue {
  if (array === null || array.lengths.length === 0) return new ArrayValue([value], [1], [1]);
  if (array.lengths.length > 1)
    throw sqlError('data_exception', 'argument must be empty or one-dimensional array');
  const index = array.lowerBounds[0] + array.elements.length;
  if (index >= MAX_SUBSCRIPT) return setElementAt(array, false, [index], value);
  const result = owned ? array : copyOf(array);
  const length = (result.elements as Value[]).push(value);
  (result.lengths as number[])[0] = length;
  return result;
}

export function appendElements(
  array: ArrayValue | null,
  owned: boolean,
  more: ArrayValue | null,
): ArrayValue | null {
  if (
    owned &&
    array !== null &&
    array.lengths.length === 1 &&
    more !== null &&
    more !== array &&
    more.lengths.length <= 1
  ) {
    for (const element of more.elements) appendElement(array, true, element);
    return array;
  }
  const joined = concatenateArrays(array, more);
  return joined && copyOf(joined);
}

/** The updates above, for a site that has the values of an `ArrayUpdate`'s operands in a list. */
export const ARRAY_UPDATES: Record<
  ArrayUpdate['operation'],
  (array: ArrayValue | null, owned: boolean, operands: Row) => ArrayValue | null
> = {
  set: (array, owned, operands) =>
    operands.length === 2
      ? setElement(array, owned, operands[0] as number, operands[1])
      : setElementAt(
          array,
          owned,
          operands.slice(0, -1) as number[],
          operands[operands.length - 1],
        ),
  append: (array, owned, [value]) => appendElement(array, owned, value),
  concatenate: (array, owned, [more]) => appendElements(array, owned, more as ArrayValue | null),
};

export function refuseNullArray(): never {
  throw sqlError('null_value_not_allowed', 'FOREACH expression must not be null');
}

/** The elements or slices that FOREACH visits. Sets `frame.type` to their type. */
export function foreachItems(
  env: Environment,
  frame: RoutineFrame,
  value: Value,
  type: Typed,
  slice: number,
  targetIsArray: boolean,
): Row {
  if (value === null) refuseNullArray();
  const { element } = env.type(type.type);
  if (!element)
    throw sqlError(
      'datatype_mismatch',
      `FOREACH expression must yield an array, not type ${env.typeName(type.type)}`,
    );
  const { elements, lengths, lowerBounds } = value as ArrayValue;
  if (slice > lengths.length) {
    throw sqlError(
      'array_subscript_error',
      `slice dimension (${slice}) is out of the valid range 0..${lengths.length}`,
    );
  }
  const isSliced = slice > 0;
  if (isSliced !== targetIsArray) {
    const rule = isSliced
      ? 'FOREACH ... SLICE loop variable must'
      : 'FOREACH loop variable must not';
    throw sqlError('datatype_mismatch', `${rule} be of an array type`);
  }
  frame.type = isSliced ? type : { type: element.oid, typmod: type.typmod };
  if (slice === 0) return elements;
  const inner = lengths.slice(-slice);
  const size = inner.reduce((product, length) => product * length);
  return Array.from(
    { length: elements.length / size },
    (_, i) =>
      new ArrayValue(elements.slice(i * size, (i + 1) * size), inner, lowerBounds.slice(-slice)),
  );
}
