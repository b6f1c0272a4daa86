import type { Relation } from '../../catalog/relations.js';
import { sqlError, SqlError } from '../../errors/sql-error.js';
import type { LockMode } from '../../storage/locks.js';
import { Snapshot } from '../../storage/snapshot.js';
import type { RowLock } from '../../tree/query.js';
import type { ExecutionContext } from '../context.js';
import { cursorStream } from '../cursors/registry.js';
import type { Location } from './rows.js';

/** FOR UPDATE and its kin. False if the row is to be passed over. */
export function lockRow(
  cx: ExecutionContext,
  [position, heap]: Location,
  mode: LockMode,
  wait: RowLock['wait'],
  snapshot: Snapshot,
): boolean {
  const { transaction } = cx;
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

/**
 * The row that WHERE CURRENT OF means; nothing if the cursor is on a row of another partition, or a
 * missing one.
 */
export function currentRowOf(
  cx: ExecutionContext,
  cursor: string,
  relation: Relation,
): Location | undefined {
  const { stream, onRow } = cursorStream(cx, cursor);
  const location = stream.currentPosition(relation.oid);
  const invalid = (problem: string): SqlError =>
    sqlError('invalid_cursor_state', `cursor "${cursor}" ${problem}`);
  if (location === undefined)
    throw invalid(`is not a simply updatable scan of table "${relation.name}"`);
  if (location === 'not locked')
    throw invalid(`does not have a FOR UPDATE/SHARE reference to table "${relation.name}"`);
  if (location === 'locked twice')
    throw invalid(`has multiple FOR UPDATE/SHARE references to table "${relation.name}"`);
  if (!onRow) throw invalid('is not positioned on a row');
  return location[0] === null
    ? undefined
    : [cx.transaction.latestVersion(location[1], location[0]), location[1]];
}

export function isCurrentRow(current: Location | undefined, [position, heap]: Location): boolean {
  return current?.[0] === position && current[1] === heap;
}
