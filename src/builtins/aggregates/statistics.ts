import { sqlError } from '../../errors/sql-error.js';
import { checkedSum, floatOverflow, isInfinite } from '../../types/float/arithmetic.js';
import { ArrayValue } from '../../types/value.js';
import { aggregate, fn, type Declarations, type Family } from '../declare.js';
import { SPREADS } from './exact.js';
import { folding } from './folding.js';

/**
 * Running moments by the method of Youngs and Cramer, laid out as PostgreSQL's transition functions
 * show them: the count, the sum of x and the sum of its squared deviations; then, for pairs, the
 * same two of y and the sum of the products of deviations.
 */
type Moments = number[];
type Statistic = (moments: Moments) => number | null;

const X = 1;
const Y = 3;
const XY = 5;

/**
 * Adds a value, which has already been counted, and gives `count` times its distance from the new
 * mean.
 */
function addValue(moments: Moments, at: number, value: number): number {
  const count = moments[0];
  const oldSum = moments[at];
  moments[at] += value;
  const distance = value * count - moments[at];
  if (count > 1) moments[at + 1] += (distance * distance) / (count * (count - 1));
  else if (!Number.isFinite(value)) moments[at + 1] = NaN;
  if (isInfinite(moments[at]) || isInfinite(moments[at + 1])) {
    moments[at + 1] = isInfinite(oldSum) || isInfinite(value) ? NaN : floatOverflow();
  }
  return distance;
}

function addSingle(moments: Moments, x: number): Moments {
  moments[0]++;
  addValue(moments, X, x);
  return moments;
}

function addPair(moments: Moments, y: number, x: number): Moments {
  const count = ++moments[0];
  const xSquares = moments[X + 1];
  const ySquares = moments[Y + 1];
  const dx = addValue(moments, X, x);
  const dy = addValue(moments, Y, y);
  if (count > 1) {
    // Pairs multiply by the reciprocal where single values divide, which rounds differently.
    const weight = 1 / (count * (count - 1));
    if (!Number.isNaN(moments[X + 1])) moments[X + 1] = xSquares + dx * dx * weight;
    if (!Number.isNaN(moments[Y + 1])) moments[Y + 1] = ySquares + dy * dy * weight;
    moments[XY] += dx * dy * weight;
  }
  if (Number.isNaN(moments[X + 1] + moments[Y + 1])) moments[XY] = NaN;
  return moments;
}

function combine(a: Moments, b: Moments): Moments {
  if (a[0] === 0 || b[0] === 0) return a[0] === 0 ? b : a;
  const merged = a.map((value, i) => checkedSum(value + b[i], value, b[i]));
  const gap = (at: number): number => a[at] / a[0] - b[at] / b[0];
  const addSpread = (into: number, first: number, second: number): void => {
    merged[into] = checkedSum(
      merged[into] + (a[0] * b[0] * gap(first) * gap(second)) / merged[0],
      a[into],
      b[into],
    );
  };
  addSpread(X + 1, X, X);
  if (a.length > XY) {
    addSpread(Y + 1, Y, Y);
    addSpread(XY, X, Y);
  }
  return merged;
}

const mean: Statistic = ([count, sum]) => (count === 0 ? null : sum / count);

function spread(isSample: boolean, isDeviation: boolean): Statistic {
  return ([count, , squares]) => {
    const freedom = isSample ? count - 1 : count;
    if (freedom <= 0) return null;
    return isDeviation ? Math.sqrt(squares / freedom) : squares / freedom;
  };
}

/** Each may assume that there is at least one pair. */
const PAIR_STATISTICS: Record<string, Statistic> = {
  regr_sxx: ([, , xx]) => xx,
  regr_syy: ([, , , , yy]) => yy,
  regr_sxy: (moments) => moments[XY],
  regr_avgx: ([count, x]) => x / count,
  regr_avgy: ([count, , , y]) => y / count,
  regr_slope: ([, , xx, , , xy]) => (xx === 0 ? null : xy / xx),
  regr_intercept: ([count, x, xx, y, , xy]) => (xx === 0 ? null : (y - (x * xy) / xx) / count),
  regr_r2([, , xx, , yy, xy]) {
    if (xx === 0) return null;
    return yy === 0 ? 1 : (xy * xy) / (xx * yy);
  },
  covar_pop: ([count, , , , , xy]) => xy / count,
  covar_samp: ([count, , , , , xy]) => (count < 2 ? null : xy / (count - 1)),
  corr: ([, , xx, , yy, xy]) => (xx === 0 || yy === 0 ? null : xy / Math.sqrt(xx * yy)),
};

function momentsOf({ elements, lengths }: ArrayValue, size: number, caller: string): Moments {
  if (lengths.length !== 1 || elements.length !== size || elements.includes(null)) {
    throw sqlError('internal_error', `${caller}: expected ${size}-element float8 array`);
  }
  return elements.slice() as Moments;
}

function finalFunction(name: string, size: number, statistic: Statistic): Declarations {
  return [
    fn(`float8_${name}(_float8) float8`, (state: ArrayValue) =>
      statistic(momentsOf(state, size, `float8_${name}`)),
    ),
  ];
}

function combineFunction(name: string, size: number): Declarations {
  return [
    fn(`${name}(_float8, _float8) _float8`, (a: ArrayValue, b: ArrayValue) =>
      ArrayValue.of(combine(momentsOf(a, size, name), momentsOf(b, size, name))),
    ),
  ];
}

function singleStatistic(name: string, statistic: Statistic): Declarations {
  const isAlias = name === 'variance' || name === 'stddev';
  return [
    ['float4', 'float8'].map((type) =>
      aggregate<Moments>(`${name}(${type}) float8`, {
        start: () => [0, 0, 0],
        step: addSingle,
        finish: statistic,
      }),
    ),
    isAlias ? [] : finalFunction(name, 3, statistic),
  ];
}

function pairStatistic(name: string, statistic: Statistic): Declarations {
  const finish: Statistic = (moments) => (moments[0] < 1 ? null : statistic(moments));
  return [
    aggregate<Moments>(`${name}(float8, float8) float8`, {
      start: () => [0, 0, 0, 0, 0, 0],
      step: addPair,
      finish,
    }),
    finalFunction(name, 6, finish),
  ];
}

/** Sums, averages, spreads and regressions of floats. */
export const floatAggregates: Family = () => [
  aggregate(
    'sum(float4) float4',
    folding<number>((a, b) => checkedSum(Math.fround(a + b), a, b)),
  ),
  aggregate(
    'sum(float8) float8',
    folding<number>((a, b) => checkedSum(a + b, a, b)),
  ),
  singleStatistic('avg', mean),
  SPREADS.map(([name, isSample, isDeviation]) =>
    singleStatistic(name, spread(isSample, isDeviation)),
  ),
  Object.entries(PAIR_STATISTICS).map(([name, statistic]) => pairStatistic(name, statistic)),
  ['float4', 'float8'].map((type) =>
    fn(`${type}_accum(_float8, ${type}) _float8`, (state: ArrayValue, x: number) =>
      ArrayValue.of(addSingle(momentsOf(state, 3, `${type}_accum`), x)),
    ),
  ),
  fn(
    'float8_regr_accum(_float8, float8, float8) _float8',
    (state: ArrayValue, y: number, x: number) =>
      ArrayValue.of(addPair(momentsOf(state, 6, 'float8_regr_accum'), y, x)),
  ),
  combineFunction('float8_combine', 3),
  combineFunction('float8_regr_combine', 6),
];
