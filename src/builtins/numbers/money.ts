import { divisionByZero, outOfRange } from '../../types/data-errors.js';
import { checkedProduct, checkedQuotient, roundHalfEven } from '../../types/float/arithmetic.js';
import {
  addWhole,
  checkedInt8,
  divideWhole,
  fitsInt8,
  multiplyInt8,
  multiplyWhole,
  toInt8,
} from '../../types/integer.js';
import { wholeFromNumeric } from '../../types/numeric/conversions.js';
import { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import { associative } from '../aggregates/folding.js';
import { comparisons } from '../comparisons.js';
import { aggregate, cast, fn, operator, type Declarations, type Family } from '../declare.js';
import { extremes, threeWayComparison } from '../extremes.js';

function checked(cents: Int8): Int8 {
  if (!fitsInt8(cents)) throw outOfRange('money out of range');
  return toInt8(cents);
}

function add(a: Int8, b: Int8): Int8 {
  return checked(addWhole(a, b));
}

function scaling<T>(
  type: string,
  shortName: string,
  multiply: (cents: Int8, by: T) => Int8,
  divide: (cents: Int8, by: T) => Int8,
): Declarations {
  return [
    operator('*', `cash_mul_${shortName}(money, ${type}) money`, (cents: Int8, by: T) =>
      checked(multiply(cents, by)),
    ),
    operator('*', `${shortName}_mul_cash(${type}, money) money`, (by: T, cents: Int8) =>
      checked(multiply(cents, by)),
    ),
    operator('/', `cash_div_${shortName}(money, ${type}) money`, (cents: Int8, by: T) =>
      checked(divide(cents, by)),
    ),
  ];
}

function multiplyByFloat(cents: Int8, by: number): number {
  return roundHalfEven(checkedProduct(Number(cents) * by, Number(cents), by));
}

function divideByFloat(cents: Int8, by: number): number {
  return roundHalfEven(checkedQuotient(Number(cents) / by, Number(cents), by));
}

function ratio(a: Int8, b: Int8): number {
  if (b === 0) throw divisionByZero();
  return Number(a) / Number(b);
}

const SMALL_WORDS =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen';
const TENS_WORDS = 'twenty thirty forty fifty sixty seventy eighty ninety';

function wordsBelowThousand(count: number): string {
  if (count < 20) return SMALL_WORDS.split(' ')[count];
  if (count < 100)
    return (
      TENS_WORDS.split(' ')[Math.floor(count / 10) - 2] +
      (count % 10 ? ` ${wordsBelowThousand(count % 10)}` : '')
    );
  const hundreds = `${wordsBelowThousand(Math.floor(count / 100))} hundred`;
  const rest = count % 100;
  return rest === 0
    ? hundreds
    : `${hundreds}${rest < 20 ? ' and' : ''} ${wordsBelowThousand(rest)}`;
}

function inWords(amount: Int8): string {
  const magnitude = BigInt(amount < 0 ? -amount : amount);
  const dollars = magnitude / 100n;
  const cents = Number(magnitude % 100n);
  const groups = ['', ' thousand ', ' million ', ' billion ', ' trillion ', ' quadrillion '].map(
    (name, i) => {
      const count = Number((dollars / 1000n ** BigInt(i)) % 1000n);
      return count === 0 ? '' : wordsBelowThousand(count) + name;
    },
  );
  const whole = `${amount < 0 ? 'minus ' : ''}${groups.reverse().join('') || 'zero'} dollar${dollars === 1n ? '' : 's'}`;
  return `${whole[0].toUpperCase()}${whole.slice(1)} and ${wordsBelowThousand(cents)} cent${cents === 1 ? '' : 's'}`;
}

export const money: Family = () => [
  comparisons('cash_', 'money', 'money', { nativeOrder: true }),
  threeWayComparison('cash_cmp', 'money'),
  extremes('money', 'cash'),
  operator('+', 'cash_pl(money, money) money', add),
  operator('-', 'cash_mi(money, money) money', (a: Int8, b: Int8) => add(a, -b)),
  operator('/', 'cash_div_cash(money, money) float8', ratio),
  ['int2', 'int4', 'int8'].map((type) => scaling(type, type, multiplyWhole, divideWhole)),
  [4, 8].map((width) => scaling(`float${width}`, `flt${width}`, multiplyByFloat, divideByFloat)),
  ['int4', 'int8'].map((type) =>
    cast(type, 'money', 'assignment', (whole: Int8) => multiplyInt8(whole, 100), 'stable'),
  ),
  cast(
    'numeric',
    'money',
    'assignment',
    (value: Numeric) => checkedInt8(wholeFromNumeric(value.multiply(Numeric.of(100)), 'bigint')),
    'stable',
  ),
  cast('money', 'numeric', 'assignment', (cents: Int8) => Numeric.of(cents, 2), 'stable'),
  fn('cash_words(money) text', inWords),
  aggregate('sum(money) money', associative<Int8>(add)),
];
