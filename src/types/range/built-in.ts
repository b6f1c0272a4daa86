import { isInfinite } from '../datetime/calendar.js';
import { checkDate, DATE } from '../datetime/date.js';
import { TIMESTAMP, TIMESTAMPTZ } from '../datetime/timestamp.js';
import { addInt8, checkedInt4, INT4_TYPE, INT8_TYPE } from '../integer.js';
import { NUMERIC_TYPE } from '../numeric/type.js';
import { TYPE } from '../oids.js';
import type { Type } from '../type.js';
import type { Datum, Int8, Oid } from '../value.js';
import { multirangeType, rangeType } from './type.js';

type Prefix = 'int4' | 'int8' | 'num' | 'date' | 'ts' | 'tstz';

function rangeAndMultirange(
  prefix: Prefix,
  subtype: Type,
  multirangeArray: Oid,
  successor?: (value: Datum) => Datum | undefined,
): Type[] {
  const name = `${prefix}range` as const;
  const multirange = `${prefix}multirange` as const;
  const range = rangeType(
    { oid: TYPE[name], name, array: TYPE[name] + 1 },
    subtype,
    TYPE[multirange],
    successor,
  );
  return [
    range,
    multirangeType({ oid: TYPE[multirange], name: multirange, array: multirangeArray }, range),
  ];
}

export const RANGE_TYPES: readonly Type[] = [
  ...rangeAndMultirange('int4', INT4_TYPE, 6150, (value) => checkedInt4((value as number) + 1)),
  ...rangeAndMultirange('int8', INT8_TYPE, 6157, (value) => addInt8(value as Int8, 1)),
  ...rangeAndMultirange('date', DATE, 6155, (day) =>
    isInfinite(day as number) ? undefined : checkDate((day as number) + 1),
  ),
  ...rangeAndMultirange('num', NUMERIC_TYPE, 6151),
  ...rangeAndMultirange('ts', TIMESTAMP, 6152),
  ...rangeAndMultirange('tstz', TIMESTAMPTZ, 6153),
];
