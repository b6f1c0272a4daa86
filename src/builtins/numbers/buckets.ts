import { sqlError } from '../../errors/sql-error.js';
import { checkedInt4 } from '../../types/integer.js';
import { Numeric } from '../../types/numeric/numeric.js';
import { fn, type Family } from '../declare.js';

/** What `width_bucket` needs of a number type. */
interface Scale<T> {
  isNaN(value: T): boolean;
  isFinite(value: T): boolean;
  compare(a: T, b: T): number;
  /** The bucket of a value that is within the bounds, counting from 0. */
  bucket(value: T, first: T, last: T, count: number): number;
}

const FLOATS: Scale<number> = {
  isNaN: Number.isNaN,
  isFinite: Number.isFinite,
  compare: (a, b) => Math.sign(a - b),
  bucket(value, first, last, count) {
    const fraction = Number.isFinite(last - first)
      ? (value - first) / (last - first)
      : (value / 2 - first / 2) / (last / 2 - first / 2);
    return Math.min(Math.trunc(count * fraction), count - 1);
  },
};

const NUMERICS: Scale<Numeric> = {
  isNaN: (value) => value.isNaN,
  isFinite: (value) => value.isFinite,
  compare: (a, b) => a.compare(b),
  bucket: (value, first, last, count) =>
    value
      .subtract(first)
      .multiply(Numeric.of(count))
      .divideTruncating(last.subtract(first))
      .toNumber(),
};

function refuse(message: string): never {
  throw sqlError('invalid_argument_for_width_bucket_function', message);
}

function widthBucket<T>(scale: Scale<T>): (value: T, first: T, last: T, count: number) => number {
  return (value, first, last, count) => {
    if (count <= 0) refuse('count must be greater than zero');
    if ([value, first, last].some(scale.isNaN))
      refuse('operand, lower bound, and upper bound cannot be NaN');
    if (!scale.isFinite(first) || !scale.isFinite(last))
      refuse('lower and upper bounds must be finite');
    const direction = scale.compare(last, first);
    if (direction === 0) refuse('lower bound cannot equal upper bound');
    if (scale.compare(value, first) * direction < 0) return 0;
    if (scale.compare(value, last) * direction >= 0) return checkedInt4(count + 1);
    return scale.bucket(value, first, last, count) + 1;
  };
}

export const buckets: Family = () => [
  fn('width_bucket(float8, float8, float8, int4) int4', widthBucket(FLOATS)),
  fn('width_bucket(numeric, numeric, numeric, int4) int4', widthBucket(NUMERICS)),
];
