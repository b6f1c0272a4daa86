import { volatilityOf } from '../../analyze/properties.js';
import { simpleExpressionOf } from '../../analyze/standalone.js';
import type { Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { compileExpression } from '../../execute/evaluate.js';
import { compileStatement } from '../../execute/executable.js';
import type { RoutineUse } from '../../execute/language.js';
import { isConfigured } from '../../execute/routines/configuration.js';
import { notInNonVolatile, requireReadOnly } from '../../execute/routines/read-only.js';
import { withNewSnapshot } from '../../execute/snapshots.js';
import { commandName } from '../../syntax/command-names.js';
import { nodeAs } from '../../syntax/nodes.js';
import type { ParsedStatement } from '../../syntax/parser.js';
import type { Expression } from '../../tree/expression.js';
import type { Statement } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { RecordValue, type Row, type Value } from '../../types/value.js';
import { callsStableRoutine } from '../snapshots.js';
import { analyzed, expectedResult, optionsFor, type BodyStatement } from './body.js';
import { fitResult, type FinalStatement } from './results.js';

/** One statement of a body, ready to run. The last one gives the routine's result. */
export interface Step {
  readonly run: (cx: ExecutionContext, args: Row) => Value | Value[];
  /** Whether PostgreSQL would write it into the calling query, so that CONTEXT does not mention the routine. */
  readonly isInlined?: boolean;
}

/** `source` is absent for a body with no statements. */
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
  if (final) return routine.returnsSet ? allResults(cx, routine, final) : firstResult(cx, routine, final);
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

/** Whether PostgreSQL tries to inline a routine whose body is one statement. */
export function mayBeInlined(routine: Routine): boolean {
  if (routine.variant !== 'function' || isConfigured(routine)) return false;
  return routine.returnsSet ? !routine.strict && routine.volatility !== 'volatile' : routine.returns !== TYPE.record;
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
    throw sqlError('feature_not_supported', `${commandName(statement)} is not allowed in an SQL function`);
  }
  if (routine.volatility !== 'volatile') throw notInNonVolatile(commandName(statement));
  return (cx, args) => {
    const { variables } = optionsFor(cx, routine, use);
    cx.runUtility(statement, { origin: 'internal', atomic: true, variables, parameters: () => args });
  };
}

function allResults(cx: ExecutionContext, routine: Routine, { statement, shape }: FinalStatement): Step {
  const executable = compileStatement(cx, statement);
  const readOnly = routine.volatility !== 'volatile';
  return {
    isInlined: true,
    run(current, args) {
      const results: Value[] = [];
      executable.run(current, args, (row) => void results.push(shape ? new RecordValue(shape, row) : row[0]), readOnly);
      return results;
    },
  };
}

/** A SELECT stops at its first row. */
function firstResult(cx: ExecutionContext, routine: Routine, { statement, shape }: FinalStatement): Step {
  const readOnly = routine.volatility !== 'volatile';
  const simple = shape ? undefined : simpleExpressionOf(statement);
  if (simple) {
    const evaluate = compileExpression(cx, simple);
    const isInlined = keepsItsPromises(cx, routine, simple);
    if (readOnly || !callsStableRoutine(cx.catalog, simple)) return { isInlined, run: evaluate };
    return { isInlined, run: (current, args) => withNewSnapshot(current, () => evaluate(current, args)) };
  }
  const executable = compileStatement(cx, statement);
  return {
    run(current, args) {
      let first: Row | undefined;
      executable.run(current, args, (row) => Boolean((first ??= row)), readOnly);
      return first === undefined ? null : shape ? new RecordValue(shape, first) : first[0];
    },
  };
}

/** Whether the expression is as strict, and as far from volatile, as its routine says it is. */
function keepsItsPromises({ catalog }: ExecutionContext, routine: Routine, expression: Expression): boolean {
  const volatility = volatilityOf(catalog, expression);
  const isLax = (node: Expression): boolean =>
    node.kind === 'call'
      ? !catalog.get('routine', node.routine).strict
      : !['constant', 'parameter', 'cast', 'field', 'collate'].includes(node.kind);
  if (routine.strict && findExpression(expression, isLax)) return false;
  return routine.volatility === 'volatile' || volatility === 'immutable' || volatility === routine.volatility;
}
