import type { InlineForm } from '../../catalog/native.js';
import { js } from '../../codegen/code.js';
import { outOfRange } from '../../types/data-errors.js';
import { parseFloat4, parseFloat8 } from '../../types/float/text.js';
import {
  checkedInt2,
  checkedInt4,
  checkedInt8,
  greatestCommonDivisor,
} from '../../types/integer.js';
import { numericFromFloat, wholeFromNumeric } from '../../types/numeric/conversions.js';
import {
  MAX_SCALE,
  MAX_WHOLE_DIGITS,
  Numeric,
  numericOverflow,
} from '../../types/numeric/numeric.js';
import { exp, ln, log, power, sqrt } from '../../types/numeric/transcendental.js';
import type { Int8 } from '../../types/value.js';
import { comparisons } from '../comparisons.js';
import {
  cast,
  fn,
  inlined,
  operator,
  type Declaration,
  type Declarations,
  type Family,
} from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';
import { UNCHANGED } from './integers.js';

const LARGEST_FACTORIAL = 32177;

type Binary = (a: Numeric, b: Numeric) => Numeric;

function unary(names: string, run: (a: Numeric) => Numeric): Declarations {
  return names.split(' ').map((name) => fn(`${name}(numeric) numeric`, run));
}

function binary(names: string, run: Binary): Declarations {
  return names.split(' ').map((name) => fn(`${name}(numeric, numeric) numeric`, run));
}

/** Each inline form is only a method call, but V8 then collects type feedback for each site. */
function arithmetic(symbol: string, name: string, run: Binary, inline: InlineForm): Declaration {
  return operator(symbol, `numeric_${name}(numeric, numeric) numeric`, inlined(run, inline));
}

function clampScale(scale: number): number {
  return Math.max(Math.min(scale, MAX_SCALE), -MAX_WHOLE_DIGITS - 1);
}

function roundTo(a: Numeric, scale: number): Numeric {
  return a.round(clampScale(scale));
}

function gcd(a: Numeric, b: Numeric): Numeric {
  if (!a.isFinite || !b.isFinite) return Numeric.NAN;
  const scale = Math.max(a.scale, b.scale);
  return Numeric.of(greatestCommonDivisor(a.coefficientAt(scale), b.coefficientAt(scale)), scale);
}

function lcm(a: Numeric, b: Numeric): Numeric {
  const divisor = gcd(a, b);
  return divisor.sign === 0
    ? divisor
    : a.divideTruncating(divisor).multiply(b).abs().round(divisor.scale);
}

/** Splitting the range keeps the factors of each multiplication alike in size. */
function productOfRange(first: number, last: number): bigint {
  if (first >= last) return BigInt(first);
  const middle = (first + last) >> 1;
  return productOfRange(first, middle) * productOfRange(middle + 1, last);
}

function factorial(n: Int8): Numeric {
  if (n < 0) throw outOfRange('factorial of a negative number is undefined');
  if (n > LARGEST_FACTORIAL) throw numericOverflow();
  return Numeric.of(productOfRange(1, Number(n)));
}

function numericToFloat8(value: Numeric): number {
  const result = value.toNumber();
  return result !== 0 && Number.isFinite(result) ? result : parseFloat8(value.toString());
}

function casts(): Declarations {
  return [
    ['int2', 'int4', 'int8'].map((type) =>
      cast(type, 'numeric', 'implicit', (value: Int8) => Numeric.of(value)),
    ),
    cast('float4', 'numeric', 'assignment', (value: number) => numericFromFloat(value, 6)),
    cast('float8', 'numeric', 'assignment', (value: number) => numericFromFloat(value)),
    cast('numeric', 'int2', 'assignment', (value: Numeric) =>
      checkedInt2(wholeFromNumeric(value, 'smallint')),
    ),
    cast('numeric', 'int4', 'assignment', (value: Numeric) =>
      checkedInt4(wholeFromNumeric(value, 'integer')),
    ),
    cast('numeric', 'int8', 'assignment', (value: Numeric) =>
      checkedInt8(wholeFromNumeric(value, 'bigint')),
    ),
    cast('numeric', 'float4', 'implicit', (value: Numeric) => parseFloat4(value.toString())),
    cast('numeric', 'float8', 'implicit', numericToFloat8),
  ];
}

export const numerics: Family = () => [
  casts(),
  comparisons('numeric_', 'numeric'),
  threeWayComparison('numeric_cmp', 'numeric'),
  extremes('numeric', 'numeric_'),
  arithmetic(
    '+',
    'add',
    (a, b) => a.add(b),
    ([a, b]) => js`${a}.add(${b})`,
  ),
  arithmetic(
    '-',
    'sub',
    (a, b) => a.subtract(b),
    ([a, b]) => js`${a}.subtract(${b})`,
  ),
  arithmetic(
    '*',
    'mul',
    (a, b) => a.multiply(b),
    ([a, b]) => js`${a}.multiply(${b})`,
  ),
  arithmetic(
    '/',
    'div',
    (a, b) => a.divide(b),
    ([a, b]) => js`${a}.divide(${b})`,
  ),
  arithmetic(
    '%',
    'mod',
    (a, b) => a.remainder(b),
    ([a, b]) => js`${a}.remainder(${b})`,
  ),
  operator('^', 'numeric_power(numeric, numeric) numeric', power),
  operator('-', 'numeric_uminus(numeric) numeric', (a: Numeric) => a.negate()),
  operator('+', 'numeric_uplus(numeric) numeric', UNCHANGED),
  operator('@', 'numeric_abs(numeric) numeric', (a: Numeric) => a.abs()),

  unary('abs', (a) => a.abs()),
  unary('sign', (a) => Numeric.of(a.sign)),
  unary('numeric_inc', (a) => a.add(Numeric.ONE)),
  unary('round', (a) => a.round()),
  unary('trunc', (a) => a.truncate()),
  unary('ceil ceiling', (a) => a.ceil()),
  unary('floor', (a) => a.floor()),
  unary('trim_scale', (a) => a.trimmed()),
  fn(
    'round(numeric, int4) numeric',
    inlined(
      roundTo,
      ([a, scale]) =>
        js`(${scale} >= 0 && ${scale} <= ${MAX_SCALE} ? ${a}.round(${scale}) : ${roundTo}(${a}, ${scale}))`,
    ),
  ),
  fn('trunc(numeric, int4) numeric', (a: Numeric, scale: number) => a.truncate(clampScale(scale))),
  fn('scale(numeric) int4', (a: Numeric) => (a.isFinite ? a.scale : null)),
  fn('min_scale(numeric) int4', (a: Numeric) => (a.isFinite ? a.trimmed().scale : null)),
  binary('mod', (a, b) => a.remainder(b)),
  binary('div numeric_div_trunc', (a, b) => a.divideTruncating(b)),
  binary('gcd', gcd),
  binary('lcm', lcm),
  fn('factorial(int8) numeric', factorial),

  unary('sqrt numeric_sqrt', (a) => sqrt(a)),
  unary('exp numeric_exp', exp),
  unary('ln numeric_ln', ln),
  unary('log log10', (a) => log(Numeric.of(10), a)),
  binary('log numeric_log', log),
  binary('pow power', power),
];
