import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { compareFloats } from '../../types/float/type.js';
import { addWhole } from '../../types/integer.js';
import type { Numeric } from '../../types/numeric/numeric.js';
import type { Int8 } from '../../types/value.js';
import { fn, type Family } from '../declare.js';

export function invalidFrameOffset(): SqlError {
  return sqlError(
    'invalid_preceding_or_following_size',
    'invalid preceding or following size in window function',
  );
}

// Each function below tells whether `value` is at most (`less`) or at least `base` plus or minus
// (`preceding`) `offset`. An infinite offset from the opposite infinity puts every number in range.

function integerInRange(
  value: Int8,
  base: Int8,
  offset: Int8,
  preceding: boolean,
  less: boolean,
): boolean {
  if (offset < 0) throw invalidFrameOffset();
  const bound = addWhole(base, preceding ? -offset : offset);
  return less ? value <= bound : value >= bound;
}

function floatInRange(
  value: number,
  base: number,
  offset: number,
  preceding: boolean,
  less: boolean,
): boolean {
  if (!(offset >= 0)) throw invalidFrameOffset();
  const bound = preceding ? base - offset : base + offset;
  if (Number.isNaN(bound) && !Number.isNaN(base)) return !less || !Number.isNaN(value);
  return compareFloats(value, bound) * (less ? 1 : -1) <= 0;
}

function numericInRange(
  value: Numeric,
  base: Numeric,
  offset: Numeric,
  preceding: boolean,
  less: boolean,
): boolean {
  if (!(offset.sign >= 0)) throw invalidFrameOffset();
  const bound = preceding ? base.subtract(offset) : base.add(offset);
  if (bound.isNaN && !base.isNaN) return !less || !value.isNaN;
  return value.compare(bound) * (less ? 1 : -1) <= 0;
}

export const frameOffsets: Family = () => [
  ['int2', 'int4'].map((type) =>
    ['int2', 'int4', 'int8'].map((offset) =>
      fn(`in_range(${type}, ${type}, ${offset}, bool, bool) bool`, integerInRange),
    ),
  ),
  fn('in_range(int8, int8, int8, bool, bool) bool', integerInRange),
  fn('in_range(float4, float4, float8, bool, bool) bool', floatInRange),
  fn('in_range(float8, float8, float8, bool, bool) bool', floatInRange),
  fn('in_range(numeric, numeric, numeric, bool, bool) bool', numericInRange),
];
