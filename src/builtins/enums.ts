import type { Native } from '../catalog/native.js';
import { sqlError } from '../errors/sql-error.js';
import { usableValue } from '../types/enum.js';
import type { EnumLabel } from '../types/type.js';
import { ArrayValue, type Oid } from '../types/value.js';
import { comparisons } from './comparisons.js';
import type { Context } from './context.js';
import { contextual, fn, generic, type Family } from './declare.js';
import { extremes, threeWayComparison } from './extremes.js';

/** Looked up at each call, since the enum may have gained labels since the query was compiled. */
function labelsOf(cx: Context, oid: Oid): readonly EnumLabel[] {
  return cx.type(oid).labels!;
}

function endValue(index: 0 | -1): Native {
  return generic(({ argumentTypes: [{ oid }] }) =>
    contextual((cx) => {
      const label = labelsOf(cx, oid).at(index);
      if (!label)
        throw sqlError(
          'object_not_in_prerequisite_state',
          `enum ${cx.typeName(oid)} contains no values`,
        );
      return usableValue(cx, oid, label);
    }),
  );
}

/** `enum_range`. A null bound is open, and the form with one argument has no bounds. */
function valuesBetween(isBounded: boolean): Native {
  return generic(({ argumentTypes: [{ oid }] }) =>
    contextual((cx, first: number | null, last: number | null) => {
      const labels = labelsOf(cx, oid).filter(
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
