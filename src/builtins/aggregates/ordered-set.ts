import type { Accumulator, Binder } from '../../catalog/native.js';
import { outOfRange } from '../../types/data-errors.js';
import { formatFloat8 } from '../../types/float/text.js';
import { equalityOf } from '../../types/ordering.js';
import type { Comparator } from '../../types/type.js';
import { ArrayValue, type Datum, type Row, type Value } from '../../types/value.js';
import { aggregate, type Declarations, type Family } from '../declare.js';

function collecting<T>(
  finish: (sorted: readonly T[], ...directArgs: never[]) => Value,
): Accumulator<T[]> {
  return {
    start: () => [],
    step(sorted, value: T) {
      sorted.push(value);
      return sorted;
    },
    finish,
  };
}

/** Both forms of a percentile aggregate: for one fraction and for an array of them. */
function percentiles<T>(
  name: string,
  type: string,
  arrayType: string,
  pick: (sorted: readonly T[], fraction: number) => Value,
): Declarations {
  const one = (sorted: readonly T[], fraction: number | null): Value => {
    if (fraction === null) return null;
    if (!(fraction >= 0 && fraction <= 1))
      throw outOfRange(`percentile value ${formatFloat8(fraction, -9)} is not between 0 and 1`);
    return sorted.length === 0 ? null : pick(sorted, fraction);
  };
  const many = (sorted: readonly T[], fractions: ArrayValue | null): Value => {
    if (fractions === null || sorted.length === 0) return null;
    const elements = fractions.elements.map((fraction) => one(sorted, fraction as number | null));
    return new ArrayValue(elements, fractions.lengths, fractions.lowerBounds);
  };
  return [
    aggregate(`${name}(float8 order by ${type}) ${type}`, collecting(one)),
    aggregate(`${name}(_float8 order by ${type}) ${arrayType}`, collecting(many)),
  ];
}

/**
 * `percentile_cont` for a type in which `interpolate` finds the value a proportion of the way
 * between two.
 */
export function continuousPercentiles<T extends Datum>(
  type: string,
  interpolate: (low: T, high: T, proportion: number) => T,
): Declarations {
  return percentiles<T>('percentile_cont', type, `_${type}`, (sorted, fraction) => {
    const place = fraction * (sorted.length - 1);
    const below = Math.floor(place);
    return below === place
      ? sorted[below]
      : interpolate(sorted[below], sorted[below + 1], place - below);
  });
}

function mostFrequent(sorted: readonly Datum[], compare: Comparator): Value {
  let best: Value = null;
  let bestCount = 0;
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && compare(sorted[start], sorted[end]) === 0) end++;
    if (end - start > bestCount) {
      best = sorted[start];
      bestCount = end - start;
    }
  }
  return best;
}

/** Where a row would fall among those of the group. */
interface Standing {
  readonly total: number;
  readonly before: number;
  readonly distinctBefore: number;
  readonly peers: number;
}

function hypothetical(result: (standing: Standing) => number): Binder<Accumulator<Row[]>> {
  return ({ sortOrders = [] }) => {
    const compare = (a: Row, b: Row): number =>
      sortOrders.reduce((order, next, i) => order || next(a[i], b[i]), 0);
    return {
      start: () => [],
      step(rows, ...row: Value[]) {
        rows.push(row);
        return rows;
      },
      finish(rows, ...row: Value[]) {
        const earlier = rows.filter((other) => compare(other, row) < 0);
        return result({
          total: rows.length,
          before: earlier.length,
          distinctBefore: earlier.filter(
            (other, i) => i === 0 || compare(other, earlier[i - 1]) !== 0,
          ).length,
          peers: rows.filter((other) => compare(other, row) === 0).length,
        });
      },
    };
  };
}

const ANY_ROW = '(variadic any order by variadic any)';

export const orderedSetAggregates: Family = () => [
  continuousPercentiles<number>(
    'float8',
    (low, high, proportion) => low + proportion * (high - low),
  ),
  percentiles<Datum>(
    'percentile_disc',
    'anyelement',
    'anyarray',
    (sorted, fraction) => sorted[Math.max(Math.ceil(fraction * sorted.length) - 1, 0)],
  ),
  aggregate('mode(order by anyelement) anyelement', ({ resultType, collator }) =>
    collecting<Datum>((sorted) => mostFrequent(sorted, equalityOf(resultType, collator))),
  ),
  aggregate(
    `rank${ANY_ROW} int8 nonstrict`,
    hypothetical(({ before }) => before + 1),
  ),
  aggregate(
    `dense_rank${ANY_ROW} int8 nonstrict`,
    hypothetical(({ distinctBefore }) => distinctBefore + 1),
  ),
  aggregate(
    `percent_rank${ANY_ROW} float8 nonstrict`,
    hypothetical(({ before, total }) => (total === 0 ? 0 : before / total)),
  ),
  aggregate(
    `cume_dist${ANY_ROW} float8 nonstrict`,
    hypothetical(({ before, peers, total }) => (before + peers + 1) / (total + 1)),
  ),
];
