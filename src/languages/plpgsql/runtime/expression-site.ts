import { simpleExpressionOf } from '../../../analyze/standalone.js';
import type { Condition } from '../../../errors/conditions.js';
import { sqlError, type SqlError } from '../../../errors/sql-error.js';
import type { ExecutionContext } from '../../../execute/context.js';
import { compileExpression, type CompiledExpression } from '../../../execute/evaluate.js';
import { compileStatement, Executable } from '../../../execute/executable.js';
import type { Ending, Started } from '../../../execute/execution.js';
import { requireReadOnly } from '../../../execute/routines/read-only.js';
import { callsStableRoutine } from '../../../execute/routines/snapshots.js';
import { withNewSnapshot } from '../../../execute/snapshots.js';
import type { Expression, Typed } from '../../../tree/expression.js';
import type { ArrayValue, Row, Value } from '../../../types/value.js';
import type { SqlOptions } from '../analysis.js';
import { arrayUpdateOf, parameterUses, type ArrayUpdate } from '../array-ownership.js';
import { ARRAY_UPDATES, refuseNullSubscript } from './arrays.js';
import type { RoutineFrame } from './frame.js';
import { Site } from './site.js';

interface SimplePlan {
  readonly type: Typed;
  readonly run: (cx: ExecutionContext, values: Row, frame: RoutineFrame, owned: boolean) => Value;
}

type Plan = SimplePlan | Executable;

/** An expression or assignment that could not be inlined in its routine's generated code. */
export class ExpressionSite extends Site<Plan> {
  /**
   * Evaluates the SQL, and sets `frame.type` and `frame.owned`. `owned` says that an assignment's
   * target owns its array, which may then be updated in place.
   */
  value(cx: ExecutionContext, frame: RoutineFrame, values: Row, owned = false): Value {
    const plan = this.plan(cx, frame, values);
    if (plan instanceof Executable) return this.startQuery(cx, frame, plan, values).run();
    const { type, run } = plan;
    frame.owned = undefined;
    const value = run(cx, values, frame, owned);
    frame.type = type;
    return value;
  }

  /** As `value`, but a query runs without this site's frames on the stack. */
  start(cx: ExecutionContext, frame: RoutineFrame, values: Row, owned: boolean): Started<Value> {
    const plan = this.plan(cx, frame, values);
    if (plan instanceof Executable) return this.startQuery(cx, frame, plan, values);
    return { run: () => this.value(cx, frame, values, owned) };
  }

  protected build(cx: ExecutionContext, options: SqlOptions): Plan {
    const { readOnly } = this.surroundings;
    const statement = this.analyze(cx, options);
    const simple = simpleExpressionOf(statement);
    const update = simple && this.sql.assigns && arrayUpdateOf(cx.catalog, simple, 0);
    this.noteUses(parameterUses(cx.catalog, update?.operands ?? statement));
    this.isSimple = simple !== undefined;
    if (!simple) {
      if (readOnly) requireReadOnly(statement);
      return compileStatement(cx, statement);
    }
    let run: SimplePlan['run'];
    if (update) run = this.updater(update.operation, compileAll(cx, update.operands));
    else {
      const evaluate = compileExpression(cx, simple);
      run = (current, values) => evaluate(current, values);
    }
    if (readOnly || !callsStableRoutine(cx.catalog, simple)) return { type: simple, run };
    const runWithSnapshot: SimplePlan['run'] = (current, ...rest) =>
      withNewSnapshot(current, () => run(current, ...rest));
    return { type: simple, run: runWithSnapshot };
  }

  /** Compiles an update of an array variable, whose current value is `values[0]`. */
  private updater(
    operation: ArrayUpdate['operation'],
    evaluators: readonly CompiledExpression[],
  ): SimplePlan['run'] {
    return (current, values, frame, owned) => {
      const mark = current.transaction.undoLength;
      const results: Value[] = [];
      for (const evaluate of evaluators) {
        // Subscripts are checked before the last operand, the new value, is evaluated.
        const isLast = results.length === evaluators.length - 1;
        if (isLast && results.includes(null)) refuseNullSubscript();
        results.push(evaluate(current, values));
      }
      const array = values[0] as ArrayValue | null;
      const isShared = this.retains(0, current.transaction.undoLength !== mark);
      const updated = ARRAY_UPDATES[operation](array, owned && !isShared, results);
      frame.owned = updated ?? undefined;
      return updated;
    };
  }

  private startQuery(
    cx: ExecutionContext,
    frame: RoutineFrame,
    executable: Executable,
    values: Row,
  ): Started<Value> {
    const result = new OnlyValue(frame, this.sql.text, executable.columns!);
    frame.owned = undefined;
    frame.sql = this.sql;
    return executable.start(cx, values, result.sink, this.surroundings.readOnly, result);
  }
}

/** The result of an expression that is run as a query, which must give at most one value. */
class OnlyValue implements Ending<Value> {
  private readonly rows: Row[] = [];
  readonly sink = (row: Row): boolean => {
    this.rows.push(row);
    return this.rows.length > 1;
  };

  constructor(
    private readonly frame: RoutineFrame,
    private readonly text: string,
    private readonly columns: readonly Typed[],
  ) {}

  end(): Value {
    const { frame, rows, columns } = this;
    frame.sql = undefined;
    if (columns.length !== 1)
      throw this.misfit('syntax_error', `query returned ${columns.length} columns`);
    if (rows.length > 1)
      throw this.misfit('cardinality_violation', 'query returned more than one row');
    frame.type = columns[0];
    return rows.length === 0 ? null : rows[0][0];
  }

  private misfit(condition: Condition, message: string): SqlError {
    return sqlError(condition, message, { innerContext: [{ text: `query: ${this.text}` }] });
  }
}

/** A function of its own, so that no closure of a plan holds the connection. */
function compileAll(cx: ExecutionContext, operands: readonly Expression[]): CompiledExpression[] {
  return operands.map((operand) => compileExpression(cx, operand));
}
