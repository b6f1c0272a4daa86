import { sqlError, type SqlError } from '../errors/sql-error.js';
import { lockModeName, type LockWait } from '../storage/locks.js';
import type { Transaction } from '../storage/transaction.js';
import type { Connection } from './connection.js';

export function lockNotAvailable({ subject }: LockWait, detail?: string): SqlError {
  return sqlError('lock_not_available', `could not obtain lock on ${subject}`, { detail });
}

export function lockTimedOut(): SqlError {
  return sqlError('lock_not_available', 'canceling statement due to lock timeout');
}

/** The error for a wait that would complete a cycle, or `undefined` if the wait is safe. */
export function deadlockError(
  { transaction, engine }: Connection,
  wait: LockWait,
): SqlError | undefined {
  const others = transaction.store.waits.deadlock(transaction, wait);
  if (!others) return undefined;
  const processOf = (own: Transaction): number | undefined =>
    [...engine.connections].find((peer) => peer.transaction === own)?.processId;
  const lines = [{ waiter: transaction, wait }, ...others].map(
    ({ waiter, wait: { holder, wanted, subject } }) => {
      const lock = wanted
        ? `${lockModeName(wanted.mode)} on ${subject}`
        : `ShareLock on transaction ${holder.xid}`;
      return `Process ${processOf(waiter)} waits for ${lock}; blocked by process ${processOf(holder)}.`;
    },
  );
  return sqlError('deadlock_detected', 'deadlock detected', {
    detail: lines.join('\n'),
    hint: 'See server log for query details.',
  });
}
