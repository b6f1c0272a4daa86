import type { Call, Native } from '../../catalog/native.js';
import { compareColumns, compareRecords } from '../../types/record/comparison.js';
import { compareText } from '../../types/text.js';
import { baseOf, type Comparator, type Type } from '../../types/type.js';
import type { Int8, RecordValue } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import type { Context } from '../context.js';
import {
  contextual,
  fn,
  generic,
  operator,
  type Family,
  type OperatorDeclaration,
} from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';

const OUTCOMES = new Map<string, readonly [suffix: string, holds: (order: number) => boolean]>([
  ['=', ['eq', (order) => order === 0]],
  ['<>', ['ne', (order) => order !== 0]],
  ['<', ['lt', (order) => order < 0]],
  ['<=', ['le', (order) => order <= 0]],
  ['>', ['gt', (order) => order > 0]],
  ['>=', ['ge', (order) => order >= 0]],
]);

function isOneOrderedType({ argumentTypes }: Call): boolean {
  const [left, right] = argumentTypes.map(baseOf);
  return left.kind === 'composite' && left.oid === right.oid && left.compare !== undefined;
}

/**
 * Records of different or unknown types are compared by their shapes, which takes a session to word
 * the errors.
 */
function withShapeChecks(declaration: OperatorDeclaration): OperatorDeclaration {
  const [, holds] = OUTCOMES.get(declaration.symbol)!;
  const need = declaration.symbol === '=' || declaration.symbol === '<>' ? 'equality' : 'order';
  const byShapes = contextual((cx, a: RecordValue, b: RecordValue) =>
    holds(compareRecords(a, b, need, ({ oid }) => cx.typeName(oid))),
  );
  return {
    ...declaration,
    native: generic((call): Native =>
      isOneOrderedType(call) ? declaration.native!.bind!(call) : byShapes,
    ),
  };
}

/**
 * Tells apart what is equal but written differently, such as 1.0 and 1.00. Integers compare as if
 * unsigned.
 */
function imageOrder(cx: Context, type: Type): Comparator {
  if (['int2', 'int4', 'int8'].includes(baseOf(type).name)) {
    return (a, b) => Number((a as Int8) < 0) - Number((b as Int8) < 0) || type.compare!(a, b);
  }
  return (a, b) => type.compare?.(a, b) || compareText(type.format(a, cx), type.format(b, cx));
}

function compareImages(cx: Context, a: RecordValue, b: RecordValue): number {
  return Math.sign(
    compareColumns(
      a,
      b,
      ({ oid }) => cx.typeName(oid),
      (type) => imageOrder(cx, type),
    ),
  );
}

export const recordComparison: Family = () => [
  (comparisons('record_', 'record') as readonly OperatorDeclaration[]).map(withShapeChecks),
  threeWayComparison('btrecordcmp', 'record'),
  extremes('record', 'record_'),
  Array.from(OUTCOMES, ([symbol, [suffix, holds]]) =>
    operator(
      `*${symbol}`,
      `record_image_${suffix}(record, record) bool`,
      contextual((cx, a: RecordValue, b: RecordValue) => holds(compareImages(cx, a, b))),
    ),
  ),
  fn('btrecordimagecmp(record, record) int4', contextual(compareImages)),
];
