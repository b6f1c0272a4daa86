/**
 * Comparisons of several values at once: a row with a row, and a value with an array's elements.
 */
import { sqlError } from '../../errors/sql-error.js';
import { allOf, anyOf, BOOLEAN, placeholderOf } from '../../tree/build.js';
import type { Expression, Quantified, RowComparison } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { baseOf } from '../../types/type.js';
import type { AnalysisContext } from '../analysis.js';
import { coerceImplicitly } from '../coerce.js';
import { applyOperator } from '../operators.js';
import { arrayTypeOf } from '../type-name.js';

export function compareRows(
  cx: AnalysisContext,
  names: readonly string[],
  left: readonly Expression[],
  right: readonly Expression[],
  location: number | undefined,
): Expression {
  requireSameWidth(left, right, location);
  if (left.length === 0)
    throw sqlError('feature_not_supported', 'cannot compare rows of zero length', { location });
  const pairs = left.map((operand, i) => applyOperator(cx, names, operand, right[i], location));
  const misfit = pairs.find(({ type }) => type !== TYPE.bool);
  if (misfit) {
    throw sqlError(
      'datatype_mismatch',
      `row comparison operator must yield type boolean, not type ${cx.typeName(misfit.type)}`,
      { location },
    );
  }
  const symbol = names.at(-1)!.replace(/^~([<>]=?)~$/, '$1');
  if (pairs.length === 1 || symbol === '=') return allOf(pairs)!;
  if (symbol === '<>') return anyOf(pairs);
  if (!['<', '<=', '>', '>='].includes(symbol)) {
    const hint = 'Row comparison operators must be associated with btree operator families.';
    throw sqlError(
      'feature_not_supported',
      `could not determine interpretation of row comparison operator ${symbol}`,
      { hint, location },
    );
  }
  const equalities = pairs.map(
    ({ args }) => applyOperator(cx, ['='], args[0], args[1], location).routine,
  );
  return {
    kind: 'rowComparison',
    operator: symbol as RowComparison['operator'],
    pairs,
    equalities,
    ...BOOLEAN,
    location,
  };
}

export function requireSameWidth(
  left: readonly Expression[],
  right: readonly Expression[],
  location: number | undefined,
): void {
  if (left.length !== right.length)
    throw sqlError('syntax_error', 'unequal number of entries in row expressions', { location });
}

/** `left op ANY (array)` or `left op ALL (array)`. */
export function quantify(
  cx: AnalysisContext,
  names: readonly string[],
  quantifier: Quantified['quantifier'],
  left: Expression,
  array: Expression,
  location?: number,
): Expression {
  const element =
    array.type === TYPE.unknown ? TYPE.unknown : baseOf(cx.type(array.type)).element?.oid;
  if (element === undefined)
    throw sqlError('wrong_object_type', 'op ANY/ALL (array) requires array on right side', {
      location,
    });
  const call = applyOperator(cx, names, left, placeholderOf(element), location);
  if (call.type !== TYPE.bool)
    throw sqlError('wrong_object_type', 'op ANY/ALL (array) requires operator to yield boolean', {
      location,
    });
  if (call.returnsSet)
    throw sqlError(
      'wrong_object_type',
      'op ANY/ALL (array) requires operator not to return a set',
      { location },
    );
  const elements = coerceImplicitly(cx, array, arrayTypeOf(cx, call.args[1].type, location));
  return {
    kind: 'quantified',
    quantifier,
    comparison: { ...call, args: [call.args[0], elements] },
    ...BOOLEAN,
    location,
  };
}
