import { SqlError, type Notice } from '../errors/sql-error.js';
import type { Session } from '../session/session.js';
import type { CopyData } from './copy-data.js';
import { ENCODING_DECLARATION, encodingCalled } from './decoding.js';
import { diagnose, type Diagnostic } from './diagnostics.js';
import { FileError } from './file-error.js';
import { lookalikeInCode } from './pasted-characters.js';
import type { Excerpt } from './places.js';
import { DEFAULT_PRINT_OPTIONS, type PrintOptions } from './print-options.js';
import { send, type Result, type SendOptions, type Table } from './results.js';
import { SourceMap } from './source-map.js';
import type { ReadOptions } from './sources.js';
import { Variables } from './variables.js';

/** Hears what a script does. An event that has no method here is dropped. */
export interface ScriptListener {
  /** Rows to show. */
  table?(table: Table, options: PrintOptions): void;
  /**
   * Anything else for standard output: `\echo`, COPY TO STDOUT and, unless QUIET is set, command
   * tags.
   */
  text?(text: string): void;
  /** The text of `\warn`. */
  warning?(text: string): void;
  notice?(diagnostic: Diagnostic, notice: Notice): void;
  /** `statement` is the SQL or the backslash command that failed. */
  error?(diagnostic: Diagnostic, error: SqlError, statement: Excerpt | undefined): void;
  /** Each part of the data for the COPY that is running. */
  copyData?(text: string): void;
  /** The SQL that AUTOCOMMIT and ON_ERROR_ROLLBACK put around the statement that is running. */
  added?(when: 'before' | 'after', sql: string): void;
  /** After each message of SQL, with variables replaced, and after the notices that it raised. */
  executed?(statement: Excerpt, outcome: readonly Result[] | SqlError): void;
}

export interface ScriptOptions extends ReadOptions {
  /** Go on after an error, whatever the script sets ON_ERROR_STOP to. */
  readonly keepGoing?: boolean;
  readonly variables?: Iterable<readonly [name: string, value: string]>;
  readonly print?: Partial<PrintOptions>;
  /** Where routines that already exist were defined. New ones are added to it. */
  readonly sourceMap?: SourceMap;
  /** Gives hints to show beside an error. */
  readonly explain?: (cx: Session['cx'], error: SqlError, statement: Excerpt) => readonly string[];
}

/** `unreadable` is for a file that could not be read or written, and outranks `failed`. */
export type ScriptStatus = 'ok' | 'failed' | 'unreadable';

const SAVEPOINT = 'pg_psql_temporary_savepoint';
const SAVEPOINT_COMMANDS = ['COMMIT', 'ROLLBACK', 'SAVEPOINT', 'RELEASE'];
/** With AUTOCOMMIT off, statements that are not given a transaction of their own. */
const NEEDS_NO_BEGIN =
  /^(?:begin|start|commit|end|rollback|abort|vacuum|discard\s+all|(?:create|drop)\s+(?:database|(?:unique\s+)?index\s+concurrently))\b/i;

/** The counterpart of psql: it sends SQL, and holds the state that outlives each script. */
export class Client {
  readonly variables = new Variables();
  readonly sourceMap: SourceMap;
  print: PrintOptions;
  status: ScriptStatus = 'ok';
  isTiming = false;
  /** Whether someone is typing the statements. */
  isInteractive = false;
  /** The key of `\restrict`, while that is in force. */
  restriction: string | undefined = undefined;

  constructor(
    readonly session: Session,
    readonly listener: ScriptListener,
    readonly options: ScriptOptions,
  ) {
    const { cx } = session;
    this.sourceMap = options.sourceMap ?? new SourceMap();
    this.print = { ...DEFAULT_PRINT_OPTIONS, ...options.print };
    const facts = {
      DBNAME: cx.databaseName,
      USER: cx.setting('session_authorization'),
      SERVER_VERSION_NAME: cx.setting('server_version'),
      SERVER_VERSION_NUM: cx.setting('server_version_num'),
      VERSION_NUM: cx.setting('server_version_num'),
    };
    for (const [name, value] of [...Object.entries(facts), ...(options.variables ?? [])])
      this.variables.set(name, value);
  }

  get stopsAtError(): boolean {
    return !this.options.keepGoing && this.variables.isOn('ON_ERROR_STOP');
  }

  /** Sends SQL and passes each result to `use`. On an error, reports it and returns false. */
  execute(
    statement: Excerpt,
    use: (result: Result) => void,
    data?: CopyData,
    asJson = false,
  ): boolean {
    const { session, listener, variables, sourceMap } = this;
    const started = this.isTiming ? performance.now() : 0;
    if (variables.get('ECHO') === 'queries') this.say(statement.text);
    session.cx.onNotice =
      listener.notice &&
      ((notice) => listener.notice?.(diagnose(notice, sourceMap, statement), notice));
    const outcome = this.outcomeOf(asDecoded(statement.text), {
      copyInput: data,
      asJson,
      onCatalogChange: (before, after) => sourceMap.record(statement, before, after),
    });
    const elapsed = this.isTiming ? performance.now() - started : 0;
    session.cx.onNotice = undefined;
    const hasFailed = outcome instanceof SqlError;
    if (hasFailed) {
      variables.noteOutcome(0, outcome);
      this.fail(outcome, statement, data);
    } else {
      variables.noteOutcome(outcome.at(-1)?.count ?? 0);
      this.warnOfLookalike(statement);
    }
    data?.finish();
    listener.executed?.(statement, outcome);
    if (!hasFailed) outcome.forEach(use);
    if (this.isTiming) this.say(`Time: ${elapsed.toFixed(3)} ms`);
    return !hasFailed;
  }

  /** Prints a result as psql does. Formats that programs read have no command tags. */
  show({ table, tag, copyOutput }: Result, options = this.print): void {
    if (copyOutput !== undefined) return this.listener.text?.(copyOutput);
    if (table) this.listener.table?.(table, options);
    if (!table || /^(?:INSERT|UPDATE|DELETE|MERGE)/.test(tag)) this.inform(tag, options);
  }

  say(line: string): void {
    this.listener.text?.(`${line}\n`);
  }

  /** Prints a status line, unless QUIET is set or the format is one that programs read. */
  inform(line: string, { format } = this.print): void {
    if (format !== 'csv' && format !== 'json' && !this.variables.isOn('QUIET')) this.say(line);
  }

  fail(error: SqlError, statement?: Excerpt, data?: CopyData): void {
    if (this.status !== 'unreadable')
      this.status = error instanceof FileError ? 'unreadable' : 'failed';
    const plain = diagnose(error, this.sourceMap, statement);
    const hints =
      statement && !plain.help?.length && this.options.explain?.(this.session.cx, error, statement);
    const diagnostic = hints ? { ...plain, help: hints } : plain;
    this.listener.error?.(
      data && !(error instanceof FileError) ? data.locate(diagnostic, error) : diagnostic,
      error,
      statement,
    );
  }

  /** Sends SQL, with the BEGIN and savepoints that AUTOCOMMIT and ON_ERROR_ROLLBACK ask for. */
  private outcomeOf(sql: string, options: SendOptions): Result[] | SqlError {
    const { session, variables } = this;
    let isGuarded = false;
    try {
      if (session.status === 'idle' && !variables.isOn('AUTOCOMMIT') && !NEEDS_NO_BEGIN.test(sql))
        this.add('before', 'BEGIN');
      isGuarded =
        session.status === 'open' && variables.isOn('ON_ERROR_ROLLBACK', this.isInteractive);
      if (isGuarded) this.add('before', `SAVEPOINT ${SAVEPOINT}`);
      const results = send(session, sql, options);
      const hasSavepoint =
        isGuarded && !results.some(({ tag }) => SAVEPOINT_COMMANDS.includes(tag));
      if (hasSavepoint && session.status === 'open') this.add('after', `RELEASE ${SAVEPOINT}`);
      return results;
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      if (isGuarded && session.status === 'failed')
        this.add('after', `ROLLBACK TO ${SAVEPOINT}; RELEASE ${SAVEPOINT}`);
      return error;
    }
  }

  private add(when: 'before' | 'after', sql: string): void {
    this.listener.added?.(when, sql);
    send(this.session, sql);
  }

  /**
   * Warns of a pasted character, such as a no-break space, in a statement that has succeeded.
   * PostgreSQL accepts one in a new name, and the error comes much later, when the name is used.
   */
  private warnOfLookalike(statement: Excerpt): void {
    const found = this.listener.notice && lookalikeInCode(statement);
    if (!found) return;
    const notice = {
      code: '01000',
      message: `${found.name} is read as part of a name`,
      hint: found.remedy,
    };
    this.listener.notice?.(
      { ...notice, severity: 'warning', place: found.place },
      { ...notice, severity: 'WARNING' },
    );
  }
}

/** Makes a script's `SET client_encoding` say UTF8, since the script is decoded before it runs. */
function asDecoded(sql: string): string {
  const declaration = ENCODING_DECLARATION.exec(sql);
  if (declaration?.[0] !== sql || !encodingCalled(declaration[1])) return sql;
  return "SET client_encoding = 'UTF8';";
}
