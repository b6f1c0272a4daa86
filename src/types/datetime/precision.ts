import { notice, sqlError } from '../../errors/sql-error.js';
import type { Environment } from '../environment.js';
import type { Modifiers } from '../type.js';

export const MAX_PRECISION = 6;

/** Returns the precision to use. `spelling` is the type's name, with `%` for the precision. */
export function checkPrecision(spelling: string, precision: number, env: Environment): number {
  const subject = `${spelling.replace('%', `(${precision})`)} precision`;
  if (precision < 0) throw sqlError('invalid_parameter_value', `${subject} must not be negative`);
  if (precision <= MAX_PRECISION) return precision;
  env.report(
    notice(
      'WARNING',
      `${subject} reduced to maximum allowed, ${MAX_PRECISION}`,
      {},
      'invalid_parameter_value',
    ),
  );
  return MAX_PRECISION;
}

export function precisionModifiers<T>(
  spelling: string,
  round: (value: T, precision: number) => T,
): Modifiers<T> {
  return {
    pack(modifiers, env) {
      if (modifiers.length !== 1)
        throw sqlError('invalid_parameter_value', 'invalid type modifier');
      return checkPrecision(spelling, modifiers[0], env);
    },
    format: (typmod) => `(${typmod})`,
    apply: (value, typmod) => (typmod < 0 ? value : round(value, typmod)),
  };
}
