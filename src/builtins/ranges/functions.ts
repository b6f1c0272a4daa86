import type { Native } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';
import { SECOND, withoutInfinity } from '../../types/datetime/calendar.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import { RANGE_TYPES } from '../../types/range/built-in.js';
import {
  ABOVE_ALL,
  asMultirange,
  BELOW_ALL,
  EMPTY_RANGE,
  hull,
  includesLower,
  includesUpper,
  type Multirange,
  type Range,
  type RangeAlgebra,
} from '../../types/range/range.js';
import { algebraOf } from '../../types/range/type.js';
import type { Type } from '../../types/type.js';
import type { Int8, Value } from '../../types/value.js';
import { associative } from '../aggregates/folding.js';
import {
  aggregate,
  cast,
  fn,
  generic,
  operator,
  type Declaration,
  type Declarations,
  type Family,
} from '../declare.js';
import { MULTIRANGE_CONSTRUCTOR, RANGE_CONSTRUCTOR } from './constructors.js';

type Operation<T> = (algebra: RangeAlgebra, a: T, b: T) => T;

const PROPERTIES: readonly (readonly [name: string, result: string, (range: Range) => Value])[] = [
  ['lower', 'anyelement', (range) => range.lower.value],
  ['upper', 'anyelement', (range) => range.upper.value],
  ['isempty', 'bool', (range) => range === EMPTY_RANGE],
  ['lower_inc', 'bool', includesLower],
  ['upper_inc', 'bool', includesUpper],
  ['lower_inf', 'bool', (range) => range.lower === BELOW_ALL],
  ['upper_inf', 'bool', (range) => range.upper === ABOVE_ALL],
];

function binary<T>(operation: Operation<T>): Native {
  return generic(({ argumentTypes }) => {
    const algebra = algebraOf(argumentTypes[0]);
    return (a: T, b: T) => operation(algebra, a, b);
  });
}

function contiguous(name: string, operation: Operation<Multirange>): Native {
  return binary<Range>((algebra, a, b) => {
    const pieces = operation(algebra, asMultirange(a), asMultirange(b));
    if (pieces.length > 1)
      throw sqlError('data_exception', `result of range ${name} would not be contiguous`);
    return name === 'union' ? algebra.merge(a, b) : hull(pieces);
  });
}

const unite: Operation<Multirange> = (algebra, a, b) => algebra.normalize([...a, ...b]);
const subtract: Operation<Multirange> = (algebra, a, b) => algebra.subtractAll(a, b);

function intersection<T extends Range | Multirange>(
  operand: string,
  intersect: Operation<T>,
): Declarations {
  const type = `any${operand}`;
  return [
    operator('*', `${operand}_intersect(${type}, ${type}) ${type}`, binary(intersect)),
    aggregate<T | null>(`range_intersect_agg(${type}) ${type}`, ({ resultType }) =>
      associative<T>((a, b) => intersect(algebraOf(resultType), a, b)),
    ),
  ];
}

function unionAggregate(type: string): Declaration {
  return aggregate<(Range | Multirange)[]>(
    `range_agg(${type}) anymultirange`,
    ({ resultType }) => ({
      start: () => [],
      step(inputs, input: Range | Multirange) {
        inputs.push(input);
        return inputs;
      },
      finish: (inputs) =>
        inputs.length === 0 ? null : algebraOf(resultType).normalize(inputs.flat()),
    }),
  );
}

function subtypeDifference(subtype: Type): (a: never, b: never) => number {
  if (subtype.name === 'numeric') return (a: Numeric, b: Numeric) => a.subtract(b).toNumber();
  const unit = subtype.name.startsWith('timestamp') ? SECOND : 1;
  const stored = (value: Int8): number =>
    Number(withoutInfinity(value, subtype.name === 'date' ? 32n : 64n));
  return (a: Int8, b: Int8) => (stored(a) - stored(b)) / unit;
}

function builtInConstructors({ name, range, subtype }: Type): Declarations {
  if (range) {
    return [
      fn(`${name}() ${name}`, MULTIRANGE_CONSTRUCTOR),
      fn(`${name}(variadic _${range.name}) ${name}`, MULTIRANGE_CONSTRUCTOR),
      cast(range.name, name, 'explicit', MULTIRANGE_CONSTRUCTOR),
    ];
  }
  if (!subtype) throw new Error(`${name} is not a range type`);
  const bounds = `${subtype.name}, ${subtype.name}`;
  return [
    fn(`${name}(${bounds}) ${name} nonstrict`, RANGE_CONSTRUCTOR),
    fn(`${name}(${bounds}, text) ${name} nonstrict`, RANGE_CONSTRUCTOR),
    fn(`${name}_subdiff(${bounds}) float8`, subtypeDifference(subtype)),
  ];
}

export const rangeFunctions: Family = () => [
  RANGE_TYPES.map(builtInConstructors),
  // A value of a discrete range type is canonical from the moment that it is made.
  ['int4range', 'int8range', 'daterange'].map((type) =>
    fn(`${type}_canonical(${type}) ${type}`, (range: Range) => range),
  ),
  PROPERTIES.map(([name, result, property]) => [
    fn(`${name}(anyrange) ${result}`, property),
    fn(`${name}(anymultirange) ${result}`, (ranges: Multirange) => property(hull(ranges))),
  ]),
  operator('+', 'range_union(anyrange, anyrange) anyrange', contiguous('union', unite)),
  operator('-', 'range_minus(anyrange, anyrange) anyrange', contiguous('difference', subtract)),
  operator('+', 'multirange_union(anymultirange, anymultirange) anymultirange', binary(unite)),
  operator('-', 'multirange_minus(anymultirange, anymultirange) anymultirange', binary(subtract)),
  intersection<Range>('range', (algebra, a, b) => algebra.intersect(a, b)),
  intersection<Multirange>('multirange', (algebra, a, b) => algebra.intersectAll(a, b)),
  unionAggregate('anyrange'),
  unionAggregate('anymultirange'),
  fn(
    'range_merge(anyrange, anyrange) anyrange',
    binary<Range>((algebra, a, b) => algebra.merge(a, b)),
  ),
  fn('range_merge(anymultirange) anyrange', hull),
  fn('multirange(anyrange) anymultirange', asMultirange),
  fn('unnest(anymultirange) setof anyrange', (ranges: Multirange) => ranges),
];
