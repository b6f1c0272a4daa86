import type { InlineForm, Native } from '../../catalog/native.js';
import type { ComparisonOperator } from '../../catalog/routines.js';
import { js, type Code } from '../../codegen/code.js';
import {
  checkedProduct,
  checkedQuotient,
  checkedSum,
  roundHalfEven,
} from '../../types/float/arithmetic.js';
import { parseFloat4 } from '../../types/float/text.js';
import { compareFloats } from '../../types/float/type.js';
import { checkedInt2, checkedInt4, checkedInt8 } from '../../types/integer.js';
import type { Int8 } from '../../types/value.js';
import { cast, fn, inlined, operator, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { UNCHANGED } from './integers.js';

type Width = 4 | 8;
const WIDTHS: readonly Width[] = [4, 8];

/** `x !== x` tests for NaN, which equals itself and is greater than everything else. */
const RELATIONS: readonly [ComparisonOperator, string, (order: number) => boolean, InlineForm][] = [
  [
    '=',
    'eq',
    (order) => order === 0,
    ([a, b]) => js`(${a} === ${b} || (${a} !== ${a} && ${b} !== ${b}))`,
  ],
  [
    '<>',
    'ne',
    (order) => order !== 0,
    ([a, b]) => js`(${a} !== ${b} && (${a} === ${a} || ${b} === ${b}))`,
  ],
  [
    '<',
    'lt',
    (order) => order < 0,
    ([a, b]) => js`(${a} < ${b} || (${b} !== ${b} && ${a} === ${a}))`,
  ],
  ['<=', 'le', (order) => order <= 0, ([a, b]) => js`(${a} <= ${b} || ${b} !== ${b})`],
  [
    '>',
    'gt',
    (order) => order > 0,
    ([a, b]) => js`(${a} > ${b} || (${a} !== ${a} && ${b} === ${b}))`,
  ],
  ['>=', 'ge', (order) => order >= 0, ([a, b]) => js`(${a} >= ${b} || ${a} !== ${a})`],
];

/** A finite result needs no check, unless it is a zero that may be an underflow. */
function arithmetic(
  width: Width,
  symbol: Code,
  compute: (a: number, b: number) => number,
  check: typeof checkedSum,
): Native {
  const run =
    width === 8
      ? (a: number, b: number) => check(compute(a, b), a, b)
      : (a: number, b: number) => check(Math.fround(compute(a, b)), a, b);
  return inlined(run, ([a, b], locals) => {
    const result = locals.add();
    const computed = width === 8 ? js`${a} ${symbol} ${b}` : js`Math.fround(${a} ${symbol} ${b})`;
    const noUnderflow = check !== checkedSum && js` && (${result} !== 0 || ${a} === 0)`;
    return js`(Math.abs(${result} = ${computed}) < Infinity${noUnderflow} ? ${result} : +${run}(${a}, ${b}))`;
  });
}

function binaryOperators(left: Width, right: Width): Declarations {
  const width = left > right ? left : right;
  const prefix = left === right ? `float${left}` : `float${left}${right}`;
  const parameters = `(float${left}, float${right})`;
  const rest = `${parameters} float${width}`;
  return [
    operator(
      '+',
      `${prefix}pl${rest}`,
      arithmetic(width, js`+`, (a, b) => a + b, checkedSum),
    ),
    operator(
      '-',
      `${prefix}mi${rest}`,
      arithmetic(width, js`-`, (a, b) => a - b, checkedSum),
    ),
    operator(
      '*',
      `${prefix}mul${rest}`,
      arithmetic(width, js`*`, (a, b) => a * b, checkedProduct),
    ),
    operator(
      '/',
      `${prefix}div${rest}`,
      arithmetic(width, js`/`, (a, b) => a / b, checkedQuotient),
    ),
    RELATIONS.map(([symbol, suffix, holds, inline]) => ({
      kind: 'operator',
      symbol,
      signature: `${prefix}${suffix}${parameters} bool`,
      native: inlined((a: number, b: number) => holds(compareFloats(a, b)), inline),
      comparison: symbol,
    })),
    threeWayComparison(`bt${prefix}cmp`, `float${left}`, `float${right}`),
  ];
}

function ownFunctions(type: string): Declarations {
  return [
    operator(
      '-',
      `${type}um(${type}) ${type}`,
      inlined(
        (a: number) => -a,
        ([a]) => js`-${a}`,
      ),
    ),
    operator('+', `${type}up(${type}) ${type}`, UNCHANGED),
    operator('@', `${type}abs(${type}) ${type}`, Math.abs),
    fn(`abs(${type}) ${type}`, Math.abs),
    cast(type, 'int2', 'assignment', (a: number) => checkedInt2(roundHalfEven(a))),
    cast(type, 'int4', 'assignment', (a: number) => checkedInt4(roundHalfEven(a))),
    cast(type, 'int8', 'assignment', (a: number) => checkedInt8(roundHalfEven(a))),
    cast('int2', type, 'implicit', UNCHANGED),
    extremes(type, type),
  ];
}

export const floats: Family = () => [
  WIDTHS.map((left) => [
    ownFunctions(`float${left}`),
    WIDTHS.map((right) => binaryOperators(left, right)),
  ]),
  cast('int4', 'float4', 'implicit', Math.fround),
  cast('int4', 'float8', 'implicit', UNCHANGED),
  cast('int8', 'float4', 'implicit', (a: Int8) =>
    typeof a === 'number' ? Math.fround(a) : parseFloat4(`${a}`),
  ),
  cast('int8', 'float8', 'implicit', (a: Int8) => Number(a)),
  cast('float4', 'float8', 'implicit', UNCHANGED),
  cast('float8', 'float4', 'assignment', (a: number) => checkedProduct(Math.fround(a), a, 1)),
];
