/**
 * SELECT, VALUES and set operations. `analyzeBody` takes a SELECT's clauses in PostgreSQL's order,
 * which decides which of several errors is reported, and hands each to a file of this folder.
 */
import { sqlError, SqlError } from '../../errors/sql-error.js';
import {
  itemsOf,
  locationOf,
  nodesAs,
  type LockingClause,
  type Node,
  type SelectStmt,
} from '../../syntax/nodes.js';
import { simpleQuery } from '../../tree/build.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import {
  newSourceId,
  sourcesOf,
  type Query,
  type Source,
  type Target,
  type ValuesSource,
} from '../../tree/query.js';
import { unify } from '../common-type.js';
import { analyzeList } from '../expressions/constructors.js';
import { analyzeCondition } from '../expressions/expression.js';
import { commonColumnOf, requireOneCollation, startOf } from '../properties.js';
import { derivedItem } from '../scope-items.js';
import type { Scope } from '../scope.js';
import { analyzeFrom } from './from.js';
import { checkGrouping } from './grouping-rules.js';
import { analyzeGroupBy } from './grouping.js';
import { analyzeLocks, lockClauseName } from './locking.js';
import { analyzeDistinct, analyzeLimits, analyzeOrderBy } from './ordering.js';
import { analyzeSetOperation, type RecursionHooks } from './set-operations.js';
import { analyzeTargets, resolveTargets } from './targets.js';
import { analyzeWindows } from './windows.js';
import { analyzeWith } from './with.js';

export interface SelectOptions {
  readonly keepUnknown?: boolean;
  readonly recursion?: RecursionHooks;
}

/** `scope` must be a new, empty scope for this query. */
export function analyzeSelect(scope: Scope, node: SelectStmt, options: SelectOptions = {}): Query {
  if (node.intoClause) {
    throw sqlError('syntax_error', 'SELECT ... INTO is not allowed here', {
      location: locationOf(node.intoClause.rel),
    });
  }
  const ctes = analyzeWith(scope, node.withClause);
  if (!node.larg && !node.valuesLists) return { ...analyzeBody(scope, node, options), ctes };
  const [lock] = nodesAs(node.lockingClause, 'LockingClause');
  // A query that turns out to be recursive refuses the lock with another message, so wait and see.
  if (lock && !options.recursion) throw lockRefusal(lock, node);
  if (node.valuesLists)
    return { ...bareQuery(scope, node, ...analyzeValues(scope, node.valuesLists)), ctes };
  const source = analyzeSetOperation(scope, node, options.recursion);
  if (lock) throw lockRefusal(lock, node);
  return { ...bareQuery(scope, node, source, source.columns), ctes };
}

function lockRefusal(lock: LockingClause, { larg }: SelectStmt): SqlError {
  const refusal = larg
    ? 'is not allowed with UNION/INTERSECT/EXCEPT'
    : 'cannot be applied to VALUES';
  return sqlError('feature_not_supported', `${lockClauseName(lock)} ${refusal}`);
}

function analyzeBody(scope: Scope, node: SelectStmt, { keepUnknown }: SelectOptions): Query {
  scope.windowDefinitions.push(...nodesAs(node.windowClause, 'WindowDef'));
  const from = analyzeFrom(scope, node.fromClause);
  let targets = analyzeTargets(scope, 'select list', node.targetList);
  const where = analyzeCondition(scope, 'WHERE', node.whereClause);
  const having = analyzeCondition(scope, 'HAVING', node.havingClause);
  const orderBy = analyzeOrderBy(scope, node.sortClause, targets);
  const groupBy =
    node.groupClause &&
    analyzeGroupBy(scope, node.groupClause, !!node.groupDistinct, targets, orderBy);
  const distinct = analyzeDistinct(scope, node.distinctClause, targets, orderBy);
  const limits = analyzeLimits(scope, node);
  const windows = analyzeWindows(scope);
  if (!keepUnknown) targets = resolveTargets(scope, targets);
  const grouping =
    groupBy || having || scope.firstAggregate ? { keys: [], ...groupBy, having } : undefined;
  const query: Query = {
    kind: 'select',
    id: scope.id,
    ctes: [],
    from,
    where,
    grouping,
    windows,
    targets,
    distinct,
    orderBy,
    ...limits,
    locks: [],
  };
  const locks = analyzeLocks(scope, node.lockingClause, query);
  if (grouping) checkGrouping(scope, grouping, [targets, orderBy, distinct, windows, having]);
  if (
    scope.firstAggregate &&
    from.flatMap(sourcesOf).some((source) => source.kind === 'cte' && source.recursive)
  ) {
    throw sqlError(
      'invalid_recursion',
      "aggregate functions are not allowed in a recursive query's recursive term",
      { location: scope.firstAggregate.location },
    );
  }
  return locks.length > 0 ? { ...query, locks } : query;
}

export function analyzeValueRows(
  scope: Scope,
  lists: readonly Node[],
  allowDefault = false,
): Expression[][] {
  const rows = scope.with({ clause: 'VALUES' }, () =>
    lists.map((list) => analyzeList(scope, itemsOf(list), allowDefault)),
  );
  const ragged = rows.find((row) => row.length !== rows[0].length);
  if (ragged)
    throw sqlError('syntax_error', 'VALUES lists must all be the same length', {
      location: startOf(ragged[0]),
    });
  return rows;
}

function analyzeValues(scope: Scope, lists: readonly Node[]): [ValuesSource, ColumnType[]] {
  const rows = analyzeValueRows(scope, lists);
  const columns = rows[0].map((_, index) => {
    const { args, typmod } = unify(
      scope.cx,
      rows.map((row) => row[index]),
      'VALUES',
    );
    for (let i = 0; i < rows.length; i++) rows[i][index] = args[i];
    requireOneCollation(scope.cx.catalog, args);
    return { ...commonColumnOf(scope.cx.catalog, `column${index + 1}`, args), typmod };
  });
  return [{ kind: 'values', id: newSourceId(), rows }, columns];
}

/** VALUES or a set operation, with its ORDER BY and LIMIT. */
function bareQuery(
  scope: Scope,
  node: SelectStmt,
  source: Source,
  columns: readonly ColumnType[],
): Query {
  const item = derivedItem(source, source.kind === 'values' ? '*VALUES*' : '*SELECT*', columns);
  const targets: Target[] = [...item.columns];
  const visible = [{ ...scope.add(item), byName: source.kind === 'values' }];
  const orderBy = scope.with({ visible }, () => analyzeOrderBy(scope, node.sortClause, targets));
  const computed =
    source.kind === 'setOperation' &&
    orderBy.find((key) => !targets.some(({ expression }) => expression === key.expression));
  if (computed) {
    throw sqlError('feature_not_supported', 'invalid UNION/INTERSECT/EXCEPT ORDER BY clause', {
      detail: 'Only result column names can be used, not expressions or functions.',
      hint: 'Add the expression/function to every SELECT, or move the UNION into a FROM clause.',
      location: startOf(computed.expression),
    });
  }
  return {
    ...simpleQuery(targets, [source]),
    id: scope.id,
    bare: true,
    orderBy,
    ...analyzeLimits(scope, node),
  };
}
