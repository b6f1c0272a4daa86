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
  /** Absent for a scalar, and for a record of which nothing is known. */
  readonly shape?: Shape;
  /** A procedure's row is never mistaken for its only column. */
  readonly isProcedure: boolean;
}

export interface FinalStatement {
  readonly statement: Statement;
  /** Present if each whole row is a result. Otherwise its only value is. */
  readonly shape?: Shape;
}

/**
 * Checks a body's last statement against the declared result, and adds the assignment casts that it
 * needs.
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
  if (!last || !outputOf(last))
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
  const converted = (
    convert: (targets: readonly Target[]) => readonly Expression[] | undefined,
  ): Statement | undefined => {
    const targets = outputOf(last)!;
    const results = convert(targets);
    if (!results) return undefined;
    if (
      results.length === targets.length &&
      results.every((result, i) => result === targets[i].expression)
    )
      return last;
    if (last.kind !== 'select' || !dependsOnTargets(last)) return withOutput(last, results);
    const outer = selectAllFrom(cx, last);
    return withOutput(outer, convert(outer.targets)!);
  };
  const { length } = outputOf(last)!;
  if (isScalar && length !== 1) throw mismatch('Final statement must return exactly one column.');
  if (length === 1 && !expected.isProcedure) {
    const statement = converted(([{ expression }]) => {
      const result = coerce(cx, expression, expected.type, NO_TYPMOD, 'assignment');
      if (!result && isScalar)
        throw mismatch(`Actual return type is ${cx.typeName(expression.type)}.`);
      return result && [result];
    });
    if (statement) return { statement };
  }
  const { shape } = expected;
  if (!shape)
    return { statement: last, shape: shapeOfColumns(cx, columnsOf(cx.catalog, outputOf(last)!)) };
  return { statement: converted((targets) => fitColumns(cx, targets, shape, mismatch))!, shape };
}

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
 * Whether converting the targets where they stand could change which rows there are, or their
 * order.
 */
function dependsOnTargets(query: Query): boolean {
  return query.distinct !== undefined || query.orderBy.length > 0 || query.bare === true;
}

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
