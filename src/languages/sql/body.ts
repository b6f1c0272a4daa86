import type { AnalysisContext, AnalysisOptions } from '../../analyze/analysis.js';
import { analyzeProcedureCall } from '../../analyze/standalone.js';
import { analyzeStatement, isPlannable } from '../../analyze/statement.js';
import type { Routine } from '../../catalog/routines.js';
import { sqlError } from '../../errors/sql-error.js';
import type { RoutineUse } from '../../execute/language.js';
import { sqlParameters } from '../../execute/routines/sql-parameters.js';
import { withStandardStrings } from '../../syntax/backslash-strings.js';
import { nodeAs } from '../../syntax/nodes.js';
import { parseStatements, type ParsedStatement } from '../../syntax/parser.js';
import type { Statement } from '../../tree/query.js';
import { instantiate } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { outputShape } from '../outputs.js';
import { namedShape } from '../shapes.js';
import type { ExpectedResult } from './results.js';

/**
 * The statements of a standard body (BEGIN ATOMIC or RETURN) were analysed when the routine was
 * defined. Those of a quoted body are only parsed, and each is analysed when it is reached.
 */
export type BodyStatement = Statement | ParsedStatement;

export function statementsOf(cx: AnalysisContext, routine: Routine): readonly BodyStatement[] {
  return (
    routine.standardBody?.statements ?? parseStatements(withStandardStrings(cx, routine.source))
  );
}

export function isSelect(statement: BodyStatement): boolean {
  return 'kind' in statement ? statement.kind === 'select' : 'SelectStmt' in statement.node;
}

export function optionsFor(
  cx: AnalysisContext,
  routine: Routine,
  use: RoutineUse,
): AnalysisOptions {
  return { variables: sqlParameters(cx, routine, use.argumentTypes, use.collation) };
}

/** The typed tree of a statement, or `undefined` for a utility statement. */
export function analyzed(
  cx: AnalysisContext,
  statement: BodyStatement,
  options: AnalysisOptions,
): Statement | undefined {
  if ('kind' in statement) return instantiate(statement);
  if (isPlannable(statement.node)) return analyzeStatement(cx, statement.node, options);
  const call = nodeAs(statement.node, 'CallStmt')?.funccall;
  if (call && analyzeProcedureCall(cx, call, options).outputTypes.length > 0) {
    throw sqlError(
      'feature_not_supported',
      'calling procedures with output arguments is not supported in SQL functions',
    );
  }
  return undefined;
}

/** Undefined if the routine returns void, in which case its last statement may be anything. */
export function expectedResult(
  cx: AnalysisContext,
  routine: Routine,
  use: RoutineUse,
): ExpectedResult | undefined {
  const { resultType: type } = use;
  if (type === TYPE.void) return undefined;
  const shape =
    type === TYPE.record
      ? (outputShape(cx, routine, use.argumentTypes) ?? use.resultShape)
      : namedShape(cx, type);
  return { type, shape, isProcedure: routine.variant === 'procedure' };
}
