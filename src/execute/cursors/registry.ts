import type { Context } from '../../builtins/context.js';
import { sqlError } from '../../errors/sql-error.js';
import type { RowStream } from '../executable.js';
import { Cursor, type CursorDefinition } from './cursor.js';

class Cursors {
  readonly byName = new Map<string, Cursor>();
  unnamedCount = 0;
}

export function openCursors(cx: Context): Cursor[] {
  const { byName } = cx.state(Cursors);
  return byName.size === 0 ? [] : [...byName.values()];
}

export function requireUnusedName(cx: Context, name: string, problem = 'already exists'): void {
  if (cx.state(Cursors).byName.has(name))
    throw sqlError('duplicate_cursor', `cursor "${name}" ${problem}`);
}

export function unusedCursorName(cx: Context): string {
  const cursors = cx.state(Cursors);
  for (;;) {
    const name = `<unnamed portal ${++cursors.unnamedCount}>`;
    if (!cursors.byName.has(name)) return name;
  }
}

/** The caller must either close the cursor whatever happens, or call `closeOnRollback`. */
export function addCursor(
  cx: Context,
  name: string,
  definition: CursorDefinition,
  stream: RowStream,
): Cursor {
  const cursor = new Cursor(name, definition, cx.statementTime, stream);
  cx.state(Cursors).byName.set(name, cursor);
  return cursor;
}

/**
 * The undo log must not keep the cursor itself, or a loop that opens and closes many would keep
 * them all.
 */
export function closeOnRollback(cx: Context, { name, serial }: Cursor): void {
  cx.transaction.onRollback(() => {
    const cursor = cx.state(Cursors).byName.get(name);
    if (cursor?.serial === serial && !(cursor.pinned && cursor.held)) discardCursor(cx, cursor);
  });
}

export function requireCursor(cx: Context, name: string): Cursor {
  const cursor = cx.state(Cursors).byName.get(name);
  if (!cursor) throw sqlError('invalid_cursor_name', `cursor "${name}" does not exist`);
  return cursor;
}

/** CLOSE, which refuses a cursor that is in use. */
export function closeCursor(cx: Context, cursor: Cursor): void {
  if (cursor.pinned || cursor.state === 'running') {
    const obstacle = cursor.pinned ? 'pinned' : 'active';
    throw sqlError('invalid_cursor_state', `cannot drop ${obstacle} portal "${cursor.name}"`);
  }
  discardCursor(cx, cursor);
}

export function discardCursor(cx: Context, cursor: Cursor): void {
  const { byName } = cx.state(Cursors);
  if (byName.get(cursor.name) === cursor) byName.delete(cursor.name);
  cursor.close();
}

export function closeAllCursors(cx: Context): void {
  for (const cursor of openCursors(cx)) if (cursor.state !== 'running') closeCursor(cx, cursor);
}

/** For WHERE CURRENT OF. */
export function cursorStream(
  cx: Context,
  name: string,
): { stream: Pick<RowStream, 'currentPosition'>; onRow: boolean } {
  const cursor = requireCursor(cx, name);
  const { definition, held, isOnRow } = cursor;
  if (definition.hasEffects)
    throw sqlError('invalid_cursor_state', `cursor "${name}" is not a SELECT query`);
  if (held)
    throw sqlError('invalid_cursor_state', `cursor "${name}" is held from a previous transaction`);
  return { stream: cursor, onRow: isOnRow };
}

/**
 * Reads the cursors of FOR loops to their end before a routine's COMMIT or ROLLBACK, so that the
 * loops can go on afterwards.
 */
export function holdPinnedCursors(cx: Context): void {
  for (const cursor of openCursors(cx)) {
    if (!cursor.pinned || cursor.held) continue;
    if (cursor.definition.hasEffects) {
      const message =
        'cannot perform transaction commands inside a cursor loop that is not read-only';
      throw sqlError('object_not_in_prerequisite_state', message);
    }
    cursor.hold();
  }
}

/**
 * Holds or closes each cursor just before the transaction ends. Holding one runs the rest of its
 * query, so a commit may throw here.
 */
export function endCursors(cx: Context, how: 'commit' | 'rollback'): void {
  const { byName } = cx.state(Cursors);
  if (byName.size === 0) return;
  for (const cursor of byName.values()) {
    if (cursor.held) continue;
    if (how === 'commit' && cursor.definition.holdable && cursor.state === 'ready') cursor.hold();
    else discardCursor(cx, cursor);
  }
}
