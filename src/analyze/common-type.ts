import { sqlError } from '../errors/sql-error.js';
import type { Expression } from '../tree/expression.js';
import { baseOf, NO_TYPMOD } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext } from './analysis.js';
import { findCommonType } from './cast-path.js';
import { coerce } from './coerce.js';
import { startOf } from './properties.js';

export function commonType(
  cx: AnalysisContext,
  expressions: readonly Expression[],
  construct: string,
): Oid {
  const { type, misfit } = findCommonType(
    cx.catalog,
    expressions.map((each) => each.type),
  );
  if (misfit === undefined) return type;
  const other = cx.typeName(baseOf(cx.type(expressions[misfit].type)).oid);
  const message = `${construct} types ${cx.typeName(type)} and ${other} cannot be matched`;
  throw sqlError('datatype_mismatch', message, { location: startOf(expressions[misfit]) });
}

export function coerceToCommon(
  cx: AnalysisContext,
  expression: Expression,
  type: Oid,
  construct: string,
): Expression {
  const converted = coerce(cx, expression, type, NO_TYPMOD, 'implicit');
  if (converted) return converted;
  const message = `${construct} could not convert type ${cx.typeName(expression.type)} to ${cx.typeName(type)}`;
  throw sqlError('cannot_coerce', message, { location: startOf(expression) });
}

export function commonTypmod(expressions: readonly Expression[]): number {
  const [first] = expressions;
  return expressions.every(({ type, typmod }) => type === first.type && typmod === first.typmod)
    ? first.typmod
    : NO_TYPMOD;
}

/**
 * Converts the branches of a CASE, a column of VALUES and the like to the one type that suits them
 * all.
 */
export function unify(
  cx: AnalysisContext,
  expressions: readonly Expression[],
  construct: string,
): { type: Oid; typmod: number; args: Expression[] } {
  const type = commonType(cx, expressions, construct);
  const args = expressions.map((expression) => coerceToCommon(cx, expression, type, construct));
  return { type, typmod: commonTypmod(args), args };
}
