/*
 * The session layer joins everything below it into a database that a client can talk to. It may use
 * every lower layer, and like them must also run in a browser, so it sets no timers and does no
 * I/O.
 *
 * An `Engine` is one database, and a `Family` holds the caches that it shares with its forks, which
 * are copies of it that share rows until they write. A `Session` is one client's handle on an
 * engine. Its `Connection` is the `cx` that running code sees: the transaction, the catalog as that
 * transaction sees it (`catalog-view.ts`), the settings (`settings/`) and the interrupts.
 *
 * A client calls `startQuery`, then `parse` or `prepare`, then `execute` for each statement, then
 * `sync`. `execute` gives BEGIN, COMMIT and savepoints to `transaction-block.ts`. It runs anything
 * else inside `attempts.ts`, so that a statement that has to wait can be undone and started again.
 * A query or a write runs its cached plan. Other statements go through `utility.ts` to the
 * `commands` layer, or to `commands.ts` here (SET, SHOW, LISTEN) or `databases.ts`. `sync` commits,
 * unless a block is open.
 */

import { isPlannable } from '../analyze/statement.js';
import { releaseAdvisoryLocks } from '../builtins/system/advisory-locks.js';
import { Mailbox } from '../builtins/system/notifications.js';
import { ROLE } from '../catalog/objects.js';
import { dropObjects } from '../commands/drop/cascade.js';
import { codeOf } from '../errors/conditions.js';
import { asSqlError, notice, OwnFailure, type SqlError } from '../errors/sql-error.js';
import type { Invocation, Outcome } from '../execute/context.js';
import { closeAllCursors } from '../execute/cursors/registry.js';
import { NO_ROWS } from '../execute/runtime/rows.js';
import type { ReadyStatement } from '../execute/statements/prepared.js';
import { statementsToRun } from '../execute/statements/templates.js';
import { cachedStatements } from '../execute/statements/texts.js';
import { recordCoverage } from '../languages/plpgsql/coverage.js';
import { LockWait } from '../storage/locks.js';
import { withStandardStrings } from '../syntax/backslash-strings.js';
import { longIdentifiers } from '../syntax/long-identifiers.js';
import type { Oid, Row } from '../types/value.js';
import { Attempts, isSuspension } from './attempts.js';
import {
  clientStatement,
  mayHaveParameters,
  onlyOne,
  type ClientStatement,
} from './client-statement.js';
import { Connection } from './connection.js';
import type { Engine } from './engine.js';
import { lockNotAvailable } from './lock-errors.js';
import { TransactionBlock } from './transaction-block.js';
import { runUtility } from './utility.js';

export interface SessionOptions {
  readonly role?: Oid;
  /** The settings that the client asks for as it connects. */
  readonly settings?: Iterable<readonly [name: string, value: string]>;
  /**
   * Whether the client can wait for a lock or a sleep. Without that, meeting a lock is error 55P03.
   */
  readonly canWait?: boolean;
}

export interface ExecuteOptions {
  readonly parameters?: Row;
  readonly parameterTypes?: readonly Oid[];
  readonly copyInput?: Invocation['copyInput'];
  /** Whether other statements came in the same message, and so share its transaction. */
  readonly inBatch?: boolean;
}

const RESTING = {
  idle: 'idle',
  open: 'idle in transaction',
  failed: 'idle in transaction (aborted)',
} as const;
const NO_TYPES: readonly Oid[] = [];

/**
 * One client's conversation with a database. Statements run in the open transaction; `sync` ends
 * that unless the client has said BEGIN. Every method throws only a `SqlError`, once the
 * transaction has been rolled back or marked as failed, or else a `Suspension`, after which the
 * client either makes the same call again or calls `fail`.
 */
export class Session {
  readonly cx: Connection;
  isClosed = false;
  private readonly block: TransactionBlock;
  private readonly attempts: Attempts;
  private readonly canWait: boolean;
  private isIdle = true;
  /** The last text that had no over-long identifier, to spare a repeated text the search. */
  private unremarkable = '';

  constructor(
    engine: Engine,
    { role = ROLE.postgres, settings = [], canWait = false }: SessionOptions = {},
  ) {
    const cx: Connection = new Connection(engine, role, (statement, invocation) =>
      runUtility(cx, statement, invocation),
    );
    this.cx = cx;
    this.canWait = canWait;
    if (engine.host.coverage) recordCoverage(cx, engine.host.coverage);
    this.attempts = new Attempts(cx, canWait);
    this.block = new TransactionBlock(cx, () => this.checkDeferred());
    cx.signal = (signal) => {
      if (signal === 'terminate') this.close();
    };
    try {
      if (engine.strandedSchemas.length > 0) this.dropSchemas(engine.strandedSchemas.splice(0));
      this.applyDefaults(settings);
    } catch (error) {
      cx.transaction.close();
      throw error;
    }
    engine.connections.add(cx);
  }

  /** The state of the transaction block, as ReadyForQuery reports it. */
  get status(): TransactionBlock['status'] {
    return this.block.status;
  }

  /** Marks the arrival of a client's message. */
  startQuery(sql: string): void {
    const { cx } = this;
    cx.currentQuery = sql;
    cx.activity = 'active';
    cx.statementTime = cx.clockTime();
    if (this.isIdle) cx.transactionStart = cx.statementTime;
    this.isIdle = false;
    this.startStatement();
  }

  parse(sql: string): readonly ReadyStatement[] {
    return this.attempt(() => {
      const text = withStandardStrings(this.cx, sql);
      const statements = statementsToRun(this.cx, text, NO_TYPES, 'client');
      this.reportLongIdentifiers(text);
      return statements;
    });
  }

  /** Parses one statement with parameters, and infers the types that `declared` does not give. */
  prepare(sql: string, declared = NO_TYPES): ClientStatement {
    return this.attempt(() => {
      const text = withStandardStrings(this.cx, sql);
      if (this.status === 'failed')
        for (const each of cachedStatements(this.cx, text, [], 'client')) this.requireUsable(each);
      const statement = clientStatement(this.cx, text, declared);
      if (statement.hasOnlyShortNames !== true) this.reportLongIdentifiers(text);
      return statement;
    });
  }

  /**
   * As `prepare`, for a statement that is run once and at once. With no parameters, it may share
   * another text's plan.
   */
  prepareOnce(sql: string): {
    prepared: ReadyStatement | undefined;
    parameterTypes: readonly Oid[];
  } {
    if (mayHaveParameters(sql) || this.status === 'failed') return this.prepare(sql);
    const statements = this.parse(sql);
    return { prepared: this.attempt(() => onlyOne(statements)), parameterTypes: NO_TYPES };
  }

  execute(statement: ReadyStatement, options: ExecuteOptions = {}): Outcome {
    return this.attempt(() => {
      const { cx, block } = this;
      const { node } = statement.parsed;
      block.requireUsable(node);
      if (!this.attempts.isSuspended) this.startStatement();
      cx.inTransactionBlock = block.status !== 'idle' || options.inBatch === true;
      if ('TransactionStmt' in node) return { tag: block.control(node.TransactionStmt) };
      return this.attempts.run(() => this.run(statement, options));
    });
  }

  /**
   * Runs `work` as a statement. With `isRepeatable` false it cannot start again, and so cannot
   * wait.
   */
  perform<T>(work: () => T, isRepeatable = true): T {
    return this.attempt(() => {
      this.block.requireUsable();
      return this.attempts.run(work, isRepeatable);
    });
  }

  /** Whether `sync` may be suspended, which only checking deferred constraints can cause. */
  get mayWaitToSync(): boolean {
    return this.canWait && this.cx.hasDeferredEvents;
  }

  sync(): void {
    if (this.block.status === 'idle') {
      this.attempt(() => {
        if (this.mayWaitToSync) this.checkDeferred();
        this.cx.commit();
      });
      this.isIdle = true;
    }
    this.cx.activity = RESTING[this.block.status];
  }

  /** Runs `work` in the open transaction. An error fails that, as a statement's error would. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (!isSuspension(thrown)) throw this.fail(thrown);
      if (this.attempts.isSuspended) throw thrown;
      throw this.fail(thrown instanceof LockWait ? lockNotAvailable(thrown) : thrown);
    }
  }

  /** Call this when a wait has outlasted `lock_timeout`, before repeating the suspended call. */
  giveUpOn(wait: LockWait): void {
    this.attempts.giveUpOn(wait);
  }

  /** In a failed transaction, only what ends the failure may run. */
  requireUsable({ parsed }: ReadyStatement): void {
    this.block.requireUsable(parsed.node);
  }

  /** Rolls back after an error, and returns the error as the client should see it. */
  fail(thrown: unknown): SqlError {
    const { cx } = this;
    const error = asSqlError(thrown) ?? internalError(thrown);
    error.capture(cx.frame ?? this.attempts.suspendedAt);
    cx.frame = undefined;
    // Cached plans hold their constants, which may be what has filled the heap.
    if (error.is('out_of_memory')) cx.statements.clear();
    this.attempts.abandon();
    this.block.abort();
    this.isIdle = this.block.status === 'idle';
    cx.activity = RESTING[this.block.status];
    return error;
  }

  /** Rolls back, and lets go of all that the connection has. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    const { cx } = this;
    cx.onNotice = undefined;
    cx.interrupts.isCancelled = undefined;
    cx.interrupts.start(0);
    cx.rollback();
    closeAllCursors(cx);
    cx.state(Mailbox).listen(cx, undefined, false);
    cx.commit();
    cx.refreshCatalog();
    if (cx.searchPath.temporary !== undefined) this.dropSchemas([cx.searchPath.temporary]);
    releaseAdvisoryLocks(cx, 'session');
    cx.transaction.close();
    cx.engine.connections.delete(cx);
  }

  private applyDefaults(requested: NonNullable<SessionOptions['settings']>): void {
    const { catalog, settings, loginRole, engine } = this.cx;
    const {
      name,
      settings: ofRole = [],
      databaseSettings: ofBoth = [],
    } = catalog.get('role', loginRole);
    const ofDatabase =
      catalog.allOwn('facility').find(({ variant }) => variant === 'database')?.settings ?? [];
    if (engine.host.timeout) settings.setDefault('statement_timeout', String(engine.host.timeout));
    if (loginRole !== ROLE.postgres) settings.setDefault('session_authorization', name);
    for (const override of [...ofDatabase, ...ofRole, ...ofBoth])
      settings.setStoredDefault(override);
    for (const [setting, value] of requested) settings.setDefault(setting, value);
    settings.endTransaction(false);
  }

  /** Drops temporary schemas whose connections have gone. */
  private dropSchemas(schemas: readonly Oid[]): void {
    const { cx } = this;
    try {
      dropObjects(
        cx,
        schemas.map((oid) => ({ oid })),
        { cascade: true, quiet: true },
      );
      cx.commit();
    } catch (thrown) {
      // Another connection has locked a dependent object, and no client is left to wait for it.
      // The schemas stay, but are on nobody's search path.
      cx.rollback();
      if (!(thrown instanceof LockWait)) throw thrown;
    }
  }

  private startStatement(): void {
    const { cx } = this;
    cx.refreshCatalog();
    cx.fuel = cx.interrupts.start(cx.settings.milliseconds('statement_timeout'));
  }

  private checkDeferred(): void {
    this.attempts.run(() => this.cx.fireDeferredEvents());
  }

  private reportLongIdentifiers(sql: string): void {
    if (sql === this.unremarkable) return;
    const long = longIdentifiers(sql);
    if (long.length === 0) this.unremarkable = sql;
    for (const { written, truncated } of long)
      this.cx.report(
        notice(
          'NOTICE',
          `identifier "${written}" will be truncated to "${truncated}"`,
          undefined,
          'name_too_long',
        ),
      );
  }

  private run(
    statement: ReadyStatement,
    { parameters = NO_ROWS, parameterTypes, copyInput }: ExecuteOptions,
  ): Outcome {
    const { cx } = this;
    if (!isPlannable(statement.parsed.node)) {
      return cx.runUtility(statement.parsed, {
        origin: 'client',
        atomic: cx.inTransactionBlock,
        parameterTypes,
        parameters: () => parameters,
        copyInput,
      });
    }
    const { executable, values } = statement.bind(cx, parameters, 'run');
    const { columns } = executable;
    const rows: Row[] = [];
    const keep = (row: Row): void => {
      rows.push(row);
    };
    const count = executable.run(cx, values, columns && keep);
    return { tag: executable.tag(count), count, columns, rows: columns && rows };
  }
}

function internalError(thrown: unknown): SqlError {
  const isError = thrown instanceof Error;
  return new OwnFailure(
    codeOf('internal_error'),
    `internal error in pgplume: ${isError ? thrown.message : String(thrown)}`,
    {
      detail: isError ? thrown.stack : undefined,
    },
  );
}
