import { CopyInputNeeded } from '../commands/copy/copy-from.js';
import { asSqlError, sqlError, type Notice, type SqlError } from '../errors/sql-error.js';
import type { Engine } from '../session/engine.js';
import { Session } from '../session/session.js';
import { splitScript, type ScriptStatement } from '../syntax/script.js';
import type { Oid, Row } from '../types/value.js';
import type { Connection, OpenOptions, Result } from './api.js';
import { fromJavaScript } from './from-javascript.js';
import { isPromise } from './host-functions.js';
import { publicError, publicReport } from './reports.js';
import { resultOf } from './results.js';

const NO_VALUES: readonly never[] = [];

/**
 * The text of each tagged template in the program, whose strings are the same object at every call.
 */
const templateTexts = new WeakMap<TemplateStringsArray, string>();

export class LibraryConnection implements Connection {
  readonly #session: Session;
  readonly #onNotice: OpenOptions['onNotice'];
  readonly #notices: Notice[] = [];

  constructor(engine: Engine, { onNotice }: OpenOptions) {
    requireNotBusy(engine);
    try {
      this.#session = new Session(engine);
    } catch (thrown) {
      throw publicError(thrown);
    }
    this.#onNotice = onNotice;
    if (onNotice) this.#session.cx.onNotice = (notice) => this.#notices.push(notice);
  }

  exec(script: string): Result[] {
    const results: Result[] = [];
    for (const statement of splitScript(requireText(script)))
      results.push(...this.use(statement.sql, (session) => runInScript(session, statement)));
    return results;
  }

  query<Row>(sql: string, values: readonly unknown[] = NO_VALUES): Result<Row> {
    if (!Array.isArray(values)) throw new TypeError('The parameters of a query must be an array.');
    return this.use(requireText(sql), (session) => {
      const { prepared, parameterTypes } = session.prepareOnce(sql);
      const parameters = bind(session, parameterTypes, values);
      const outcome = prepared
        ? session.execute(prepared, { parameters, parameterTypes })
        : { tag: '' };
      return session.attempt(() => resultOf(session.cx, outcome));
    }) as Result<Row>;
  }

  sql<Row>(strings: TemplateStringsArray, ...values: unknown[]): Result<Row> {
    if (!Array.isArray(strings))
      throw new TypeError('sql is a template tag: write db.sql`...`, or use db.query(text).');
    let text = templateTexts.get(strings);
    if (text === undefined) {
      // A part is undefined if it has a backslash that means nothing to JavaScript, as in a regular
      // expression's \1.
      text = strings.map((part, i) => `${i > 0 ? `$${i}` : ''}${part ?? strings.raw[i]}`).join('');
      templateTexts.set(strings, text);
    }
    return this.query(text, values);
  }

  transaction<T>(work: (transaction: Connection) => T): T {
    const isNested = this.#session.status !== 'idle';
    this.query(isNested ? 'savepoint pgplume' : 'begin');
    let result: T;
    try {
      result = work(this);
      if (isPromise(result)) {
        throw new TypeError(
          'A transaction must be synchronous. For asynchronous work, use a driver over db.socket().',
        );
      }
      // If `work` has swallowed an error, COMMIT would roll back in silence. Any other statement
      // fails with 25P02, so one is run.
      if (this.#session.status === 'failed') this.query('select');
    } catch (error) {
      if (!this.#session.isClosed && this.#session.status !== 'idle')
        this.exec(isNested ? 'rollback to pgplume; release pgplume' : 'rollback');
      throw error;
    }
    this.query(isNested ? 'release pgplume' : 'commit');
    return result;
  }

  close(): void {
    requireNotBusy(this.#session.cx.engine);
    this.#session.close();
  }

  protected requireOpen(): void {
    if (this.#session.isClosed)
      throw publicError(sqlError('connection_does_not_exist', 'the connection is closed'));
    requireNotBusy(this.#session.cx.engine);
  }

  /**
   * Runs `work` as one message from a client: it commits afterwards, unless a transaction block is
   * open.
   */
  protected use<T>(sql: string, work: (session: Session) => T): T {
    const session = this.#session;
    this.requireOpen();
    try {
      session.startQuery(sql);
      const result = work(session);
      session.sync();
      return result;
    } catch (thrown) {
      throw publicError(thrown instanceof CopyInputNeeded ? session.fail(noCopyData()) : thrown);
    } finally {
      if (this.#notices.length > 0)
        for (const notice of this.#notices.splice(0)) this.#onNotice?.(publicReport(notice));
    }
  }
}

function runInScript(session: Session, { sql, command, copyData = '' }: ScriptStatement): Result[] {
  if (command !== undefined)
    throw session.fail(
      sqlError('feature_not_supported', `psql's \\${command} cannot be used in exec()`, {
        hint: 'The command `pgplume run` runs scripts that were written for psql.',
      }),
    );
  return session.parse(sql).map((statement) => {
    const outcome = session.execute(statement, { copyInput: copyData });
    return session.attempt(() => resultOf(session.cx, outcome));
  });
}

function bind(session: Session, types: readonly Oid[], values: readonly unknown[]): Row {
  const { cx } = session;
  try {
    if (values.length !== types.length) {
      const message = `bind message supplies ${values.length} parameters, but prepared statement "" requires ${types.length}`;
      throw sqlError('protocol_violation', message);
    }
    return types.map((type, i) => fromJavaScript(values[i], cx.type(type), cx));
  } catch (thrown) {
    // What a value's own `toJSON` or `toPostgres` throws goes back to the caller as it is.
    const error = session.fail(thrown);
    throw asSqlError(thrown) ? error : thrown;
  }
}

function noCopyData(): SqlError {
  return sqlError('feature_not_supported', 'COPY FROM STDIN has no data to read in query()', {
    hint: 'Use exec(), with the data on the lines after the statement.',
  });
}

function requireText(sql: string): string {
  if (typeof sql !== 'string')
    throw new TypeError(`SQL must be given as a string, not as ${typeof sql}.`);
  return sql;
}

function requireNotBusy({ store }: Engine): void {
  if (store.isBusy) throw new Error('a function cannot use the database that is calling it');
}
