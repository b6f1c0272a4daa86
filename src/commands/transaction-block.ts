import type { Catalog } from '../catalog/catalog.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../execute/context.js';

/** For the commands that PostgreSQL runs in transactions of their own. */
export function forbidInTransactionBlock(
  cx: ExecutionContext,
  invocation: Invocation,
  command: string,
): void {
  const inExceptionBlock = invocation.origin === 'internal' && isInSubtransaction(cx);
  if (cx.inTransactionBlock || inExceptionBlock)
    throw sqlError('active_sql_transaction', `${command} cannot run inside a transaction block`);
  if (invocation.origin === 'internal') {
    throw sqlError('active_sql_transaction', `${command} cannot be executed from a function`);
  }
}

/** The catalog as it was at the innermost SAVEPOINT, if there is one. COPY FREEZE needs it. */
export class LastSavepoint {
  catalog: Catalog | undefined = undefined;
}

/** Whether a SAVEPOINT or an EXCEPTION block is open. The first savepoint is the statement's own. */
export function isInSubtransaction(cx: ExecutionContext): boolean {
  return cx.transaction.depth > 1;
}
