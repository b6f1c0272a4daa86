import { sqlError } from '../../errors/sql-error.js';
import { toExponential } from '../float/text.js';
import type { Int8 } from '../value.js';
import { Numeric } from './numeric.js';

/** Keeps only the digits that the float is sure of: 15 for a float8, 6 for a float4. */
export function numericFromFloat(value: number, digits = 15): Numeric {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e6))
    return Numeric.of(value);
  return Numeric.parse(toExponential(value, digits)).trimmed();
}

/** The nearest whole number, on its way to the integer type that messages call `typeName`. */
export function wholeFromNumeric(value: Numeric, typeName: string): Int8 {
  if (value.isFinite) return value.round().coefficient;
  throw sqlError(
    'feature_not_supported',
    `cannot convert ${value.isNaN ? 'NaN' : 'infinity'} to ${typeName}`,
  );
}
