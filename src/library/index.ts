/**
 * The public API. This file is the entry for browsers, and `node.ts` is the one for Node.js, which
 * adds sockets and a watch on memory. `api.ts` has the types that users see. The room may use every
 * layer but `cli`, though nothing that this file reaches may import `node:*`.
 *
 * `database.ts` opens an engine, and each query goes through `connection.ts` to a `Session`.
 * Parameters pass in through `from-javascript.ts`, and rows out through `results.ts` and
 * `to-javascript.ts`, converted as the `pg` driver converts them. `reports.ts` turns an `SqlError`
 * into a `PostgresError`. `host-functions.ts` lets SQL call the program's own JavaScript.
 *
 * `memory.ts`, `start-parser.ts` and `saved-bytecode.ts` are for Node.js only, and `cli` uses them
 * too.
 */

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
