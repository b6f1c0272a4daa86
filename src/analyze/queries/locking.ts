import { sqlError } from '../../errors/sql-error.js';
import { locationOf, nodesAs, type LockingClause, type Node } from '../../syntax/nodes.js';
import { sourcesOf, type Query, type RowLock, type RowLockStrength } from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { containsSetCall } from '../properties.js';
import type { Scope, ScopeItem } from '../scope.js';

const STRENGTHS: Readonly<Record<string, RowLockStrength>> = {
  LCS_FORKEYSHARE: 'key share',
  LCS_FORSHARE: 'share',
  LCS_FORNOKEYUPDATE: 'no key update',
  LCS_FORUPDATE: 'update',
};

const UNLOCKABLE: Readonly<Record<string, string>> = {
  function: 'a function',
  values: 'VALUES',
  cte: 'a WITH query',
  transition: 'a named tuplestore',
};

export function lockClauseName(clause: LockingClause): string {
  return `FOR ${STRENGTHS[clause.strength].toUpperCase()}`;
}

/** The clause, if any, that keeps a query's rows from being lockable rows of tables. */
function obstacleIn(query: Query): string | undefined {
  if (query.bare && query.from[0].kind === 'setOperation') return 'UNION/INTERSECT/EXCEPT';
  if (query.distinct) return 'DISTINCT clause';
  const { grouping } = query;
  if (grouping) {
    if (grouping.keys.length > 0 || grouping.sets) return 'GROUP BY clause';
    return grouping.having ? 'HAVING clause' : 'aggregate functions';
  }
  if (findExpression(query.targets, (node) => node.kind === 'window')) return 'window functions';
  return containsSetCall(query.targets) ? 'set-returning functions in the target list' : undefined;
}

function requireLockable(query: Query, name: string, withSubqueries: boolean): void {
  const obstacle = obstacleIn(query);
  if (obstacle) throw sqlError('feature_not_supported', `${name} is not allowed with ${obstacle}`);
  if (!withSubqueries) return;
  for (const source of query.from.flatMap(sourcesOf))
    if (source.kind === 'subquery') requireLockable(source.query, name, true);
}

export function analyzeLocks(
  scope: Scope,
  nodes: readonly Node[] | undefined,
  query: Query,
): RowLock[] {
  return nodesAs(nodes, 'LockingClause').flatMap((clause) => {
    const name = lockClauseName(clause);
    requireLockable(query, name, false);
    const items = clause.lockedRels ? namedItems(scope, clause) : scope.items;
    const wait = waitPolicyOf(clause);
    return items.flatMap(({ source }): RowLock[] => {
      if (source?.kind === 'subquery') requireLockable(source.query, name, true);
      else if (source?.kind !== 'relation') return [];
      return [{ source: source.id, strength: STRENGTHS[clause.strength], wait }];
    });
  });
}

function waitPolicyOf({ waitPolicy }: LockingClause): RowLock['wait'] {
  if (waitPolicy === 'LockWaitError') return 'nowait';
  return waitPolicy === 'LockWaitSkip' ? 'skip locked' : 'wait';
}

function namedItems(scope: Scope, clause: LockingClause): ScopeItem[] {
  const name = lockClauseName(clause);
  return nodesAs(clause.lockedRels, 'RangeVar').map((table) => {
    const location = locationOf(table);
    if (table.schemaname)
      throw sqlError('syntax_error', `${name} must specify unqualified relation names`, {
        location,
      });
    const item =
      scope.visible.find(({ item, byName }) => byName && item.name === table.relname)?.item ??
      scope.items.find((each) => each.source && each.name === table.relname);
    if (!item)
      throw sqlError(
        'undefined_table',
        `relation "${table.relname}" in ${name} clause not found in FROM clause`,
        { location },
      );
    const noun = item.source ? UNLOCKABLE[item.source.kind] : 'a join';
    if (noun)
      throw sqlError('feature_not_supported', `${name} cannot be applied to ${noun}`, { location });
    return item;
  });
}
