import type { ContextLine, Frame } from '../../../errors/frame.js';
import type { ExecutionContext } from '../../../execute/context.js';
import type { ColumnType, Typed } from '../../../tree/expression.js';
import type { ArrayValue, Oid } from '../../../types/value.js';
import { depthUnder } from '../../depth.js';
import type { SourceRange, Sql } from '../ast.js';

/** A point that a routine can be at. */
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

export type RunningSql = Pick<Sql, 'form' | 'text'>;

const SQL_NOUNS = {
  statement: 'SQL statement',
  expression: 'PL/pgSQL expression',
  assignment: 'PL/pgSQL assignment',
};

/**
 * One call of a routine. The frame says where the routine is, for CONTEXT, and carries what the
 * runtime's functions have to report besides their return values.
 */
export class RoutineFrame implements Frame {
  readonly parent: Frame | undefined;
  readonly depth: number;
  /** A position in `map.places`. */
  at = 0;
  /** The SQL that is being planned or run, unless it is a simple expression. */
  sql: RunningSql | undefined = undefined;
  /** As GET DIAGNOSTICS gives it. */
  rowCount = 0;
  /** The type of the last value that was not computed inline. */
  type: Typed | undefined = undefined;
  /** The columns of the last statement that gave rows. */
  columns: readonly ColumnType[] | undefined = undefined;
  /** The array that the last assignment made, if nothing else refers to it. */
  owned: ArrayValue | undefined = undefined;

  /**
   * Once a failed declaration has been caught, PostgreSQL gives its line for any error, until a
   * block is entered.
   */
  staleLine: number | undefined = undefined;

  constructor(
    cx: ExecutionContext,
    readonly map: RoutineMap,
  ) {
    this.parent = cx.frame;
    this.depth = depthUnder(cx.frame);
  }

  /** For when a handler of this routine has caught an error. */
  resume(): void {
    this.sql = undefined;
    this.staleLine = this.map.places[this.at].declarationLine ?? this.staleLine;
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
    const sql = this.sql ?? (expression && this.isReentered() ? expression : undefined);
    return sql ? [{ text: `${SQL_NOUNS[sql.form]} "${sql.text}"` }, own] : [own];
  }

  /**
   * PostgreSQL runs a simple expression as a query, and so names it, while an outer call is in the
   * middle of it.
   */
  private isReentered(): boolean {
    for (let frame = this.parent; frame; frame = frame.parent) {
      if (frame instanceof RoutineFrame && frame.map === this.map && frame.at === this.at)
        return true;
    }
    return false;
  }
}
