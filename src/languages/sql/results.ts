import type { AnalysisContext } from '../../analyze/analysis.js';
import { coerce } from '../../analyze/coerce.js';
import { columnsOf } from '../../analyze/properties.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { columnOf, constantOf, simpleQuery } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import {
  newSourceId,
  outputOf,
  type Query,
  type Statement,
  type Target,
} from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Oid, Shape } from '../../types/value.js';
import { shapeOfColumns } from '../shapes.js';

export interface ExpectedResult {
  readonly type: Oid;
  /** Undefined for a scalar, and for a `record` whose columns are not known. */
  readonly shape?: Shape;
  /** A procedure always returns a row, even if the row has only one column. */
  readonly isProcedure: boolean;
}

export interface FinalStatement {
  readonly statement: Statement;
  /**
   * If defined, each row is returned as a record of this shape. Otherwise its one column is
   * returned.
   */
  readonly shape?: Shape;
}

/**
 * Checks a body's last statement against the declared result, and adds any assignment casts that
 * its columns need.
 */
export function fitResult(
  cx: AnalysisContext,
  last: Statement | undefined,
  expected: ExpectedResult,
): FinalStatement {
  const mismatch = (detail: string): SqlError =>
    sqlError(
      'invalid_function_definition',
      `return type mismatch in function declared to return ${cx.typeName(expected.type)}`,
      { detail },
    );
  const output = last && outputOf(last);
  if (!last || !output)
    throw mismatch(
      "Function's final statement must be SELECT or INSERT/UPDATE/DELETE/MERGE RETURNING.",
    );
  const { kind } = cx.type(expected.type);
  const isScalar = kind !== 'composite' && expected.type !== TYPE.record;
  if (isScalar && kind === 'pseudo') {
    throw sqlError(
      'invalid_function_definition',
      `return type ${cx.typeName(expected.type)} is not supported for SQL functions`,
    );
  }
  const { length } = output;
  if (isScalar && length !== 1) throw mismatch('Final statement must return exactly one column.');
  if (length === 1 && !expected.isProcedure) {
    const statement = convertOutput(cx, last, output, ([{ expression }]) => {
      const result = coerce(cx, expression, expected.type, NO_TYPMOD, 'assignment');
      if (!result && isScalar)
        throw mismatch(`Actual return type is ${cx.typeName(expression.type)}.`);
      return result && [result];
    });
    if (statement) return { statement };
  }
  const { shape } = expected;
  if (!shape) return { statement: last, shape: shapeOfColumns(cx, columnsOf(cx.catalog, output)) };
  const fit = (targets: readonly Target[]): Expression[] =>
    fitColumns(cx, targets, shape, mismatch);
  return { statement: convertOutput(cx, last, output, fit)!, shape };
}

/** The statement with its output columns converted, or `undefined` if `convert` declines. */
function convertOutput(
  cx: AnalysisContext,
  statement: Statement,
  output: readonly Target[],
  convert: (targets: readonly Target[]) => readonly Expression[] | undefined,
): Statement | undefined {
  const results = convert(output);
  if (!results) return undefined;
  const isUnchanged =
    results.length === output.length &&
    results.every((result, i) => result === output[i].expression);
  if (isUnchanged) return statement;
  if (statement.kind !== 'select' || !dependsOnTargets(statement))
    return withOutput(statement, results);
  const outer = selectAllFrom(cx, statement);
  return withOutput(outer, convert(outer.targets)!);
}

/** An expression for each field of `shape`. A dropped field gets a null and uses up no column. */
function fitColumns(
  cx: AnalysisContext,
  targets: readonly Target[],
  shape: Shape,
  mismatch: (detail: string) => SqlError,
): Expression[] {
  let used = 0;
  const results = shape.fields.map(({ type, typmod, dropped }) => {
    if (dropped) return constantOf(TYPE.int4, null);
    if (used === targets.length) throw mismatch('Final statement returns too few columns.');
    const { expression } = targets[used++];
    const result = coerce(cx, expression, type.oid, typmod, 'assignment');
    if (result) return result;
    throw mismatch(
      `Final statement returns ${cx.typeName(expression.type)} instead of ${cx.typeName(type.oid)} at column ${used}.`,
    );
  });
  if (used < targets.length) throw mismatch('Final statement returns too many columns.');
  return results;
}

/**
 * Whether converting the targets in place could change which rows the query returns, or their
 * order. If so, an outer query converts them.
 */
function dependsOnTargets(query: Query): boolean {
  return query.distinct !== undefined || query.orderBy.length > 0 || query.bare === true;
}

/** `SELECT * FROM (query)`. The WITH clause moves to the outer query, to stay at the top level. */
function selectAllFrom(cx: AnalysisContext, query: Query): Query {
  const id = newSourceId();
  const targets = columnsOf(cx.catalog, query.targets).map((column, i) => ({
    name: column.name,
    expression: columnOf(id, i, column),
  }));
  return {
    ...simpleQuery(targets, [
      { kind: 'subquery', id, query: { ...query, ctes: [] }, lateral: false },
    ]),
    ctes: query.ctes,
  };
}

function withOutput(statement: Statement, expressions: readonly Expression[]): Statement {
  const targets = expressions.map((expression, i) => ({ name: `column${i + 1}`, expression }));
  return statement.kind === 'select'
    ? { ...statement, targets }
    : { ...statement, returning: { ...statement.returning!, targets } };
}
