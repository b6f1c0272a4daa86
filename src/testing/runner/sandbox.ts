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
  /** A copy of what has been committed. */
  /** False if it is plain, with no query, that no routine's name begins so. */
  mayHaveRoutines(prefix: string): boolean;
  fork(): Promise<Sandbox>;
  discard(): Promise<void>;
}
