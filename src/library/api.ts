import type { CoverageReport } from '../testing/coverage/model.js';

/** How a database behaves. Its forks and connections share these. */
export interface OpenOptions {
  /**
   * Receives what RAISE NOTICE, RAISE WARNING and their kin report, once the statement has ended.
   * Without it notices are dropped. Those of a socket go to its driver instead.
   */
  readonly onNotice?: (notice: Notice) => void;
  /**
   * The clock behind `now()`, `clock_timestamp()` and `current_date`: a fixed time, or a function
   * that is asked each time. A number is in milliseconds since 1970. By default it is `Date.now()`,
   * so fake timers move it.
   */
  readonly now?: Date | number | (() => Date | number);
  /** Any number. The same seed and the same calls give the same `random()` values and UUIDs. */
  readonly seed?: number;
  /**
   * The default `statement_timeout`, in milliseconds. A statement that runs longer fails with
   * 57014.
   */
  readonly timeout?: number;
  /**
   * The default collation, as an ICU locale such as `en-US`. It decides how text sorts, compares and
   * changes case. `en_US.UTF-8` is read as `en-US`. By default, and for `C`, text sorts by code point.
   */
  readonly locale?: string;
  /** Whether to count what PL/pgSQL routines run, for `coverage()`. */
  readonly coverage?: boolean;
}

/** What errors and notices both carry, under the names that the `pg` driver uses. */
export interface Report {
  readonly severity: string;
  /** The SQLSTATE, such as `23505`. */
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  /** The call stack, a line for each routine and statement, innermost first. */
  readonly where?: string;
  /** Where in the statement, in characters from 1. As in `pg`, the number is given as a string. */
  readonly position?: string;
  /** The SQL inside a routine that `internalPosition` counts in. */
  readonly internalQuery?: string;
  readonly internalPosition?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly dataType?: string;
  readonly constraint?: string;
}

/**
 * A message that does not stop its statement. Its `severity` is DEBUG, LOG, INFO, NOTICE or
 * WARNING.
 */
export type Notice = Report;

export interface Field {
  readonly name: string;
  /** The OID of its type, which for built-in types is the one in PostgreSQL. */
  readonly dataTypeID: number;
}

export interface Result<Row = Record<string, unknown>> {
  /**
   * Values are as the `pg` driver gives them: `bigint` and `numeric` as strings, timestamps as
   * `Date`, JSON parsed.
   */
  rows: Row[];
  fields: readonly Field[];
  /** The rows returned or changed, or null for a command that does not count any. */
  rowCount: number | null;
  /** The first word of the command tag, such as `SELECT`, `INSERT` or `CREATE`. */
  command: string;
  /** What COPY ... TO STDOUT wrote. */
  output?: string;
}

/**
 * One connection, with its own transaction, settings and temporary tables. Its methods are
 * synchronous, and throw `PostgresError`. They cannot wait for another connection's lock, so
 * meeting one fails at once with 55P03.
 */
export interface Connection {
  /**
   * Runs a script one statement at a time, as psql would: each commits unless the script has said
   * BEGIN, and the first error stops it. COPY ... FROM STDIN reads the lines that follow it.
   *
   * @returns A result for each statement.
   */
  exec(script: string): Result[];

  /**
   * Runs one statement. The types of `$1`, `$2`... are inferred as PostgreSQL infers them, and
   * values are converted as the `pg` driver converts them. A text that is used again is not parsed
   * or planned again.
   *
   * @example
   * const { rows } = db.query<{ name: string }>('select name from users where id = $1', [7]);
   */
  query<Row = Record<string, unknown>>(sql: string, parameters?: readonly unknown[]): Result<Row>;

  /**
   * `query` as a tagged template. Each value travels as a parameter, and never becomes part of the
   * SQL.
   *
   * @example
   * const { rows } = db.sql<{ name: string }>`select name from users where id = ${id}`;
   */
  sql<Row = Record<string, unknown>>(
    strings: TemplateStringsArray,
    ...values: unknown[]
  ): Result<Row>;

  /**
   * Runs `work` in a transaction, which commits if it returns and rolls back if it throws. Inside
   * another transaction it is a savepoint. `work` must be synchronous.
   *
   * @returns What `work` returns.
   */
  transaction<T>(work: (transaction: Connection) => T): T;

  /**
   * Rolls back any open transaction, frees the connection's locks and drops its temporary objects.
   */
  close(): void;
}

/** A database in memory, and a first connection to it. */
export interface Database extends Connection {
  /**
   * Makes a JavaScript function callable from SQL, or replaces the one with that signature.
   * Arguments come as values in a result do. For `returns setof` and `returns table`, give any
   * iterable; a row is an object or an array. What the function throws becomes an SQL error. It
   * must be synchronous, and cannot use the database that is calling it.
   *
   * @param signature What follows CREATE FUNCTION, without a language or a body.
   * @param implementation The signature decides what it is given, so in TypeScript its parameters
   * need annotations.
   * @example
   * const signature = 'slug(title text) returns text immutable strict';
   * db.defineFunction(signature, (title: string) => slugify(title));
   */
  defineFunction(signature: string, implementation: (...args: never[]) => unknown): void;

  /**
   * An independent copy of all that has been committed, at a cost that does not grow with the data.
   * Like a new connection, it has the default settings and no temporary objects.
   */
  fork(): Database;

  /** Another connection to the same data. */
  connect(): Connection;

  /**
   * SQL that restores this database, here or in PostgreSQL 18, and leaves the settings of whoever
   * runs it alone.
   */
  dump(): string;

  /**
   * How much of this database's PL/pgSQL has run, on any connection, socket or fork. It needs
   * `open({ coverage: true })`.
   *
   * @param files The text of each file, by its path. Routines are found there by name and body,
   * however they were loaded.
   * @example
   * const files = { 'billing.sql': readFileSync('billing.sql', 'utf8') };
   * const { statements, lcov } = db.coverage(files);
   */
  coverage(files: Readonly<Record<string, string>>): CoverageReport;

  /**
   * A connection that speaks PostgreSQL's wire protocol, for a real driver to use in place of a TCP
   * socket. Unlike the synchronous methods, it waits for locks. Only under Node.js.
   *
   * @example
   * const pool = new pg.Pool({ stream: () => db.socket() });
   */
  socket(): import('node:stream').Duplex;

  /**
   * Closes every connection and socket. Forks live on. A database that is simply let go of is freed
   * too.
   */
  close(): void;
}
