import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../execute/context.js';

/** For the commands that PostgreSQL runs in transactions of their own. */
export function forbidInTransactionBlock(cx: ExecutionContext, invocation: Invocation, command: string): void {
  if (cx.inTransactionBlock)
    throw sqlError('active_sql_transaction', `${command} cannot run inside a transaction block`);
  if (cx.transaction.depth > 1 && invocation.origin === 'internal') {
    throw sqlError('active_sql_transaction', `${command} cannot run inside a subtransaction`);
  }
  if (invocation.origin === 'internal') {
    throw sqlError('active_sql_transaction', `${command} cannot be executed from a function`);
  }
}
