import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Statement } from '../../tree/query.js';
import { hasEffects } from '../cursors/queries.js';

export function notInNonVolatile(command: string): SqlError {
  return sqlError('feature_not_supported', `${command} is not allowed in a non-volatile function`);
}

/** Refuses a statement that writes or locks rows, as STABLE and IMMUTABLE routines must. */
export function requireReadOnly(statement: Statement): void {
  if (statement.kind !== 'select') throw notInNonVolatile(statement.kind.toUpperCase());
  if (statement.locks.length > 0)
    throw notInNonVolatile(`SELECT FOR ${statement.locks[0].strength.toUpperCase()}`);
  if (hasEffects(statement)) throw notInNonVolatile('SELECT');
}
