import { sqlError } from '../../errors/sql-error.js';
import {
  locationOf,
  nodeAs,
  nodesAs,
  stringOf,
  type Node,
  type SelectStmt,
} from '../../syntax/nodes.js';
import { withoutImplicitCasts } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Query, SortKey, Target } from '../../tree/query.js';
import { findExpression, sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { coerceArgument, resolveUnknown } from '../coerce.js';
import { findColumn } from '../expressions/columns.js';
import { analyzeIn } from '../expressions/expression.js';
import { requireComparable } from '../operators.js';
import { requireOneCollation, startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { sortKeyOf } from '../sort-keys.js';

type OutputClause = 'ORDER BY' | 'GROUP BY' | 'DISTINCT ON';

/**
 * An item of ORDER BY, GROUP BY or DISTINCT ON: an output column by its name or number, or else any
 * expression. An untyped literal that is chosen from `targets` becomes text there too.
 */
export function analyzeOutputReference(
  scope: Scope,
  clause: OutputClause,
  node: Node,
  targets: Target[],
): Expression {
  let position = outputPosition(scope, clause, node, targets);
  if (position === undefined) {
    const expression = analyzeIn(scope, clause, node);
    requireOneCollation(scope.cx.catalog, [expression]);
    position = targets.findIndex((target) =>
      sameTree(withoutImplicitCasts(target.expression), expression),
    );
    if (position < 0) return resolveUnknown(scope.cx, expression);
  }
  const expression = resolveUnknown(scope.cx, targets[position].expression);
  targets[position] = { ...targets[position], expression };
  requireOneCollation(scope.cx.catalog, [expression]);
  if (clause === 'GROUP BY') refuseInGroupBy(scope, expression);
  return expression;
}

function outputPosition(
  scope: Scope,
  clause: OutputClause,
  node: Node,
  targets: readonly Target[],
): number | undefined {
  const literal = nodeAs(node, 'A_Const');
  if (literal) {
    const location = locationOf(literal);
    if (!literal.ival)
      throw sqlError('syntax_error', `non-integer constant in ${clause}`, { location });
    const number = literal.ival.ival ?? 0;
    if (number < 1 || number > targets.length)
      throw sqlError(
        'invalid_column_reference',
        `${clause} position ${number} is not in select list`,
        { location },
      );
    return number - 1;
  }
  const reference = nodeAs(node, 'ColumnRef');
  if (reference?.fields.length !== 1) return undefined;
  const name = stringOf(reference.fields[0]);
  const location = locationOf(reference);
  if (clause === 'GROUP BY' && findColumn(scope, name, location, true)) return undefined;
  const named = targets.filter((target) => target.name === name);
  if (named.some(({ expression }) => !sameTree(expression, named[0].expression))) {
    throw sqlError('ambiguous_column', `${clause} "${name}" is ambiguous`, { location });
  }
  return named.length > 0 ? targets.indexOf(named[0]) : undefined;
}

function refuseInGroupBy(scope: Scope, expression: Expression): void {
  const aggregate = findExpression(
    expression,
    (node) => (node.kind === 'aggregate' || node.kind === 'grouping') && node.query === scope.id,
    true,
  );
  if (aggregate)
    throw sqlError('grouping_error', 'aggregate functions are not allowed in GROUP BY', {
      location: aggregate.location,
    });
  const window = findExpression(expression, (node) => node.kind === 'window');
  if (window)
    throw sqlError('windowing_error', 'window functions are not allowed in GROUP BY', {
      location: window.location,
    });
}

export function analyzeOrderBy(
  scope: Scope,
  nodes: readonly Node[] | undefined,
  targets: Target[],
): SortKey[] {
  return nodesAs(nodes, 'SortBy').map((key) =>
    sortKeyOf(scope.cx, analyzeOutputReference(scope, 'ORDER BY', key.node, targets), key),
  );
}

export function analyzeDistinct(
  scope: Scope,
  nodes: readonly Node[] | undefined,
  targets: Target[],
  orderBy: readonly SortKey[],
): Query['distinct'] {
  if (!nodes) return undefined;
  const { cx } = scope;
  // The parser writes a plain DISTINCT as a list of one empty node.
  if (Object.keys(nodes[0]).length === 0) {
    const extra = orderBy.find(
      (key) => !targets.some(({ expression }) => expression === key.expression),
    );
    if (extra) {
      throw sqlError(
        'invalid_column_reference',
        'for SELECT DISTINCT, ORDER BY expressions must appear in select list',
        { location: startOf(extra.expression) },
      );
    }
    targets.forEach((target, i) => {
      targets[i] = { ...target, expression: resolveUnknown(cx, target.expression) };
      requireComparable(cx, targets[i].expression, 'equality');
      requireOneCollation(cx.catalog, [targets[i].expression]);
    });
    return true;
  }
  const keys = nodes.map((node) => analyzeOutputReference(scope, 'DISTINCT ON', node, targets));
  const firstOther = orderBy.findIndex(
    ({ expression }) => !keys.some((key) => sameTree(key, expression)),
  );
  const leading = firstOther < 0 ? undefined : orderBy.slice(0, firstOther);
  const stray = leading
    ? keys.findIndex((key) => !leading.some(({ expression }) => sameTree(key, expression)))
    : -1;
  if (stray >= 0) {
    const location =
      locationOf(nodeAs(nodes[stray], 'ColumnRef') ?? nodeAs(nodes[stray], 'A_Const')) ??
      startOf(keys[stray]);
    throw sqlError(
      'invalid_column_reference',
      'SELECT DISTINCT ON expressions must match initial ORDER BY expressions',
      { location },
    );
  }
  for (const key of keys) requireComparable(cx, key, 'equality');
  return keys;
}

/**
 * An expression that is evaluated once for the whole query, and so may not read the query's rows.
 */
export function analyzeRowFree(
  scope: Scope,
  clause: 'LIMIT' | 'OFFSET' | 'ROWS' | 'GROUPS' | 'RANGE',
  node: Node,
  typeFor: (written: Expression) => Oid,
): Expression {
  const written = analyzeIn(scope, clause, node);
  const expression = coerceArgument(scope.cx, written, typeFor(written), clause);
  const column = findExpression(
    expression,
    (each) => (each.kind === 'column' || each.kind === 'wholeRow') && scope.owns(each.source),
    true,
  );
  if (column)
    throw sqlError('invalid_column_reference', `argument of ${clause} must not contain variables`, {
      location: column.location,
    });
  return expression;
}

export function analyzeLimits(
  scope: Scope,
  node: SelectStmt,
): Pick<Query, 'offset' | 'limit' | 'withTies'> {
  const withTies = node.limitOption === 'LIMIT_OPTION_WITH_TIES' || undefined;
  const offset =
    node.limitOffset && analyzeRowFree(scope, 'OFFSET', node.limitOffset, () => TYPE.int8);
  const limit = node.limitCount && analyzeRowFree(scope, 'LIMIT', node.limitCount, () => TYPE.int8);
  if (withTies && nodeAs(node.limitCount, 'A_Const')?.isnull) {
    throw sqlError(
      'invalid_row_count_in_limit_clause',
      'row count cannot be null in FETCH FIRST ... WITH TIES clause',
    );
  }
  return { offset, limit, withTies };
}
