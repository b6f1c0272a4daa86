import type { Diagnostic } from '../../scripts/diagnostics.js';
import type { Excerpt } from '../../scripts/places.js';
import type { Source } from '../../scripts/sources.js';
import type { Step } from '../compare/recording.js';

/** What some scripts have done, up to their first error. */
export interface Run {
  readonly steps: readonly Step[];
  readonly failure?: Diagnostic;
  readonly hasUnreadableFile?: boolean;
}

/** A database for tests to run in, here or on a server. */
export interface Sandbox {
  load(sources: readonly Source[]): Promise<Run>;
  send(statement: Excerpt): Promise<Run>;
  /** False only if it is known, without a query, that no routine's name has this prefix. */
  mayHaveRoutines(prefix: string): boolean;
  /** A copy of what has been committed. */
  fork(): Promise<Sandbox>;
  discard(): Promise<void>;
}
