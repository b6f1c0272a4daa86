/*
 * DECLARE, FETCH, MOVE and CLOSE. The cursors themselves, which PL/pgSQL shares, are in `execute`.
 */

import { analyzeStatement } from '../../analyze/statement.js';
import { sqlError } from '../../errors/sql-error.js';
import type { FetchDirection } from '../../execute/cursors/cursor.js';
import { defineCursor, hasEffects } from '../../execute/cursors/queries.js';
import {
  addCursor,
  closeAllCursors,
  closeCursor,
  closeOnRollback,
  requireCursor,
  requireUnusedName,
} from '../../execute/cursors/registry.js';
import { compileStatement } from '../../execute/executable.js';
import type { Query } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { Command, Commands } from '../command.js';
import { forbidWhenRestricted } from '../restricted-operations.js';

/** The bits of the parse node's `options`. */
const OPTION = {
  binary: 1,
  scroll: 2,
  noScroll: 4,
  insensitive: 8,
  asensitive: 16,
  hold: 32,
} as const;

/** How the parser writes ALL. */
const EVERY_ROW = 0x7fffffff;

const declareCursor: Command<'DeclareCursorStmt'> = (
  cx,
  { portalname: name = '', options = 0, query },
  invocation,
) => {
  const has = (option: keyof typeof OPTION): boolean => (options & OPTION[option]) !== 0;
  if (has('scroll') && has('noScroll'))
    throw sqlError('invalid_cursor_definition', 'cannot specify both SCROLL and NO SCROLL');
  if (has('insensitive') && has('asensitive'))
    throw sqlError('invalid_cursor_definition', 'cannot specify both ASENSITIVE and INSENSITIVE');

  const { variables, parameterTypes = [] } = invocation;
  const statement = analyzeStatement(cx, query, {
    variables,
    parameterTypes: [...parameterTypes],
  }) as Query;
  if (hasEffects(statement))
    throw sqlError(
      'feature_not_supported',
      'DECLARE CURSOR must not contain data-modifying statements in WITH',
    );
  checkLocking(statement, has);
  if (has('hold')) forbidWhenRestricted(cx, 'create a cursor WITH HOLD');
  if (!has('hold') && invocation.origin === 'client' && !cx.inTransactionBlock) {
    throw sqlError(
      'no_active_sql_transaction',
      'DECLARE CURSOR can only be used in transaction blocks',
    );
  }
  const executable = compileStatement(cx, statement);
  requireUnusedName(cx, name);
  const definition = {
    ...defineCursor(
      executable,
      invocation.statement.source,
      has('scroll') || (has('noScroll') ? false : undefined),
    ),
    holdable: has('hold'),
    binary: has('binary'),
  };
  const rows = executable.open(cx, invocation.parameters?.() ?? []);
  closeOnRollback(cx, addCursor(cx, name, definition, rows));
  return 'DECLARE CURSOR';
};

function checkLocking({ locks }: Query, has: (option: keyof typeof OPTION) => boolean): void {
  if (locks.length === 0) return;
  const clause = `... FOR ${locks[0].strength.toUpperCase()}`;
  const detail = (kind: string): { detail: string } => ({
    detail: `${kind} cursors must be READ ONLY.`,
  });
  if (has('hold'))
    throw sqlError(
      'feature_not_supported',
      `DECLARE CURSOR WITH HOLD ${clause} is not supported`,
      detail('Holdable'),
    );
  if (has('scroll'))
    throw sqlError(
      'feature_not_supported',
      `DECLARE SCROLL CURSOR ${clause} is not supported`,
      detail('Scrollable'),
    );
  if (has('insensitive'))
    throw sqlError(
      'invalid_cursor_definition',
      `DECLARE INSENSITIVE CURSOR ${clause} is not valid`,
      detail('Insensitive'),
    );
}

const fetchOrMove: Command<'FetchStmt'> = (cx, node) => {
  const cursor = requireCursor(cx, node.portalname);
  const direction = (node.direction ?? 'FETCH_FORWARD')
    .slice('FETCH_'.length)
    .toLowerCase() as FetchDirection;
  const howMany = Number(node.howMany ?? 0);
  const rows: Row[] = [];
  const count = cursor.fetch(
    direction,
    howMany >= EVERY_ROW ? Infinity : howMany,
    node.ismove ? undefined : (row) => rows.push(row),
  );
  return node.ismove
    ? { tag: `MOVE ${count}`, count }
    : { tag: `FETCH ${count}`, count, columns: cursor.definition.columns, rows };
};

export const CURSOR_COMMANDS: Commands = {
  DeclareCursorStmt: declareCursor,
  FetchStmt: fetchOrMove,
  ClosePortalStmt(cx, { portalname }) {
    if (portalname === undefined) closeAllCursors(cx);
    else closeCursor(cx, requireCursor(cx, portalname));
    return portalname === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR';
  },
};
