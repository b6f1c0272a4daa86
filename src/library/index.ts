import type { Database, OpenOptions } from './api.js';
import { openOn, type Platform } from './database.js';

export type { CoverageReport } from '../testing/coverage/model.js';
export type { Connection, Database, Field, Notice, OpenOptions, Result } from './api.js';
export { PostgresError } from './postgres-error.js';

const PORTABLE: Platform = {
  socketTo() {
    throw new Error('db.socket() is available only under Node.js.');
  },
};

/**
 * Makes an empty database in memory. This is the only asynchronous call, as the first one loads the
 * SQL parser.
 *
 * @example
 * const db = await open();
 * db.exec(schema);
 * const { rows } = db.query('select total($1)', [7]);
 */
export function open(options: OpenOptions = {}): Promise<Database> {
  return openOn(PORTABLE, options);
}
