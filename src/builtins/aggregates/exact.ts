import type { Accumulator } from '../../catalog/native.js';
import { sqlError } from '../../errors/sql-error.js';
import { addInt8, addWhole, MAX_SAFE, multiplyWhole } from '../../types/integer.js';
import { shiftLeft } from '../../types/numeric/digits.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { sqrt } from '../../types/numeric/transcendental.js';
import { ArrayValue, type Int8 } from '../../types/value.js';
import { aggregate, fn, type Declarations, type Family } from '../declare.js';

interface Total<T> {
  count: number;
  sum: T;
}

/** Whole numbers with a shared scale, since the squares may be beyond what a numeric holds. */
interface Squares extends Total<Int8> {
  sumOfSquares: Int8;
  scale: number;
  isFinite: boolean;
}

function mean(sum: Numeric, count: Int8): Numeric | null {
  return count === 0 ? null : sum.divide(Numeric.of(count));
}

function integerTotal(
  result: (sum: Int8, count: number) => Numeric | Int8 | null,
): Accumulator<Total<Int8>> {
  return {
    start: () => ({ count: 0, sum: 0 }),
    step(total, value: Int8) {
      total.count++;
      total.sum = addWhole(total.sum, value);
      return total;
    },
    merge: (a, b) => ({ count: a.count + b.count, sum: addWhole(a.sum, b.sum) }),
    finish: ({ sum, count }) => (count === 0 ? null : result(sum, count)),
  };
}

/**
 * Keeps a sum as a whole number at the greatest scale so far. That is in two parts, so that adding
 * an ordinary value makes no object, and adding a long one takes a single step of `BigInt`.
 */
class NumericTotal {
  count = 0;
  /** A safe integer. It starts as a double, since V8 would recompile when it outgrew 32 bits. */
  private small = -0;
  private large: bigint | undefined = undefined;
  private scale = 0;
  /** The sum of the NaNs and infinities, if there are any. */
  private special: number | undefined = undefined;

  get sum(): Numeric {
    const { small, large, scale, special } = this;
    if (special !== undefined) return Numeric.of(special);
    return Numeric.of(large === undefined ? small : large + BigInt(small), scale);
  }

  add(value: Numeric): this {
    if (this.count++ === 0) this.scale = value.scale;
    this.addScaled(value.coefficient, value.scale);
    return this;
  }

  merged(other: NumericTotal): NumericTotal {
    const total = new NumericTotal();
    total.scale = Math.max(this.scale, other.scale);
    total.takeIn(this);
    total.takeIn(other);
    return total;
  }

  private takeIn({ count, small, large, scale, special }: NumericTotal): void {
    if (count === 0) return;
    this.count += count;
    this.addScaled(small, scale);
    if (large !== undefined) this.addScaled(large, scale);
    if (special !== undefined) this.addScaled(special, 0);
  }

  private addScaled(coefficient: Int8, scale: number): void {
    if (
      typeof coefficient === 'number' &&
      scale === this.scale &&
      Math.abs(this.small + coefficient) <= MAX_SAFE
    )
      this.small += coefficient;
    else this.addUnusual(coefficient, scale);
  }

  private addUnusual(coefficient: Int8, scale: number): void {
    if (typeof coefficient === 'number' && !Number.isFinite(coefficient)) {
      this.special = (this.special ?? 0) + coefficient;
      return;
    }
    if (scale > this.scale) this.growScale(scale);
    const whole = shiftLeft(coefficient, this.scale - scale);
    if (typeof whole === 'number' && Math.abs(this.small + whole) <= MAX_SAFE) this.small += whole;
    else this.large = (this.large ?? 0n) + BigInt(whole);
  }

  private growScale(scale: number): void {
    const { small, large, scale: before } = this;
    this.small = 0;
    this.large = undefined;
    this.scale = scale;
    this.addScaled(small, before);
    if (large !== undefined) this.addScaled(large, before);
  }
}

function numericTotal(
  result: (sum: Numeric, count: number) => Numeric | null,
): Accumulator<NumericTotal> {
  return {
    start: () => new NumericTotal(),
    step: (total, value: Numeric) => total.add(value),
    merge: (earlier, later) => earlier.merged(later),
    finish: (total) => (total.count === 0 ? null : result(total.sum, total.count)),
  };
}

function addSquare(total: Squares, input: Numeric | Int8): Squares {
  const value = input instanceof Numeric ? input : Numeric.of(input);
  total.count++;
  total.isFinite &&= value.isFinite;
  if (!total.isFinite) return total;
  const growth = Math.max(value.scale - total.scale, 0);
  total.scale += growth;
  const whole = value.coefficientAt(total.scale);
  total.sum = addWhole(shiftLeft(total.sum, growth), whole);
  total.sumOfSquares = addWhole(
    shiftLeft(total.sumOfSquares, 2 * growth),
    multiplyWhole(whole, whole),
  );
  return total;
}

function mergeSquares(a: Squares, b: Squares): Squares {
  const scale = Math.max(a.scale, b.scale);
  return {
    count: a.count + b.count,
    sum: addWhole(shiftLeft(a.sum, scale - a.scale), shiftLeft(b.sum, scale - b.scale)),
    sumOfSquares: addWhole(
      shiftLeft(a.sumOfSquares, 2 * (scale - a.scale)),
      shiftLeft(b.sumOfSquares, 2 * (scale - b.scale)),
    ),
    scale,
    isFinite: a.isFinite && b.isFinite,
  };
}

function spread(isSample: boolean, isDeviation: boolean): Accumulator<Squares> {
  return {
    start: () => ({ count: 0, sum: 0, sumOfSquares: 0, scale: 0, isFinite: true }),
    step: addSquare,
    merge: mergeSquares,
    finish({ count, sum, sumOfSquares, scale, isFinite }) {
      const freedom = isSample ? count - 1 : count;
      if (freedom <= 0) return null;
      if (!isFinite) return Numeric.NAN;
      const scatter = Numeric.of(
        addWhole(multiplyWhole(sumOfSquares, count), -multiplyWhole(sum, sum)),
        2 * scale,
      );
      if (scatter.sign <= 0) return Numeric.ZERO;
      const variance = scatter.divide(Numeric.of(count).multiply(Numeric.of(freedom)));
      return isDeviation ? sqrt(variance, variance.scale) : variance;
    },
  };
}

/**
 * The aggregates that measure spread: the name, whether it is of a sample, and whether it is a
 * standard deviation.
 */
export const SPREADS: readonly (readonly [string, boolean, boolean])[] = [
  ['var_pop', false, false],
  ['var_samp', true, false],
  ['variance', true, false],
  ['stddev_pop', false, true],
  ['stddev_samp', true, true],
  ['stddev', true, true],
];

function countAndSum({ elements }: ArrayValue): readonly Int8[] {
  if (elements.length !== 2 || elements.includes(null))
    throw sqlError('internal_error', 'expected 2-element int8 array');
  return elements as readonly Int8[];
}

function addToState(state: ArrayValue, count: Int8, sum: Int8): ArrayValue {
  const [oldCount, oldSum] = countAndSum(state);
  return ArrayValue.of([addInt8(oldCount, count), addInt8(oldSum, sum)]);
}

/** The pieces that CREATE AGGREGATE can build sums and averages from. */
function transitionFunctions(): Declarations {
  return [
    ['int2', 'int4'].map((type) => [
      fn(`${type}_sum(int8, ${type}) int8 nonstrict`, (sum: Int8 | null, value: number | null) =>
        value === null ? sum : addInt8(sum ?? 0, value),
      ),
      fn(`${type}_avg_accum(_int8, ${type}) _int8`, (state: ArrayValue, value: number) =>
        addToState(state, 1, value),
      ),
      fn(`${type}_avg_accum_inv(_int8, ${type}) _int8`, (state: ArrayValue, value: number) =>
        addToState(state, -1, -value),
      ),
    ]),
    fn('int8_sum(numeric, int8) numeric nonstrict', (sum: Numeric | null, value: Int8 | null) =>
      value === null ? sum : Numeric.of(value).add(sum ?? Numeric.ZERO),
    ),
    fn('int4_avg_combine(_int8, _int8) _int8', (state: ArrayValue, other: ArrayValue) => {
      const [count, sum] = countAndSum(other);
      return addToState(state, count, sum);
    }),
    fn('int8_avg(_int8) numeric', (state: ArrayValue) => {
      const [count, sum] = countAndSum(state);
      return mean(Numeric.of(sum), count);
    }),
    fn('int2int4_sum(_int8) int8', (state: ArrayValue) => {
      const [count, sum] = countAndSum(state);
      return count === 0 ? null : sum;
    }),
  ];
}

/** Sums, averages and spreads of integers and numerics. */
export const exactAggregates: Family = () => [
  ['int2', 'int4'].map((type) =>
    aggregate(
      `sum(${type}) int8`,
      integerTotal((sum) => sum),
    ),
  ),
  aggregate(
    'sum(int8) numeric',
    integerTotal((sum) => Numeric.of(sum)),
  ),
  aggregate(
    'sum(numeric) numeric',
    numericTotal((sum) => sum),
  ),
  ['int2', 'int4', 'int8'].map((type) =>
    aggregate(
      `avg(${type}) numeric`,
      integerTotal((sum, count) => mean(Numeric.of(sum), count)),
    ),
  ),
  aggregate('avg(numeric) numeric', numericTotal(mean)),
  ['int2', 'int4', 'int8', 'numeric'].map((type) =>
    SPREADS.map(([name, isSample, isDeviation]) =>
      aggregate(`${name}(${type}) numeric`, spread(isSample, isDeviation)),
    ),
  ),
  transitionFunctions(),
];
