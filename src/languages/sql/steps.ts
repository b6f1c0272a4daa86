import { simpleExpressionOf } from '../../analyze/standalone.js';
import type { Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { compileExpression } from '../../execute/evaluate.js';
import { compileStatement, type RowSink } from '../../execute/executable.js';
import { ROW_COUNT } from '../../execute/execution.js';
import type { RoutineUse } from '../../execute/language.js';
import { notInNonVolatile, requireReadOnly } from '../../execute/routines/read-only.js';
import { callsStableRoutine } from '../../execute/routines/snapshots.js';
import { withNewSnapshot } from '../../execute/snapshots.js';
import { commandName } from '../../syntax/command-names.js';
import { nodeAs } from '../../syntax/nodes.js';
import type { ParsedStatement } from '../../syntax/parser.js';
import type { Statement } from '../../tree/query.js';
import { RecordValue, type Row, type Value } from '../../types/value.js';
import { analyzed, expectedResult, optionsFor, type BodyStatement } from './body.js';
import { fitResult, type FinalStatement } from './results.js';

/** One statement of a body, ready to run. The last one gives the routine's result. */
export interface Step {
  readonly run: (cx: ExecutionContext, args: Row) => Value | Value[];
}

/** `source` is undefined for a body with no statements. */
export function compileStep(
  cx: ExecutionContext,
  routine: Routine,
  use: RoutineUse,
  source: BodyStatement | undefined,
  isLast: boolean,
): Step {
  const readOnly = routine.volatility !== 'volatile';
  const statement = source && analyzed(cx, source, optionsFor(cx, routine, use));
  const expected = isLast ? expectedResult(cx, routine, use) : undefined;
  const final = expected && fitResult(cx, statement, expected);
  if (statement && readOnly) requireReadOnly(statement);
  if (final)
    return routine.returnsSet ? allResults(cx, routine, final) : firstResult(cx, routine, final);
  const execute = statement
    ? planned(cx, statement, readOnly)
    : source && utility(routine, use, source as ParsedStatement);
  return {
    run(current, args) {
      execute?.(current, args);
      return routine.returnsSet ? [] : null;
    },
  };
}

function planned(
  cx: ExecutionContext,
  statement: Statement,
  readOnly: boolean,
): (cx: ExecutionContext, args: Row) => void {
  const executable = compileStatement(cx, statement);
  return (current, args) => executable.run(current, args, () => undefined, readOnly);
}

function utility(
  routine: Routine,
  use: RoutineUse,
  statement: ParsedStatement,
): (cx: ExecutionContext, args: Row) => void {
  const copy = nodeAs(statement.node, 'CopyStmt');
  if (copy && copy.filename === undefined)
    throw sqlError('feature_not_supported', 'cannot COPY to/from client in an SQL function');
  if ('TransactionStmt' in statement.node) {
    throw sqlError(
      'feature_not_supported',
      `${commandName(statement)} is not allowed in an SQL function`,
    );
  }
  if (routine.volatility !== 'volatile') throw notInNonVolatile(commandName(statement));
  return (cx, args) => {
    const { variables } = optionsFor(cx, routine, use);
    cx.runUtility(statement, {
      origin: 'internal',
      atomic: true,
      variables,
      parameters: () => args,
    });
  };
}

/** The last step of a set-returning function. */
function allResults(
  cx: ExecutionContext,
  routine: Routine,
  { statement, shape }: FinalStatement,
): Step {
  const executable = compileStatement(cx, statement);
  const readOnly = routine.volatility !== 'volatile';
  return {
    run(current, args) {
      const results: Value[] = [];
      const keep: RowSink = (row) => {
        results.push(shape ? new RecordValue(shape, row) : row[0]);
      };
      executable.start(current, args, keep, readOnly, ROW_COUNT).run();
      return results;
    },
  };
}

/** The last step of a routine that returns one value. A SELECT is stopped at its first row. */
function firstResult(
  cx: ExecutionContext,
  routine: Routine,
  { statement, shape }: FinalStatement,
): Step {
  const readOnly = routine.volatility !== 'volatile';
  const simple = shape ? undefined : simpleExpressionOf(statement);
  if (simple) {
    const evaluate = compileExpression(cx, simple);
    if (readOnly || !callsStableRoutine(cx.catalog, simple)) return { run: evaluate };
    return { run: (current, args) => withNewSnapshot(current, () => evaluate(current, args)) };
  }
  const executable = compileStatement(cx, statement, true);
  return {
    run(current, args) {
      let first: Row | undefined;
      const keep: RowSink = (row) => {
        first ??= row;
        return true;
      };
      executable.start(current, args, keep, readOnly, ROW_COUNT).run();
      if (first === undefined) return null;
      return shape ? new RecordValue(shape, first) : first[0];
    },
  };
}
