import type { Native } from '../catalog/native.js';
import { sqlError } from '../errors/sql-error.js';
import { ArrayValue, type Value } from '../types/value.js';
import { comparisons } from './comparisons.js';
import { contextual, fn, generic, type Family } from './declare.js';
import { extremes, threeWayComparison } from './extremes.js';

/** `run` gets the values that the argument's type has when it is called. */
function overValues(run: (values: number[], typeName: string, ...args: never[]) => Value): Native {
  return generic(({ argumentTypes: [{ oid }] }) =>
    contextual((cx, ...args) =>
      run(
        cx.type(oid).labels!.map(({ order }) => order),
        cx.typeName(oid),
        ...args,
      ),
    ),
  );
}

function endValue(index: 0 | -1): Native {
  return overValues((values, typeName) => {
    if (values.length === 0) throw sqlError('object_not_in_prerequisite_state', `enum ${typeName} contains no values`);
    return values.at(index)!;
  });
}

export const enums: Family = () => [
  comparisons('enum_', 'anyenum', 'anyenum', { nativeOrder: true }),
  threeWayComparison('enum_cmp', 'anyenum'),
  extremes('anyenum', 'enum_'),
  fn('enum_first(anyenum) anyenum stable nonstrict', endValue(0)),
  fn('enum_last(anyenum) anyenum stable nonstrict', endValue(-1)),
  fn(
    'enum_range(anyenum) anyarray stable nonstrict',
    overValues((values) => ArrayValue.of(values)),
  ),
  fn(
    'enum_range(anyenum, anyenum) anyarray stable nonstrict',
    overValues((values, _, first: number | null, last: number | null) =>
      ArrayValue.of(values.filter((value) => value >= (first ?? value) && value <= (last ?? value))),
    ),
  ),
];
