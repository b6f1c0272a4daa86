/**
 * Errors and notices, as PostgreSQL reports them. This is the lowest layer: it imports nothing from
 * the other folders.
 *
 * Code that fails throws the `SqlError` that `sqlError` makes from a condition's name, which
 * conditions.ts turns into a SQLSTATE. What pgplume lacks throws `unsupported`. On its way up, the
 * error may be given a location (`atLocation`). Whoever catches it first, an EXCEPTION block or the
 * session, calls `capture`, which reads CONTEXT from the connection's own stack of frames
 * (frame.ts), left as it was at the throw. `asSqlError` tells a user's error from a bug of ours,
 * and memory.ts raises an error before the JavaScript heap runs out.
 */
import { codeOf, type Condition } from './conditions.js';
import { describeStack, type ContextLine, type Frame } from './frame.js';

/** The optional parts that errors and notices share. */
export interface ReportFields {
  detail?: string;
  hint?: string;
  /**
   * A parse node's location: a UTF-8 offset into text that the thrower does not know. See
   * `syntax/positions`.
   */
  location?: number;
  /** In the client's statement, in characters from 1. */
  position?: number;
  /** The SQL that a routine ran, if the error points into that and not the client's statement. */
  internalQuery?: string;
  internalPosition?: number;
  /** CONTEXT lines that come before those of the live stack. */
  innerContext?: readonly ContextLine[];
  schema?: string;
  table?: string;
  column?: string;
  dataType?: string;
  constraint?: string;
}

export type Severity = 'DEBUG' | 'LOG' | 'INFO' | 'NOTICE' | 'WARNING';

export interface Notice extends ReportFields {
  severity: Severity;
  code: string;
  message: string;
  context?: readonly ContextLine[];
}

/**
 * An error that SQL can see and catch. It is not an `Error`, because capturing a JavaScript stack
 * makes a throw eight times as slow.
 */
export class SqlError {
  /** Set once, by the first catcher that calls `capture`. */
  context: readonly ContextLine[] | undefined = undefined;

  constructor(
    readonly code: string,
    readonly message: string,
    readonly fields: ReportFields = {},
  ) {}

  is(condition: Condition): boolean {
    return this.code === codeOf(condition);
  }

  capture(top: Frame | undefined): this {
    this.context ??= this.fields.innerContext?.concat(describeStack(top)) ?? describeStack(top);
    return this;
  }
}

/**
 * An error that PostgreSQL would not have raised: a feature that pgplume lacks, or a bug. No handler
 * catches it, since the routine would go on to another answer than it gives in production.
 */
export class OwnFailure extends SqlError {}

export function sqlError(condition: Condition, message: string, fields?: ReportFields): SqlError {
  return new SqlError(codeOf(condition), message, fields);
}

/**
 * Use this in place of `throw` for errors that handlers catch in loops. V8 works out the source
 * position of every `throw`, which is slow in optimised code, and a function that does nothing but
 * throw is never optimised.
 */
export function raise(error: SqlError): never {
  throw error;
}

export function orRaise<T>(outcome: T | SqlError): T {
  return outcome instanceof SqlError ? raise(outcome) : outcome;
}

export function notice(
  severity: Severity,
  message: string,
  fields?: ReportFields,
  condition?: Condition,
): Notice {
  const fallback = severity === 'WARNING' ? 'warning' : 'successful_completion';
  return { severity, code: codeOf(condition ?? fallback), message, ...fields };
}

/** The error for a feature that PostgreSQL has and pgplume lacks. */
export function unsupported(feature: string, location?: number): SqlError {
  const message = `${feature} is not supported by pgplume`;
  return new OwnFailure(codeOf('feature_not_supported'), message, { location });
}

/** Runs `work`, giving its error a location if it has none. */
export function atLocation<T>(location: number | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError && !error.context) error.fields.location ??= location;
    throw error;
  }
}

/** JavaScript engines have no codes for their limits, and each words its messages differently. */
const STACK_LIMIT_MESSAGE = /call stack|too much recursion/i;
const SIZE_LIMIT_MESSAGE =
  /invalid (string|array|typed array) length|too big|maximum (bigint )?size|allocation failed/i;

export function stackDepthExceeded(): SqlError {
  return sqlError('statement_too_complex', 'stack depth limit exceeded', {
    hint: 'Increase the configuration parameter "max_stack_depth" (currently 2048kB), after ensuring the platform\'s stack depth limit is adequate.',
  });
}

/**
 * The SQL error that a thrown value stands for, including JavaScript's own limits on the stack and
 * on sizes. Returns `undefined` for any other exception, which is a bug of ours.
 */
export function asSqlError(thrown: unknown): SqlError | undefined {
  if (thrown instanceof SqlError) return thrown;
  if (!(thrown instanceof Error)) return undefined;
  if (STACK_LIMIT_MESSAGE.test(thrown.message)) return stackDepthExceeded();
  if (SIZE_LIMIT_MESSAGE.test(thrown.message)) {
    return sqlError('out_of_memory', 'out of memory', { detail: `${thrown.message}.` });
  }
  return undefined;
}
