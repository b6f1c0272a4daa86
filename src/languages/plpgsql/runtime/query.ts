import { preparedStatements } from '../../../commands/prepared/index.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../../execute/context.js';
import type { Cursor } from '../../../execute/cursors/cursor.js';
import { defineCursor, streamOf } from '../../../execute/cursors/queries.js';
import { addCursor, openCursors, unusedCursorName } from '../../../execute/cursors/registry.js';
import type { Executable, RowSink } from '../../../execute/executable.js';
import type { Started } from '../../../execute/execution.js';
import { notInNonVolatile, requireReadOnly } from '../../../execute/routines/read-only.js';
import { commandName } from '../../../syntax/command-names.js';
import { nodeAs } from '../../../syntax/nodes.js';
import type { ParsedStatement } from '../../../syntax/parser.js';
import type { ColumnType } from '../../../tree/expression.js';
import type { Row } from '../../../types/value.js';
import type { CommandKind, RoutineFrame } from './frame.js';

export type { CommandKind, RowSink };
export type ColumnsSink = (columns: readonly ColumnType[]) => void;

export interface CursorRequest {
  /** If null, an unused name is generated. */
  readonly name: string | null;
  readonly scroll: boolean | undefined;
}

/** A statement that is written in the routine, or the text given to EXECUTE. */
export interface Query {
  /**
   * Running it sends the rows to `sink`, and sets `frame.rowCount` and `frame.columns`. If
   * `onColumns` is given, the statement must return rows, and its columns are announced first.
   */
  start(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind>;
  open(cx: ExecutionContext, frame: RoutineFrame, values: Row, request: CursorRequest): Cursor;
  /** For `print_strict_params`: the name and text of each parameter. */
  parameters(cx: ExecutionContext, values: Row): (readonly [string, string | null])[];
}

const ROW_GIVING_UTILITIES = ['VariableShowStmt', 'ExplainStmt', 'CallStmt'];

function givesNoRows(statement: ParsedStatement): never {
  throw sqlError('syntax_error', `${commandName(statement)} query does not return tuples`);
}

/** A cursor or a prepared statement that does not exist counts as one that gives no rows. */
function mayGiveRows(cx: ExecutionContext, { node }: ParsedStatement): boolean {
  const fetch = nodeAs(node, 'FetchStmt');
  if (fetch) return !fetch.ismove && openCursors(cx).some(({ name }) => name === fetch.portalname);
  const execute = nodeAs(node, 'ExecuteStmt');
  if (execute)
    return preparedStatements(cx).some(({ name, columns }) => name === execute.name && columns);
  return ROW_GIVING_UTILITIES.some((tag) => tag in node);
}

export function startPlanned(
  cx: ExecutionContext,
  frame: RoutineFrame,
  executable: Executable,
  values: Row,
  readOnly: boolean,
  sink: RowSink,
  onColumns: ColumnsSink | undefined,
): Started<CommandKind> {
  const { statement, columns } = executable;
  if (onColumns && !columns)
    throw sqlError('syntax_error', `${statement.kind.toUpperCase()} query does not return tuples`);
  if (readOnly) requireReadOnly(statement);
  if (columns) onColumns?.(columns);
  frame.columns = columns;
  frame.kind = statement.kind === 'select' ? 'select' : 'change';
  return executable.start(cx, values, sink, readOnly, frame);
}

/** A utility statement is run as it is started. */
export const FINISHED_UTILITY: Started<CommandKind> = { run: () => 'utility' };

/**
 * Runs a utility statement. Returns false, without running it, for transaction control and for COPY
 * to or from the client; the caller then calls `refuseUtility`.
 */
export function runUtility(
  cx: ExecutionContext,
  frame: RoutineFrame,
  statement: ParsedStatement,
  invocation: Invocation,
  readOnly: boolean,
  sink: RowSink,
  onColumns: ColumnsSink | undefined,
): boolean {
  if (onColumns && !mayGiveRows(cx, statement)) givesNoRows(statement);
  const copy = nodeAs(statement.node, 'CopyStmt');
  if ('TransactionStmt' in statement.node || (copy && copy.filename === undefined)) return false;
  if (readOnly) throw notInNonVolatile(commandName(statement));
  const { columns, rows = [], count = 0 } = cx.runUtility(statement, invocation);
  if (onColumns) {
    if (!columns) givesNoRows(statement);
    onColumns(columns);
  }
  for (const row of rows) sink(row);
  frame.rowCount = columns ? rows.length : count;
  frame.columns = columns;
  return true;
}

/** Static SQL and EXECUTE refuse transaction control in different words: `aboutTransactions`. */
export function refuseUtility(
  frame: RoutineFrame,
  { node }: ParsedStatement,
  aboutTransactions: string,
): never {
  frame.sql = undefined;
  throw sqlError(
    'feature_not_supported',
    'CopyStmt' in node ? 'cannot COPY to/from client in PL/pgSQL' : aboutTransactions,
  );
}

function cannotOpen(frame: RoutineFrame, command: string): never {
  frame.sql = undefined;
  throw sqlError('invalid_cursor_definition', `cannot open ${command} query as cursor`);
}

export function openPlanned(
  cx: ExecutionContext,
  frame: RoutineFrame,
  executable: Executable,
  text: string,
  values: Row,
  readOnly: boolean,
  { name, scroll }: CursorRequest,
): Cursor {
  const { statement, columns } = executable;
  if (!columns) cannotOpen(frame, statement.kind.toUpperCase());
  const cursorName = name ?? unusedCursorName(cx);
  if (scroll && statement.kind === 'select' && statement.locks.length > 0) {
    throw sqlError(
      'feature_not_supported',
      'DECLARE SCROLL CURSOR ... FOR UPDATE/SHARE is not supported',
      { detail: 'Scrollable cursors must be READ ONLY.' },
    );
  }
  if (readOnly) requireReadOnly(statement);
  const definition = defineCursor(executable, text, scroll);
  return addCursor(cx, cursorName, definition, executable.open(cx, values, readOnly));
}

/**
 * Opens a cursor on a utility statement such as SHOW, which runs at once and has its rows stored.
 */
export function openUtility(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  statement: ParsedStatement,
  values: Row,
  request: CursorRequest,
): Cursor {
  if (!mayGiveRows(cx, statement)) cannotOpen(frame, commandName(statement));
  const rows: Row[] = [];
  const keep = (row: Row): void => {
    rows.push(row);
  };
  query.start(cx, frame, values, keep).run();
  const { columns } = frame;
  if (!columns) cannotOpen(frame, commandName(statement));
  const definition = {
    columns,
    statement: statement.text,
    scrollable: request.scroll ?? false,
    hasEffects: true,
  };
  const name = request.name ?? unusedCursorName(cx);
  const stream = streamOf(() => rows);
  return addCursor(cx, name, definition, stream);
}
