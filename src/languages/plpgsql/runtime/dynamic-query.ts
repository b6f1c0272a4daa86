import { isPlannable } from '../../../analyze/statement.js';
import { sqlError, SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Cursor } from '../../../execute/cursors/cursor.js';
import type { Started } from '../../../execute/execution.js';
import { PreparedStatement, type ReadyStatement } from '../../../execute/statements/prepared.js';
import { statementsToRun } from '../../../execute/statements/templates.js';
import { withStandardStrings } from '../../../syntax/backslash-strings.js';
import { parseStatements } from '../../../syntax/parser.js';
import { placeError } from '../../../syntax/positions.js';
import type { Typed } from '../../../tree/expression.js';
import type { Oid, Row } from '../../../types/value.js';
import { textOf } from './conversion.js';
import type { RoutineFrame, RunningSql } from './frame.js';
import {
  FINISHED_UTILITY,
  openPlanned,
  openUtility,
  refuseUtility,
  runUtility,
  startPlanned,
  type ColumnsSink,
  type CommandKind,
  type CursorRequest,
  type Query,
  type RowSink,
} from './query.js';
import type { Surroundings } from './site.js';
import { discardRow } from './statements.js';

export function requireQueryText(text: string | null): string {
  if (text === null)
    throw sqlError('null_value_not_allowed', 'query string argument of EXECUTE is null');
  return text;
}

/** The text that one EXECUTE has computed, and the types of its USING values. */
export class DynamicQuery implements Query, RunningSql {
  readonly form = 'statement';
  private readonly parameterTypes: Oid[];

  constructor(
    private readonly surroundings: Surroundings,
    readonly text: string,
    private readonly types: readonly Typed[],
  ) {
    this.parameterTypes = types.map(({ type }) => type);
  }

  /**
   * If the text has several statements, `sink` gets the rows of the last. With `onColumns` (RETURN
   * QUERY), it gets the rows of them all.
   */
  start(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind> {
    const statements = this.running(frame, () => this.prepare(cx));
    frame.sql = this;
    frame.rowCount = 0;
    frame.columns = undefined;
    if (onColumns && statements.length === 0)
      throw sqlError('syntax_error', 'empty query does not return tuples');
    const startAt = (i: number): Started<CommandKind> => {
      const rowSink = onColumns || i === statements.length - 1 ? sink : discardRow;
      return this.startOne(cx, frame, statements[i], values, rowSink, onColumns);
    };
    const run = (): CommandKind => {
      let kind: CommandKind = 'utility';
      let total = 0;
      try {
        for (let i = 0; i < statements.length; i++) {
          kind = startAt(i).run();
          total += frame.rowCount;
        }
      } catch (error) {
        throw this.placed(frame, error);
      }
      if (onColumns) frame.rowCount = total;
      frame.sql = undefined;
      return kind;
    };
    return { run };
  }

  open(cx: ExecutionContext, frame: RoutineFrame, values: Row, request: CursorRequest): Cursor {
    return this.running(frame, () => {
      const statements = this.prepare(cx);
      if (statements.length !== 1) {
        frame.sql = undefined;
        throw sqlError('invalid_cursor_definition', 'cannot open multi-query plan as cursor');
      }
      const [statement] = statements;
      if (!isPlannable(statement.parsed.node))
        return openUtility(cx, frame, this, statement.parsed, values, request);
      const bound = statement.bind(cx, values, 'open');
      const { readOnly } = this.surroundings;
      return openPlanned(cx, frame, bound.executable, this.text, bound.values, readOnly, request);
    });
  }

  parameters(cx: ExecutionContext, values: Row): (readonly [string, string | null])[] {
    return values.map((value, i) => [`$${i + 1}`, textOf(cx, value, this.types[i])]);
  }

  /** Bypasses the statement cache if there are transition tables, which only this trigger sees. */
  private prepare(cx: ExecutionContext): readonly ReadyStatement[] {
    const { parameterTypes } = this;
    const { transitionTables } = this.surroundings;
    const text = withStandardStrings(cx, this.text);
    if (!transitionTables) return statementsToRun(cx, text, parameterTypes, 'internal');
    return parseStatements(text).map(
      (parsed) => new PreparedStatement(parsed, 'internal', { parameterTypes, transitionTables }),
    );
  }

  private startOne(
    cx: ExecutionContext,
    frame: RoutineFrame,
    statement: ReadyStatement,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind> {
    frame.sql = this;
    if (!isPlannable(statement.parsed.node))
      return this.runUnplanned(cx, frame, statement, values, sink, onColumns);
    const bound = statement.bind(cx, values, 'run');
    const { readOnly } = this.surroundings;
    return startPlanned(cx, frame, bound.executable, bound.values, readOnly, sink, onColumns);
  }

  private runUnplanned(
    cx: ExecutionContext,
    frame: RoutineFrame,
    statement: ReadyStatement,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind> {
    const { parsed } = statement;
    const { readOnly } = this.surroundings;
    const { parameterTypes } = this;
    const invocation = {
      origin: 'internal',
      atomic: true,
      parameterTypes,
      parameters: () => values,
    } as const;
    const ran = runUtility(cx, frame, parsed, invocation, readOnly, sink, onColumns);
    if (!ran) refuseUtility(frame, parsed, 'EXECUTE of transaction commands is not implemented');
    if (!('SelectStmt' in parsed.node)) return FINISHED_UTILITY;
    frame.sql = undefined;
    throw sqlError('feature_not_supported', 'EXECUTE of SELECT ... INTO is not implemented', {
      hint: 'You might want to use EXECUTE ... INTO or EXECUTE CREATE TABLE ... AS instead.',
    });
  }

  /** Names the text in CONTEXT while `work` runs, unless an error already shows it as its QUERY. */
  private running<T>(frame: RoutineFrame, work: () => T): T {
    frame.sql = this;
    try {
      const result = work();
      frame.sql = undefined;
      return result;
    } catch (error) {
      throw this.placed(frame, error);
    }
  }

  private placed(frame: RoutineFrame, error: unknown): unknown {
    placeError(error, this.text, 'internal');
    if (error instanceof SqlError && error.fields.internalQuery === this.text)
      frame.sql = undefined;
    return error;
  }
}
