import type { Catalog } from '../catalog/catalog.js';
import { LastSavepoint } from '../commands/transaction-block.js';
import type { Condition } from '../errors/conditions.js';
import { notice, sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Savepoint } from '../storage/transaction.js';
import { nodeAs, nodesAs, type Node, type TransactionStmt } from '../syntax/nodes.js';
import { isSuspension } from './attempts.js';
import type { Connection } from './connection.js';
import { TRANSACTION_MODES } from './settings/store.js';

interface NamedSavepoint {
  readonly name: string;
  readonly savepoint: Savepoint;
  readonly catalog: Catalog;
  /** READ ONLY, if it is set within a savepoint, ends with it. */
  readonly readOnly: string;
}

const ENDS_FAILURE = [
  'TRANS_STMT_COMMIT',
  'TRANS_STMT_ROLLBACK',
  'TRANS_STMT_ROLLBACK_TO',
  'TRANS_STMT_PREPARE',
];

/** BEGIN, COMMIT, ROLLBACK and savepoints. */
export class TransactionBlock {
  status: 'idle' | 'open' | 'failed' = 'idle';
  private readonly savepoints: NamedSavepoint[] = [];
  /**
   * The modes that AND CHAIN began the transaction with. A failure undoes any that were set since,
   * but not these.
   */
  private chainedModes: readonly (readonly [string, string])[] = [];

  constructor(
    private readonly cx: Connection,
    /** Checks deferred constraints, which may have to wait. */
    private readonly beforeCommit: () => void,
  ) {}

  requireUsable(node?: Node): void {
    if (this.status !== 'failed') return;
    if (ENDS_FAILURE.includes(nodeAs(node, 'TransactionStmt')?.kind ?? '')) return;
    throw sqlError(
      'in_failed_sql_transaction',
      'current transaction is aborted, commands ignored until end of transaction block',
    );
  }

  /**
   * Handles an error: work and locks are given up at once, back to the last savepoint if there is
   * one.
   */
  abort(): void {
    const { cx } = this;
    const last = this.savepoints.at(-1);
    if (last) cx.transaction.rollbackTo(last.savepoint);
    else cx.rollback();
    if (this.status === 'open') this.status = 'failed';
  }

  /** Runs a transaction statement, and returns its command tag. */
  control({
    kind,
    options,
    chain = false,
    savepoint_name: name = '',
    gid = '',
  }: TransactionStmt): string {
    switch (kind) {
      case 'TRANS_STMT_BEGIN':
      case 'TRANS_STMT_START':
        if (this.status === 'open')
          this.warn('there is already a transaction in progress', 'active_sql_transaction');
        this.status = 'open';
        setTransactionModes(this.cx, options, '');
        return kind === 'TRANS_STMT_BEGIN' ? 'BEGIN' : 'START TRANSACTION';
      case 'TRANS_STMT_COMMIT':
        return this.end(this.status === 'failed' ? 'ROLLBACK' : 'COMMIT', chain);
      case 'TRANS_STMT_ROLLBACK':
        return this.end('ROLLBACK', chain);
      case 'TRANS_STMT_SAVEPOINT':
        this.requireOpen('SAVEPOINT');
        this.savepoints.push({
          name,
          savepoint: this.cx.transaction.savepoint(),
          catalog: this.cx.catalog,
          readOnly: this.cx.setting('transaction_read_only'),
        });
        this.keep(this.savepoints.length);
        return 'SAVEPOINT';
      case 'TRANS_STMT_RELEASE': {
        const position = this.find(name, 'RELEASE SAVEPOINT');
        this.cx.transaction.release(this.savepoints[position].savepoint);
        this.cx.settings.assign('transaction_read_only', this.savepoints[position].readOnly);
        this.keep(position);
        return 'RELEASE';
      }
      case 'TRANS_STMT_ROLLBACK_TO': {
        const position = this.find(name, 'ROLLBACK TO SAVEPOINT');
        this.cx.transaction.rollbackTo(this.savepoints[position].savepoint);
        this.keep(position + 1);
        this.status = 'open';
        return 'ROLLBACK';
      }
      case 'TRANS_STMT_PREPARE':
        if (this.status !== 'open') return this.end('ROLLBACK', false);
        this.prepareCommit();
        this.leave();
        throw sqlError('object_not_in_prerequisite_state', 'prepared transactions are disabled', {
          hint: 'Set "max_prepared_transactions" to a nonzero value.',
        });
      default:
        if (this.status === 'open') {
          const command = kind === 'TRANS_STMT_COMMIT_PREPARED' ? 'COMMIT' : 'ROLLBACK';
          throw sqlError(
            'active_sql_transaction',
            `${command} PREPARED cannot run inside a transaction block`,
          );
        }
        throw sqlError(
          'undefined_object',
          `prepared transaction with identifier "${gid}" does not exist`,
        );
    }
  }

  private end(command: 'COMMIT' | 'ROLLBACK', chain: boolean): string {
    const { cx } = this;
    if (chain) this.requireOpen(`${command} AND CHAIN`);
    if (this.status === 'idle')
      this.warn('there is no transaction in progress', 'no_active_sql_transaction');
    const wasRolledBack = this.status === 'failed' && this.savepoints.length === 0;
    const { chainedModes } = this;
    if (command === 'COMMIT') this.prepareCommit();
    else if (this.savepoints.length > 0) cx.transaction.rollbackTo(this.savepoints[0].savepoint);
    this.leave();
    cx.restartTransaction(command === 'COMMIT' ? 'commit' : 'rollback', chain);
    if (!chain) return command;
    if (wasRolledBack) for (const [key, value] of chainedModes) cx.settings.assign(key, value);
    this.chainedModes = TRANSACTION_MODES.map((key) => [key, cx.setting(key)]);
    this.status = 'open';
    return command;
  }

  /** A COMMIT that fails ends the block, but one that waits has not happened yet. */
  private prepareCommit(): void {
    try {
      this.beforeCommit();
    } catch (thrown) {
      if (!isSuspension(thrown)) this.leave();
      throw thrown;
    }
  }

  private leave(): void {
    this.keep(0);
    this.status = 'idle';
    this.chainedModes = [];
  }

  /** Forgets all but the first `count` savepoints. */
  private keep(count: number): void {
    this.savepoints.length = count;
    this.cx.isInSubtransaction = count > 0;
    this.cx.state(LastSavepoint).catalog = this.savepoints.at(-1)?.catalog;
  }

  private find(name: string, command: string): number {
    this.requireOpen(command);
    const position = this.savepoints.findLastIndex((each) => each.name === name);
    if (position < 0)
      throw sqlError('invalid_savepoint_specification', `savepoint "${name}" does not exist`);
    return position;
  }

  private requireOpen(command: string): void {
    if (this.status === 'idle')
      throw sqlError(
        'no_active_sql_transaction',
        `${command} can only be used in transaction blocks`,
      );
  }

  private warn(message: string, condition: Condition): void {
    this.cx.report(notice('WARNING', message, undefined, condition));
  }
}

/** The options of BEGIN and SET TRANSACTION, whose parse nodes are named after their settings. */
export function setTransactionModes(
  cx: ExecutionContext,
  options: readonly Node[] | undefined,
  prefix: '' | 'default_',
): void {
  for (const { defname, arg } of nodesAs(options, 'DefElem')) {
    const { sval, ival } = nodeAs(arg, 'A_Const')!;
    cx.settings.set(prefix + defname, sval?.sval ?? String(ival?.ival ?? 0), 'session');
  }
}
