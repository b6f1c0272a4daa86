import type { ContextLine, Frame } from '../../../errors/frame.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { Ending } from '../../../execute/execution.js';
import type { ColumnType, Typed } from '../../../tree/expression.js';
import type { ArrayValue, Oid } from '../../../types/value.js';
import { depthUnder } from '../../depth.js';
import type { SourceRange, Sql } from '../ast.js';

/** A point in a routine that CONTEXT can name. */
export interface Place extends SourceRange {
  /** What follows the routine's name in CONTEXT, such as ` line 3 at RETURN`. */
  readonly text: string;
  readonly expression?: Sql;
  /** The line of the variable that is being initialised. */
  readonly declarationLine?: number;
}

/** What all calls of one compiled routine share. */
export interface RoutineMap {
  readonly routine: Oid;
  readonly signature: string;
  readonly source: string;
  readonly places: readonly Place[];
}

/** `change` is INSERT, UPDATE, DELETE or MERGE. */
export type CommandKind = 'select' | 'change' | 'utility';

export type RunningSql = Pick<Sql, 'form' | 'text'>;

const SQL_NOUNS = {
  statement: 'SQL statement',
  expression: 'PL/pgSQL expression',
  assignment: 'PL/pgSQL assignment',
};

/** For each expression that an error has cut short, the transaction in which that last happened. */
class AbandonedExpressions extends WeakMap<Sql, number> {}

/**
 * One call of a routine. The frame records which place the call has reached, for CONTEXT. The
 * runtime's functions also leave their secondary results here, such as a row count, for generated
 * code to read.
 */
export class RoutineFrame implements Frame, Ending<CommandKind> {
  readonly parent: Frame | undefined;
  readonly depth: number;
  /** The current place, as an index into `map.places`. */
  at = 0;
  /** The SQL that is being planned or run, unless it is a simple expression. */
  sql: RunningSql | undefined = undefined;
  /** The ROW_COUNT of GET DIAGNOSTICS. */
  rowCount = 0;
  /** The kind of the last planned statement. */
  kind: CommandKind = 'utility';
  /** The type of the last value that was not computed inline. */
  type: Typed | undefined = undefined;
  /** The columns of the last statement that gave rows. */
  columns: readonly ColumnType[] | undefined = undefined;
  /** The array that the last assignment made, if nothing else refers to it. */
  owned: ArrayValue | undefined = undefined;

  /**
   * After an error in a variable's initialiser has been caught, PostgreSQL reports that
   * declaration's line for every later error, until another block is entered.
   */
  staleLine: number | undefined = undefined;

  constructor(
    private readonly cx: ExecutionContext,
    readonly map: RoutineMap,
  ) {
    this.parent = cx.frame;
    this.depth = depthUnder(cx.frame);
  }

  /** Called when a planned statement has run. */
  end(count: number): CommandKind {
    this.rowCount = count;
    this.sql = undefined;
    return this.kind;
  }

  /** Called when a handler of this routine has caught an error. */
  resume(): void {
    this.sql = undefined;
    this.staleLine = this.map.places[this.at].declarationLine ?? this.staleLine;
  }

  abandon(): void {
    const { expression } = this.map.places[this.at];
    if (expression && !this.sql)
      this.cx.state(AbandonedExpressions).set(expression, this.cx.transactionCount);
  }

  describe(): ContextLine[] {
    const { routine, signature, source, places } = this.map;
    const { text, start, end, expression } = places[this.at];
    const where =
      this.staleLine === undefined
        ? text
        : text.replace(/^( line \d+)?/, ` line ${this.staleLine}`);
    const own = {
      text: `PL/pgSQL function ${signature}${where}`,
      place: { routine, signature, body: source, start, end },
    };
    const sql = this.sql ?? (expression && this.isInUse(expression) ? expression : undefined);
    return sql ? [{ text: `${SQL_NOUNS[sql.form]} "${sql.text}"` }, own] : [own];
  }

  /**
   * Whether an earlier evaluation has not finished: an outer call is at the same place, or an error
   * cut it short in this transaction. PostgreSQL then runs even a simple expression as a query, so
   * CONTEXT quotes it.
   */
  private isInUse(expression: Sql): boolean {
    if (this.cx.state(AbandonedExpressions).get(expression) === this.cx.transactionCount)
      return true;
    for (let frame = this.parent; frame; frame = frame.parent) {
      if (frame instanceof RoutineFrame && frame.map === this.map && frame.at === this.at)
        return true;
    }
    return false;
  }
}
