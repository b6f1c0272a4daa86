import type { Relation } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../context.js';
import type { Location } from '../runtime/rows.js';
import { cursorStream } from './registry.js';

/**
 * The latest version of the row that WHERE CURRENT OF means. `undefined` if the cursor has no row
 * of this table, as when an outer join found none.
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
  const [position, heap] = location;
  if (position === null) return undefined;
  return [cx.transaction.cursors.latestVersion(heap, position), heap];
}

export function isCurrentRow(current: Location | undefined, [position, heap]: Location): boolean {
  return current?.[0] === position && current[1] === heap;
}
