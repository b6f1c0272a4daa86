import { isPlannable } from '../../../analyze/statement.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Cursor } from '../../../execute/cursors/cursor.js';
import { evaluate } from '../../../execute/evaluate.js';
import { compileStatement, type Executable } from '../../../execute/executable.js';
import type { Started } from '../../../execute/execution.js';
import type { Row } from '../../../types/value.js';
import type { SqlOptions } from '../analysis.js';
import { parameterUses } from '../array-ownership.js';
import { syntaxOf } from '../embedded-sql.js';
import type { Reference } from '../variable-resolver.js';
import { textOf } from './conversion.js';
import type { RoutineFrame } from './frame.js';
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
import { Site } from './site.js';

/** A statement that is written in the routine. A utility statement has no plan. */
export class StatementSite extends Site<Executable | undefined> implements Query {
  /** Whether it has an INTO clause. */
  wantsOneRow = false;

  start(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind> {
    const executable = this.plan(cx, frame, values);
    if (!executable) return this.runUnplanned(cx, frame, values, true, sink, onColumns);
    frame.sql = this.sql;
    return startPlanned(cx, frame, executable, values, this.surroundings.readOnly, sink, onColumns);
  }

  /** Runs a nested DO statement, which may end the transaction unless `atomic`. */
  runBlock(cx: ExecutionContext, frame: RoutineFrame, atomic: boolean): void {
    this.plan(cx, frame, []);
    this.runUnplanned(cx, frame, [], atomic, () => undefined);
  }

  open(cx: ExecutionContext, frame: RoutineFrame, values: Row, request: CursorRequest): Cursor {
    const executable = this.plan(cx, frame, values);
    if (!executable)
      return openUtility(cx, frame, this, syntaxOf(this.sql).statement, values, request);
    frame.sql = this.sql;
    const { readOnly } = this.surroundings;
    const cursor = openPlanned(cx, frame, executable, this.sql.text, values, readOnly, request);
    frame.sql = undefined;
    return cursor;
  }

  parameters(cx: ExecutionContext, values: Row): (readonly [string, string | null])[] {
    const numberOf = ({ variable, field }: Reference): number =>
      field === undefined ? variable.number : variable.fieldNumbers.get(field)!;
    const distinct = new Map(this.references.map((reference) => [numberOf(reference), reference]));
    return [...distinct]
      .sort(([a], [b]) => a - b)
      .map(([, { variable, field, expression }]) => [
        field ?? variable.name,
        textOf(cx, evaluate(cx, expression, values), expression),
      ]);
  }

  protected build(cx: ExecutionContext, options: SqlOptions): Executable | undefined {
    if (!isPlannable(syntaxOf(this.sql).statement.node)) return undefined;
    const statement = this.analyze(cx, options);
    this.noteUses(parameterUses(cx.catalog, statement));
    return compileStatement(cx, statement, this.wantsOneRow);
  }

  private runUnplanned(
    cx: ExecutionContext,
    frame: RoutineFrame,
    values: Row,
    atomic: boolean,
    sink: RowSink,
    onColumns?: ColumnsSink,
  ): Started<CommandKind> {
    const { statement } = syntaxOf(this.sql);
    const invocation = {
      origin: 'internal',
      atomic,
      variables: this.options(cx, values).variables,
      parameters: () => values,
    } as const;
    frame.sql = this.sql;
    const ran = this.placingErrors(frame, () =>
      runUtility(cx, frame, statement, invocation, this.surroundings.readOnly, sink, onColumns),
    );
    if (!ran) refuseUtility(frame, statement, 'unsupported transaction command in PL/pgSQL');
    frame.sql = undefined;
    return FINISHED_UTILITY;
  }
}
