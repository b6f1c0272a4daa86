import { sqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Cursor, FetchDirection } from '../../../execute/cursors/cursor.js';
import {
  closeOnRollback,
  discardCursor,
  requireCursor,
  requireUnusedName,
} from '../../../execute/cursors/registry.js';
import type { ColumnType } from '../../../tree/expression.js';
import type { Row } from '../../../types/value.js';
import type { Variable } from '../ast.js';
import type { RoutineFrame } from './frame.js';
import type { Query } from './query.js';

/**
 * A FOR loop in PostgreSQL fetches rows in batches of these sizes. They decide when the query's
 * side effects and errors happen, relative to the loop's body.
 */
const FIRST_BATCH = 10;
const LATER_BATCH = 50;

/** The rows of a FOR loop. The cursor is pinned, so that the body cannot close it. */
export class RowLoop {
  readonly columns: readonly ColumnType[];
  private batch: readonly Row[] = [];
  private position = 0;

  constructor(
    readonly cursor: Cursor,
    private readonly readsAhead: boolean,
  ) {
    this.columns = cursor.definition.columns;
    cursor.pinned = true;
  }

  get isSpent(): boolean {
    return this.position === this.batch.length;
  }

  get batchSize(): number {
    if (!this.readsAhead) return 1;
    return this.position === 0 ? FIRST_BATCH : LATER_BATCH;
  }

  /** Generated code takes each batch from the cursor itself, to save a frame of the stack. */
  refill(batch: readonly Row[]): void {
    this.batch = batch;
    this.position = 0;
  }

  next(): Row | undefined {
    return this.position < this.batch.length ? this.batch[this.position++] : undefined;
  }

  close(cx: ExecutionContext): void {
    discardCursor(cx, this.cursor);
  }
}

export function requireNotInUse(cx: ExecutionContext, name: string | null): void {
  if (name !== null) requireUnusedName(cx, name, 'already in use');
}

/**
 * OPEN. `name` is the value of the cursor variable. If that is null, a name is generated, which the
 * caller assigns to the variable.
 */
export function openCursor(
  cx: ExecutionContext,
  frame: RoutineFrame,
  query: Query,
  values: Row,
  variable: Variable,
  name: string | null,
  scroll: boolean | undefined,
): Cursor {
  const cursor = query.open(cx, frame, values, { name, scroll });
  closeOnRollback(cx, cursor);
  if (name === null && variable.constant)
    throw sqlError('error_in_assignment', `variable "${variable.name}" is declared CONSTANT`);
  return cursor;
}

/** The open cursor that a variable names. `name` is the value of the variable. */
export function cursorIn(cx: ExecutionContext, variable: Variable, name: string | null): Cursor {
  if (name === null)
    throw sqlError('null_value_not_allowed', `cursor variable "${variable.name}" is null`);
  return requireCursor(cx, name);
}

/** FETCH, or MOVE if no row is `wanted`. Sets `frame.rowCount` and `frame.columns`. */
export function fetchRow(
  frame: RoutineFrame,
  cursor: Cursor,
  direction: FetchDirection,
  count: number | null,
  wanted: boolean,
): Row | undefined {
  if (count === null)
    throw sqlError('null_value_not_allowed', 'relative or absolute cursor position is null');
  let fetched: Row | undefined;
  const keep = (row: Row): void => {
    fetched = row;
  };
  frame.rowCount = cursor.fetch(direction, count, wanted ? keep : undefined);
  frame.columns = cursor.definition.columns;
  return fetched;
}
