/* One key of an index: its collation, operator class, ordering and exclusion operator. */

import { applyOperator } from '../../analyze/operators.js';
import { collationOf } from '../../analyze/properties.js';
import { resolveCollation } from '../../analyze/type-name.js';
import { classProvider, keyProvider } from '../../catalog/index-methods.js';
import type { IndexKey } from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { stringsOf, type IndexElem, type Node } from '../../syntax/nodes.js';
import { parameterOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { requireCollatable } from '../relations/columns.js';
import { isImmutable, requireKnownCollation } from '../relations/stored-expressions.js';
import {
  checkExclusionOperator,
  classOptions,
  indexMethod,
  requireClassFound,
  resolveOperatorClass,
} from './methods.js';

export function analyzeKey(
  cx: ExecutionContext,
  method: string,
  element: IndexElem,
  value: Expression,
): IndexKey {
  if (!isImmutable(cx, value)) throw notImmutable('expression');
  const expression = withCollation(cx, value, element.collation, 'index');
  const names = element.opclass && stringsOf(element.opclass);
  const operatorClass = resolveOperatorClass(cx, method, expression.type, names);
  if (names)
    requireClassFound(
      cx,
      method,
      names,
      classProvider(cx.catalog, names.at(-1)!) ??
        keyProvider(cx.catalog, method, cx.type(expression.type), operatorClass),
    );
  if (
    operatorClass?.endsWith('_pattern_ops') &&
    !classProvider(cx.catalog, operatorClass) &&
    cx.catalog.find('collation', collationOf(cx.catalog, expression) ?? 0)?.deterministic === false
  )
    throw sqlError(
      'feature_not_supported',
      `nondeterministic collations are not supported for operator class "${operatorClass}"`,
    );
  const options =
    names && element.opclassopts && classOptions(cx, method, names, element.opclassopts);
  const ordering = orderingWritten(element);
  if (ordering && !indexMethod(method).ordered) throw methodLacks(method, ordering);
  const descending = element.ordering === 'SORTBY_DESC';
  const nullsFirst =
    element.nulls_ordering === 'SORTBY_NULLS_FIRST' ||
    (descending && element.nulls_ordering !== 'SORTBY_NULLS_LAST');
  return {
    expression,
    descending,
    nullsFirst,
    operatorClass: names && options ? names.at(-1) : operatorClass,
    classOptions: options,
  };
}

export function withCollation(
  cx: ExecutionContext,
  expression: Expression,
  names: readonly Node[] | undefined,
  use: 'index' | 'partition',
): Expression {
  if (!names) {
    requireKnownCollation(
      cx,
      expression,
      () => `could not determine which collation to use for ${use} expression`,
    );
    return expression;
  }
  const collation = resolveCollation(cx, stringsOf(names));
  requireCollatable(cx, expression.type);
  return {
    kind: 'collate',
    arg: expression,
    collation,
    type: expression.type,
    typmod: expression.typmod,
  };
}

export function withExclusion(
  cx: ExecutionContext,
  method: string,
  key: IndexKey,
  operator: string[],
): IndexKey {
  const { type, typmod } = key.expression;
  const excludes = applyOperator(
    cx,
    operator,
    parameterOf(0, type, typmod),
    parameterOf(1, type, typmod),
  );
  checkExclusionOperator(cx, method, excludes, type);
  return { ...key, excludes };
}

function orderingWritten({
  ordering = 'SORTBY_DEFAULT',
  nulls_ordering: nulls = 'SORTBY_NULLS_DEFAULT',
}: IndexElem): string | undefined {
  if (ordering !== 'SORTBY_DEFAULT') return 'ASC/DESC options';
  return nulls === 'SORTBY_NULLS_DEFAULT' ? undefined : 'NULLS FIRST/LAST options';
}

/** The first of an element's clauses that only a key may have, in a message's words. */
export function keyClauseWritten(element: IndexElem): string | undefined {
  if (element.collation) return 'a collation';
  if (element.opclass) return 'an operator class';
  return orderingWritten(element);
}

export function notImmutable(part: string): SqlError {
  return sqlError(
    'invalid_object_definition',
    `functions in index ${part} must be marked IMMUTABLE`,
  );
}

export function methodLacks(method: string, feature: string): SqlError {
  return sqlError('feature_not_supported', `access method "${method}" does not support ${feature}`);
}
