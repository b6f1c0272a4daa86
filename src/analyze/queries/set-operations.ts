import type { Catalog } from '../../catalog/catalog.js';
import { sqlError } from '../../errors/sql-error.js';
import { locationOf, type SelectStmt } from '../../syntax/nodes.js';
import { columnOf, simpleQuery } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { newSourceId, type Query, type SetOperationSource } from '../../tree/query.js';
import { coerceToCommon, commonType, commonTypmod } from '../common-type.js';
import { requireComparable } from '../operators.js';
import { columnsOf, commonColumnOf, requireOneCollation, startOf } from '../properties.js';
import type { Barrier, Scope } from '../scope.js';
import { analyzeSelect } from './select.js';

/** How WITH RECURSIVE learns its columns from the left side before the right side refers to it. */
export interface RecursionHooks {
  leftAnalysed(left: Query): void;
}

export function analyzeSetOperation(
  scope: Scope,
  node: SelectStmt,
  recursion?: RecursionHooks,
): SetOperationSource {
  const { cx } = scope;
  const operator = operatorOf(node);
  const construct = operator.toUpperCase();
  const all = node.all ?? false;
  const side = (select: SelectStmt, barrier: Barrier | undefined): Query => {
    if (select.intoClause) {
      throw sqlError(
        'syntax_error',
        'INTO is only allowed on first SELECT of UNION/INTERSECT/EXCEPT',
        { location: locationOf(select.intoClause.rel) },
      );
    }
    return scope.with({ barrier }, () =>
      analyzeSelect(scope.child(), select, { keepUnknown: true }),
    );
  };
  const barrier = operator === 'union' ? undefined : (construct as Barrier);
  const leftBarrier = all ? barrier : undefined;
  const left = side(node.larg!, recursion ? 'its non-recursive term' : leftBarrier);
  recursion?.leftAnalysed(left);
  const right = side(node.rarg!, all || operator === 'except' ? barrier : undefined);
  if (left.targets.length !== right.targets.length) {
    throw sqlError('syntax_error', `each ${construct} query must have the same number of columns`, {
      location: firstLocation(right, 0),
    });
  }
  const columns = left.targets.map(({ name }, i) => {
    const pair = [left, right].map((query) => ({
      ...query.targets[i].expression,
      location: firstLocation(query, i),
    }));
    const type = commonType(cx, pair, construct);
    const converted = pair.map((expression) => coerceToCommon(cx, expression, type, construct));
    if (operator !== 'union' || !all) {
      requireComparable(cx, converted[0], 'equality');
      requireOneCollation(cx.catalog, converted);
    }
    return {
      ...commonColumnOf(
        cx.catalog,
        name,
        converted.map((each) => ({ ...each, type })),
      ),
      typmod: commonTypmod(converted),
    };
  });
  const conform = (query: Query): Query =>
    mapTargets(cx.catalog, query, (expression, i) =>
      coerceToCommon(cx, expression, columns[i].type, construct),
    );
  return {
    kind: 'setOperation',
    id: newSourceId(),
    operator,
    all,
    left: conform(left),
    right: conform(right),
    columns,
  };
}

function operatorOf({ op }: SelectStmt): SetOperationSource['operator'] {
  if (op === 'SETOP_UNION') return 'union';
  return op === 'SETOP_INTERSECT' ? 'intersect' : 'except';
}

function firstLocation(query: Query, column: number): number | undefined {
  const [source] = query.from;
  if (query.bare && source.kind === 'setOperation') return firstLocation(source.left, column);
  return startOf(query.targets[column]?.expression);
}

/**
 * Converts a query's output columns. A query that sorts or compares its rows must do so in the
 * original types, so it is wrapped in another that converts.
 */
function mapTargets(
  catalog: Catalog,
  query: Query,
  convert: (expression: Expression, index: number) => Expression,
): Query {
  const targets = query.targets.map(({ name, expression }, i) => ({
    name,
    expression: convert(expression, i),
  }));
  const isConverted = (i: number): boolean => targets[i].expression !== query.targets[i].expression;
  if (!targets.some((_, i) => isConverted(i))) return query;
  if (!query.bare && !query.distinct && query.orderBy.length === 0) return { ...query, targets };
  const id = newSourceId();
  const outer = columnsOf(catalog, query.targets).map((column, i) => {
    const isLiteral = query.targets[i].expression.kind === 'constant';
    return {
      name: column.name,
      expression: isLiteral ? targets[i].expression : convert(columnOf(id, i, column), i),
    };
  });
  return simpleQuery(outer, [{ kind: 'subquery', id, query, lateral: false, alias: '*SELECT*' }]);
}
