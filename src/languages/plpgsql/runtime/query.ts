import { sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../../execute/context.js';
import type { Cursor } from '../../../execute/cursors/cursor.js';
import { defineCursor, streamOf } from '../../../execute/cursors/queries.js';
import { addCursor, unusedCursorName } from '../../../execute/cursors/registry.js';
import type { Executable, RowSink } from '../../../execute/executable.js';
import { notInNonVolatile, requireReadOnly } from '../../../execute/routines/read-only.js';
import { commandName } from '../../../syntax/command-names.js';
import { nodeAs } from '../../../syntax/nodes.js';
import type { ParsedStatement } from '../../../syntax/parser.js';
import type { ColumnType } from '../../../tree/expression.js';
import type { Row } from '../../../types/value.js';
import type { RoutineFrame } from './frame.js';

export type { RowSink };
export type ColumnsSink = (columns: readonly ColumnType[]) => void;

/** `change` is INSERT, UPDATE, DELETE or MERGE. */
export type CommandKind = 'select' | 'change' | 'utility';

export interface CursorRequest {
  /** Null for a name to be made up. */
  readonly name: string | null;
  readonly scroll: boolean | undefined;
}

/** A statement that is written in the routine, or the text given to EXECUTE. */
export interface Query {
  /**
   * Sets `frame.rowCount` and `frame.columns`. With `onColumns`, it must be a statement that gives
   * rows.
   */
  run(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): CommandKind;
  open(cx: ExecutionContext, frame: RoutineFrame, values: Row, request: CursorRequest): Cursor;
  /** For `print_strict_params`: the name and text of each parameter. */
  parameters(cx: ExecutionContext, values: Row): (readonly [string, string | null])[];
}

const ROW_GIVING_UTILITIES = [
  'VariableShowStmt',
  'ExplainStmt',
  'FetchStmt',
  'ExecuteStmt',
  'CallStmt',
];

function givesNoRows(statement: ParsedStatement): never {
  throw sqlError('syntax_error', `${commandName(statement)} query does not return tuples`);
}

function mayGiveRows({ node }: ParsedStatement): boolean {
  return ROW_GIVING_UTILITIES.some((tag) => tag in node);
}

export function runPlanned(
  cx: ExecutionContext,
  frame: RoutineFrame,
  executable: Executable,
  values: Row,
  readOnly: boolean,
  sink: RowSink,
  onColumns: ColumnsSink | undefined,
): CommandKind {
  const { statement, columns } = executable;
  if (onColumns && !columns)
    throw sqlError('syntax_error', `${statement.kind.toUpperCase()} query does not return tuples`);
  if (readOnly) requireReadOnly(statement);
  onColumns?.(columns!);
  frame.rowCount = executable.run(cx, values, sink, readOnly);
  frame.columns = columns;
  return statement.kind === 'select' ? 'select' : 'change';
}

/**
 * False for the statements that a routine may never run, which the caller refuses in its own words.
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
  if (onColumns && !mayGiveRows(statement)) givesNoRows(statement);
  const copy = nodeAs(statement.node, 'CopyStmt');
  if ('TransactionStmt' in statement.node || (copy && copy.filename === undefined)) return false;
  if (readOnly) throw notInNonVolatile(commandName(statement));
  const { columns, rows = [], count = 0 } = cx.runUtility(statement, invocation);
  onColumns?.(columns ?? givesNoRows(statement));
  for (const row of rows) sink(row);
  frame.rowCount = columns ? rows.length : count;
  frame.columns = columns;
  return true;
}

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
      {
        detail: 'Scrollable cursors must be READ ONLY.',
      },
    );
  }
  if (readOnly) requireReadOnly(statement);
  return addCursor(
    cx,
    cursorName,
    defineCursor(executable, text, scroll),
    executable.open(cx, values, readOnly),
  );
}

/** SHOW and the like run at once. */
export function openUtility(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  statement: ParsedStatement,
  values: Row,
  request: CursorRequest,
): Cursor {
  if (!mayGiveRows(statement)) cannotOpen(frame, commandName(statement));
  const rows: Row[] = [];
  query.run(cx, frame, values, (row) => {
    rows.push(row);
  });
  const columns = frame.columns ?? cannotOpen(frame, commandName(statement));
  const definition = {
    columns,
    statement: statement.text,
    scrollable: request.scroll ?? false,
    hasEffects: true,
  };
  return addCursor(
    cx,
    request.name ?? unusedCursorName(cx),
    definition,
    streamOf(() => rows),
  );
}
