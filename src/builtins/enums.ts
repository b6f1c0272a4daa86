import type { Native } from '../catalog/native.js';
import { sqlError } from '../errors/sql-error.js';
import { usableValue } from '../types/enum.js';
import { ArrayValue } from '../types/value.js';
import { comparisons } from './comparisons.js';
import { contextual, fn, generic, type Family } from './declare.js';
import { extremes, threeWayComparison } from './extremes.js';

// The labels are looked up at each call, since the type may have gained some since the query was
// compiled.

function endValue(index: 0 | -1): Native {
  return generic(({ argumentTypes: [{ oid }] }) =>
    contextual((cx) => {
      const label = cx.type(oid).labels!.at(index);
      if (!label)
        throw sqlError(
          'object_not_in_prerequisite_state',
          `enum ${cx.typeName(oid)} contains no values`,
        );
      return usableValue(cx, oid, label);
    }),
  );
}

/** A null bound is no bound, and with one argument there are none. */
function valuesBetween(isBounded: boolean): Native {
  return generic(({ argumentTypes: [{ oid }] }) =>
    contextual((cx, first: number | null, last: number | null) => {
      const labels = cx
        .type(oid)
        .labels!.filter(
          ({ order }) => !isBounded || (order >= (first ?? order) && order <= (last ?? order)),
        );
      return ArrayValue.of(labels.map((label) => usableValue(cx, oid, label)));
    }),
  );
}

export const enums: Family = () => [
  comparisons('enum_', 'anyenum', 'anyenum', { nativeOrder: true }),
  threeWayComparison('enum_cmp', 'anyenum'),
  extremes('anyenum', 'enum_'),
  fn('enum_first(anyenum) anyenum stable nonstrict', endValue(0)),
  fn('enum_last(anyenum) anyenum stable nonstrict', endValue(-1)),
  fn('enum_range(anyenum) anyarray stable nonstrict', valuesBetween(false)),
  fn('enum_range(anyenum, anyenum) anyarray stable nonstrict', valuesBetween(true)),
];
