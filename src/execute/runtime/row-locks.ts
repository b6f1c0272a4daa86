import { sqlError } from '../../errors/sql-error.js';
import type { LockMode } from '../../storage/locks.js';
import { Snapshot } from '../../storage/snapshot.js';
import type { RowLock } from '../../tree/query.js';
import type { ExecutionContext } from '../context.js';
import type { Location } from './rows.js';

/** Locks a row for FOR UPDATE or FOR SHARE. Returns false if the row is to be skipped. */
export function lockRow(
  cx: ExecutionContext,
  [position, heap]: Location,
  mode: LockMode,
  wait: RowLock['wait'],
  snapshot: Snapshot,
): boolean {
  const { transaction } = cx;
  // A row that an outer join did not find, or one of a system view, has nothing to lock.
  if (position === null || heap.storage === 0) return true;
  if (wait !== 'wait' && transaction.rowBlocker(heap, position, mode)) {
    if (wait === 'skip locked') return false;
    throw sqlError(
      'lock_not_available',
      `could not obtain lock on row in relation "${cx.catalog.get('relation', heap.relation).name}"`,
    );
  }
  if (transaction.claimRow(heap, position, mode, snapshot.command, true) !== 'live') return false;
  transaction.lockRow(heap, position, mode);
  return true;
}
