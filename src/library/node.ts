import { performance } from 'node:perf_hooks';
import { Backend } from '../protocol/backend.js';
import { InProcessSocket } from '../protocol/socket.js';
import { useMonotonicClock } from '../session/interrupts.js';
import type { Database, OpenOptions } from './api.js';
import { openOn, type Platform } from './database.js';
import { isMemoryLow } from './memory.js';
import './start-parser.js';

export type { CoverageReport } from '../testing/coverage/model.js';
export type { Connection, Database, Field, Notice, OpenOptions, Result } from './api.js';
export { PostgresError } from './postgres-error.js';

useMonotonicClock(performance.now.bind(performance));

const NODE: Platform = {
  isMemoryLow,
  socketTo: (engine) => new InProcessSocket(engine),
  closeSockets: Backend.endAll,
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
  return openOn(NODE, options);
}
