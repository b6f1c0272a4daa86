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
 * Keeps a sum in three parts. Most values have the scale of those before them, and adding one then
 * makes no object, or for a long one takes a single step of `BigInt`.
 */
class NumericTotal {
  count = 0;
  /** A safe integer. It starts as a double, since V8 would recompile when it outgrew 32 bits. */
  private short = -0;
  private shortScale = 0;
  private long: bigint | undefined = undefined;
  private longScale = 0;
  private rest: Numeric | undefined = undefined;

  get sum(): Numeric {
    const short = Numeric.of(this.short, this.shortScale);
    return this.allButShort()?.add(short) ?? short;
  }

  add(value: Numeric): this {
    const { coefficient, scale } = value;
    if (this.count++ === 0) this.shortScale = scale;
    if (typeof coefficient === 'number') this.addShort(coefficient, scale);
    else if (this.long !== undefined && scale === this.longScale) this.long += coefficient;
    else {
      this.rest = this.allButShort();
      this.long = coefficient;
      this.longScale = scale;
    }
    return this;
  }

  merged(other: NumericTotal): NumericTotal {
    const total = new NumericTotal();
    total.count = this.count + other.count;
    total.short = this.short;
    total.shortScale = this.count === 0 ? other.shortScale : this.shortScale;
    total.rest = sumOf(this.allButShort(), other.allButShort());
    if (other.count > 0) total.addShort(other.short, other.shortScale);
    return total;
  }

  private addShort(coefficient: number, scale: number): void {
    if (scale === this.shortScale && Math.abs(this.short + coefficient) <= MAX_SAFE)
      this.short += coefficient;
    else this.rest = sumOf(this.rest, Numeric.of(coefficient, scale));
  }

  private allButShort(): Numeric | undefined {
    const { long, longScale, rest } = this;
    return long === undefined ? rest : sumOf(rest, Numeric.of(long, longScale));
  }
}

function sumOf(a: Numeric | undefined, b: Numeric | undefined): Numeric | undefined {
  return a === undefined || b === undefined ? (a ?? b) : a.add(b);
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
