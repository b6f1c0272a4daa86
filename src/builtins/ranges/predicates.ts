import {
  asMultirange,
  hull,
  type Multirange,
  type Range,
  type RangeAlgebra,
} from '../../types/range/range.js';
import { algebraOf } from '../../types/range/type.js';
import type { Datum } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import { generic, indexed, operator, type Declarations, type Family } from '../declare.js';
import { threeWayComparison } from '../extremes.js';
import { elementUses, rangeUses } from './searches.js';

type Predicate = (algebra: RangeAlgebra, a: Multirange, b: Multirange) => boolean;
type Operand = 'range' | 'multirange';

const OPERANDS: readonly Operand[] = ['range', 'multirange'];

/** A predicate on the overall extents of its operands, which is false if either is empty. */
function byExtent(holds: (algebra: RangeAlgebra, a: Range, b: Range) => boolean): Predicate {
  return (algebra, a, b) => a.length > 0 && b.length > 0 && holds(algebra, hull(a), hull(b));
}

const contains: Predicate = (algebra, a, b) =>
  b.every((inner) => a.some((outer) => algebra.contains(outer, inner)));

const PREDICATES: readonly (readonly [symbol: string, name: string, Predicate])[] = [
  ['@>', 'contains', contains],
  ['<@', 'contained_by', (algebra, a, b) => contains(algebra, b, a)],
  ['&&', 'overlaps', (algebra, a, b) => algebra.intersectAll(a, b).length > 0],
  ['<<', 'before', byExtent((algebra, a, b) => algebra.compareCuts(a.upper, b.lower) <= 0)],
  ['>>', 'after', byExtent((algebra, a, b) => algebra.compareCuts(a.lower, b.upper) >= 0)],
  ['&<', 'overleft', byExtent((algebra, a, b) => algebra.compareCuts(a.upper, b.upper) <= 0)],
  ['&>', 'overright', byExtent((algebra, a, b) => algebra.compareCuts(a.lower, b.lower) >= 0)],
  [
    '-|-',
    'adjacent',
    byExtent(
      (algebra, a, b) =>
        algebra.compareCuts(a.upper, b.lower) === 0 || algebra.compareCuts(b.upper, a.lower) === 0,
    ),
  ],
];

function membersOf(operand: Operand): (value: never) => Multirange {
  return operand === 'range' ? asMultirange : (ranges: Multirange) => ranges;
}

function between(left: Operand, right: Operand): Declarations {
  const leftMembers = membersOf(left);
  const rightMembers = membersOf(right);
  const suffix = left === 'range' && right === 'range' ? '' : `_${right}`;
  return PREDICATES.map(([symbol, name, holds]) =>
    operator(
      symbol,
      `${left}_${name}${suffix}(any${left}, any${right}) bool`,
      indexed(
        generic(({ argumentTypes }) => {
          const algebra = algebraOf(argumentTypes[0]);
          return (a: never, b: never) => holds(algebra, leftMembers(a), rightMembers(b));
        }),
        rangeUses(symbol, [leftMembers, rightMembers]),
      ),
    ),
  );
}

function withElement(operand: Operand): Declarations {
  const holder = (algebra: RangeAlgebra): ((container: never, value: Datum) => boolean) =>
    operand === 'range'
      ? (range: Range, value) => algebra.containsValue(range, value)
      : (ranges: Multirange, value) => ranges.some((range) => algebra.containsValue(range, value));
  return [
    operator(
      '@>',
      `${operand}_contains_elem(any${operand}, anyelement) bool`,
      indexed(
        generic(({ argumentTypes }) => holder(algebraOf(argumentTypes[0]))),
        elementUses(0, membersOf(operand)),
      ),
    ),
    operator(
      '<@',
      `elem_contained_by_${operand}(anyelement, any${operand}) bool`,
      indexed(
        generic(({ argumentTypes }) => {
          const holds = holder(algebraOf(argumentTypes[1]));
          return (value: Datum, container: never) => holds(container, value);
        }),
        elementUses(1, membersOf(operand)),
      ),
    ),
  ];
}

export const rangePredicates: Family = () =>
  OPERANDS.map((left) => [
    comparisons(`${left}_`, `any${left}`),
    threeWayComparison(`${left}_cmp`, `any${left}`),
    withElement(left),
    OPERANDS.map((right) => between(left, right)),
  ]);
