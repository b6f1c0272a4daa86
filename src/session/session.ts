import { isPlannable } from '../analyze/statement.js';
import { releaseAdvisoryLocks } from '../builtins/system/advisory-locks.js';
import { Mailbox } from '../builtins/system/notifications.js';
import { ROLE } from '../catalog/objects.js';
import { CopyInputNeeded } from '../commands/copy/copy-from.js';
import { dropTemporaryObjects } from '../commands/tables/temporary.js';
import { asSqlError, notice, sqlError, SqlError } from '../errors/sql-error.js';
import type { Outcome } from '../execute/context.js';
import { closeAllCursors } from '../execute/cursors/registry.js';
import { cachedStatements, PreparedStatement } from '../execute/prepared.js';
import { NO_ROWS } from '../execute/runtime/rows.js';
import { LockWait } from '../storage/locks.js';
import { longIdentifiers } from '../syntax/long-identifiers.js';
import { nodeAs } from '../syntax/nodes.js';
import type { Oid, Row } from '../types/value.js';
import { Connection } from './connection.js';
import { Engine } from './engine.js';
import { amountOf } from './settings/values.js';
import { TransactionBlock } from './transaction-block.js';
import { runUtility } from './utility.js';

export interface SessionOptions {
  readonly role?: Oid;
  /** What the client asks for as it connects. */
  readonly settings?: Iterable<readonly [name: string, value: string]>;
}

export interface ExecuteOptions {
  readonly parameters?: Row;
  readonly parameterTypes?: readonly Oid[];
  readonly copyInput?: string;
  /** Whether other statements came in the same message, and so share its transaction. */
  readonly inBatch?: boolean;
}

/**
 * One client's conversation with a database. Statements run in the open transaction; `sync` ends that unless the client
 * has said BEGIN. Every method throws only a `SqlError`, once the transaction has been rolled back or marked as failed,
 * except that `execute` may also throw a `LockWait` or `CopyInputNeeded`, with nothing done, to be called again later.
 */
export class Session {
  readonly cx: Connection;
  private readonly block: TransactionBlock;
  private isIdle = true;

  constructor(engine: Engine, { role = ROLE.postgres, settings = [] }: SessionOptions = {}) {
    const cx: Connection = (this.cx = new Connection(engine, role, (statement, invocation) =>
      runUtility(cx, statement, invocation),
    ));
    this.block = new TransactionBlock(cx);
    const { name, settings: ofRole = [] } = cx.catalog.get('role', role);
    const ofDatabase = cx.catalog.allOwn('facility').find(({ variant }) => variant === 'database')?.settings ?? [];
    try {
      if (role !== ROLE.postgres) cx.settings.setDefault('session_authorization', name);
      if (engine.host.timeout) cx.settings.setDefault('statement_timeout', String(engine.host.timeout));
      for (const override of [...ofDatabase, ...ofRole]) cx.settings.setDefault(override.name, override.value);
      for (const [setting, value] of settings) cx.settings.setDefault(setting, value);
      cx.settings.endTransaction(false);
    } catch (error) {
      cx.transaction.close();
      throw error;
    }
  }

  /** As ReadyForQuery reports it. */
  get status(): TransactionBlock['status'] {
    return this.block.status;
  }

  /** Marks the arrival of a client's message. */
  startQuery(sql: string): void {
    const { cx } = this;
    cx.currentQuery = sql;
    cx.statementTime = cx.clockTime();
    if (this.isIdle) cx.transactionTime = cx.statementTime;
    this.isIdle = false;
    cx.refreshCatalog();
  }

  parse(sql: string, parameterTypes?: readonly Oid[]): readonly PreparedStatement[] {
    return this.attempt(() => {
      const statements = cachedStatements(this.cx, sql, parameterTypes, 'client');
      for (const { written, truncated } of longIdentifiers(sql)) {
        this.cx.report(
          notice('NOTICE', `identifier "${written}" will be truncated to "${truncated}"`, undefined, 'name_too_long'),
        );
      }
      return statements;
    });
  }

  execute(statement: PreparedStatement, options: ExecuteOptions = {}): Outcome {
    return this.attempt(() => {
      const { cx, block } = this;
      const { node } = statement.parsed;
      block.requireUsable(node);
      cx.refreshCatalog();
      cx.interrupts.start(amountOf(cx.setting('statement_timeout'), 'ms'));
      cx.inTransactionBlock = block.status !== 'idle' || options.inBatch === true;
      const control = nodeAs(node, 'TransactionStmt');
      return control ? { tag: block.control(control) } : this.undoingOnWait(() => this.run(statement, options));
    });
  }

  sync(): void {
    if (this.block.status !== 'idle') return;
    this.attempt(() => this.cx.commit());
    this.isIdle = true;
  }

  /** Runs `work` as part of the open transaction, which an error then ends like that of a statement. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (thrown instanceof LockWait || thrown instanceof CopyInputNeeded) throw thrown;
      throw this.fail(thrown);
    }
  }

  /** Ends the transaction because of an error, and gives that as the client should see it. */
  fail(thrown: unknown): SqlError {
    const { cx } = this;
    const error = (asSqlError(thrown) ?? internalError(thrown)).capture(cx.frame);
    cx.frame = undefined;
    this.block.abort();
    this.isIdle = this.block.status === 'idle';
    return error;
  }

  close(): void {
    const { cx } = this;
    cx.rollback();
    closeAllCursors(cx);
    dropTemporaryObjects(cx);
    cx.state(Mailbox).listen(cx, undefined, false);
    cx.commit();
    releaseAdvisoryLocks(cx, 'session');
    cx.transaction.close();
  }

  private run(
    statement: PreparedStatement,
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
    const executable = statement.plan(cx);
    const { columns } = executable;
    const rows: Row[] = [];
    const count = executable.run(cx, parameters, columns && ((row) => void rows.push(row)));
    return { tag: executable.tag(count), count, columns, rows: columns && rows };
  }

  private undoingOnWait(work: () => Outcome): Outcome {
    const { cx } = this;
    const { transaction, transactionCount } = cx;
    const savepoint = transaction.savepoint();
    try {
      const outcome = work();
      if (cx.transactionCount === transactionCount) transaction.release(savepoint);
      return outcome;
    } catch (thrown) {
      if (!(thrown instanceof LockWait || thrown instanceof CopyInputNeeded)) throw thrown;
      // What a procedure has committed cannot be undone, so it cannot start again.
      if (thrown instanceof LockWait && cx.transactionCount !== transactionCount) throw lockNotAvailable(thrown);
      cx.frame = undefined;
      transaction.rollbackTo(savepoint);
      transaction.release(savepoint);
      throw thrown;
    }
  }
}

export function lockNotAvailable({ subject }: LockWait): SqlError {
  return sqlError('lock_not_available', `could not obtain lock on ${subject}`);
}

function internalError(thrown: unknown): SqlError {
  const isError = thrown instanceof Error;
  return sqlError('internal_error', `internal error in pgplume: ${isError ? thrown.message : String(thrown)}`, {
    detail: isError ? thrown.stack : undefined,
  });
}
