import type { Call, Native } from '../../catalog/native.js';
import { compareNatively } from '../../types/ordering.js';
import { compareColumns, compareRecords } from '../../types/record/comparison.js';
import { compareText } from '../../types/text.js';
import { baseOf, type Comparator, type Type } from '../../types/type.js';
import type { Int8, RecordValue } from '../../types/value.js';
import { byTypeOrder, comparisonsBy, RELATIONS, type Relation } from '../comparisons.js';
import type { Context } from '../context.js';
import { contextual, fn, operator, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';

function isOneOrderedType({ argumentTypes }: Call): boolean {
  const [left, right] = argumentTypes.map(baseOf);
  return left.kind === 'composite' && left.oid === right.oid && left.compare !== undefined;
}

/**
 * Records of different or unknown types are compared by their shapes, which needs the connection
 * for the names of types in errors.
 */
function byShapes(relation: Relation, call: Call): Native {
  if (isOneOrderedType(call)) return byTypeOrder(relation, call);
  const { symbol, holds } = relation;
  const need = symbol === '=' || symbol === '<>' ? 'equality' : 'order';
  return contextual((cx, a: RecordValue, b: RecordValue) =>
    holds(compareRecords(a, b, need, ({ oid }) => cx.typeName(oid))),
  );
}

/**
 * Tells apart what is equal but written differently, such as 1.0 and 1.00. Integers compare as if
 * unsigned.
 */
function imageOrder(cx: Context, type: Type): Comparator {
  if (['int2', 'int4', 'int8'].includes(baseOf(type).name)) {
    return (a, b) =>
      Number((a as Int8) < 0) - Number((b as Int8) < 0) || compareNatively(a as Int8, b as Int8);
  }
  return (a, b) => type.compare?.(a, b) || compareText(type.format(a, cx), type.format(b, cx));
}

function compareImages(cx: Context, a: RecordValue, b: RecordValue): number {
  return Math.sign(
    compareColumns(
      a,
      b,
      ({ oid }) => cx.typeName(oid),
      ({ type }) => imageOrder(cx, type),
    ),
  );
}

export const recordComparison: Family = () => [
  comparisonsBy('record_', 'record', 'record', byShapes),
  threeWayComparison('btrecordcmp', 'record'),
  extremes('record', 'record_'),
  RELATIONS.map(({ symbol, suffix, holds }) =>
    operator(
      `*${symbol}`,
      `record_image_${suffix}(record, record) bool`,
      contextual((cx, a: RecordValue, b: RecordValue) => holds(compareImages(cx, a, b))),
    ),
  ),
  fn('btrecordimagecmp(record, record) int4', contextual(compareImages)),
];
