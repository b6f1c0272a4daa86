import type { Report } from './api.js';

/**
 * An SQL error, with the fields that the `pg` driver's errors have. Its statement has been rolled
 * back.
 */
export class PostgresError extends Error implements Report {
  override readonly name = 'PostgresError';
  declare readonly severity: string;
  /** The SQLSTATE, such as `23505`. */
  declare readonly code: string;
  declare readonly detail?: string;
  declare readonly hint?: string;
  /** The call stack, a line for each routine and statement, innermost first. */
  declare readonly where?: string;
  /** Where in the statement, in characters from 1. As in `pg`, the number is given as a string. */
  declare readonly position?: string;
  declare readonly internalQuery?: string;
  declare readonly internalPosition?: string;
  declare readonly schema?: string;
  declare readonly table?: string;
  declare readonly column?: string;
  declare readonly dataType?: string;
  declare readonly constraint?: string;

  /** A function given to `defineFunction` can throw one to choose its SQLSTATE and fields. */
  constructor({ message, ...fields }: Partial<Report> & Pick<Report, 'code' | 'message'>) {
    super(message);
    Object.assign(this, { severity: 'ERROR' }, fields);
  }
}
