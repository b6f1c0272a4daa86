import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { foldIdentifier, truncateIdentifier } from '../../syntax/identifiers.js';

export const TYPE_NAMES = {
  date: 'date',
  time: 'time without time zone',
  timetz: 'time with time zone',
  timestamp: 'timestamp without time zone',
  timestamptz: 'timestamp with time zone',
  interval: 'interval',
} as const;

export type TemporalType = keyof typeof TYPE_NAMES;

/**
 * The error for a unit that the type lacks (`isKnown`), or for a word that is no unit at all.
 */
export function unitError(
  name: string,
  type: TemporalType,
  isKnown: boolean,
  detail?: string,
): SqlError {
  const message = `unit "${truncateIdentifier(foldIdentifier(name))}" not ${isKnown ? 'supported' : 'recognized'} for type ${TYPE_NAMES[type]}`;
  return sqlError(isKnown ? 'feature_not_supported' : 'invalid_parameter_value', message, {
    detail,
  });
}
