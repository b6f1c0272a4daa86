import { sqlError } from '../../errors/sql-error.js';
import type { Value } from '../../types/value.js';
import type { Declaration, Family, Signature } from '../declare.js';

/**
 * Where a window function is within its partition. Rows count from 0, and an end is the row after
 * the last.
 */
export interface WindowPosition {
  readonly position: number;
  readonly count: number;
  readonly peerGroup: number;
  readonly peerStart: number;
  readonly peerEnd: number;
  /** The runs of rows in the current row's frame. Some may be empty. */
  frame(): readonly (readonly [start: number, end: number])[];
}

/** An argument's value at the current row, or at another. */
type Argument = (index: number, row?: number) => Value;

export type WindowFunction = (
  at: WindowPosition,
  argument: Argument,
  argumentCount: number,
) => Value;

function windowed(signature: Signature, run: WindowFunction): Declaration {
  return { kind: 'window', signature, native: { run } };
}

function shifted(direction: 1 | -1): WindowFunction {
  return ({ position, count }, argument, argumentCount) => {
    const distance = argumentCount > 1 ? (argument(1) as number | null) : 1;
    if (distance === null) return null;
    const row = position + direction * distance;
    return row >= 0 && row < count ? argument(0, row) : argument(2);
  };
}

function nthInFrame(at: WindowPosition, argument: Argument, n: number): Value {
  let remaining = n - 1;
  for (const [start, end] of at.frame()) {
    if (remaining < end - start) return argument(0, start + remaining);
    remaining -= end - start;
  }
  return null;
}

const ntile: WindowFunction = ({ position, count }, argument) => {
  const buckets = argument(0, 0) as number | null;
  if (buckets === null) return null;
  if (buckets <= 0)
    throw sqlError(
      'invalid_argument_for_ntile_function',
      'argument of ntile must be greater than zero',
    );
  const size = Math.floor(count / buckets);
  const inLargerBuckets = (count % buckets) * (size + 1);
  if (position < inLargerBuckets) return 1 + Math.floor(position / (size + 1));
  return 1 + (count % buckets) + Math.floor((position - inLargerBuckets) / size);
};

export const windowFunctions: Family = () => [
  windowed('row_number() int8', ({ position }) => position + 1),
  windowed('rank() int8', ({ peerStart }) => peerStart + 1),
  windowed('dense_rank() int8', ({ peerGroup }) => peerGroup + 1),
  windowed('percent_rank() float8', ({ peerStart, count }) =>
    count > 1 ? peerStart / (count - 1) : 0,
  ),
  windowed('cume_dist() float8', ({ peerEnd, count }) => peerEnd / count),
  windowed('ntile(int4) int4', ntile),
  [
    '(anyelement) anyelement',
    '(anyelement, int4) anyelement',
    '(anycompatible, int4, anycompatible) anycompatible',
  ].map((rest) => [windowed(`lag${rest}`, shifted(-1)), windowed(`lead${rest}`, shifted(1))]),
  windowed('first_value(anyelement) anyelement', (at, argument) => nthInFrame(at, argument, 1)),
  windowed('last_value(anyelement) anyelement', (at, argument) => {
    const [start, end] = at.frame().findLast(([first, last]) => first < last) ?? [0, 0];
    return start < end ? argument(0, end - 1) : null;
  }),
  windowed('nth_value(anyelement, int4) anyelement', (at, argument) => {
    const n = argument(1) as number | null;
    if (n !== null && n <= 0)
      throw sqlError(
        'invalid_argument_for_nth_value_function',
        'argument of nth_value must be greater than zero',
      );
    return n === null ? null : nthInFrame(at, argument, n);
  }),
];
