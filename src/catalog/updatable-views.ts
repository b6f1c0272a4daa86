import type { Query, Target } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { Catalog } from './catalog.js';
import type { Relation, TriggerEvent } from './relations.js';

/** Why a view cannot pass writes on to its table, in PostgreSQL's words; `undefined` if it can. */
export function viewWriteObstacle(catalog: Catalog, query: Query): string | undefined {
  const containing = (what: string): string =>
    `Views containing ${what} are not automatically updatable.`;
  const returning = (what: string): string =>
    `Views that return ${what} are not automatically updatable.`;
  const [source] = query.from;
  if (query.distinct) return containing('DISTINCT');
  if (query.grouping?.keys.length || query.grouping?.sets) return containing('GROUP BY');
  if (query.grouping?.having) return containing('HAVING');
  if (query.bare && source.kind === 'setOperation')
    return containing('UNION, INTERSECT, or EXCEPT');
  if (query.ctes.length > 0) return containing('WITH');
  if (query.limit || query.offset) return containing('LIMIT or OFFSET');
  if (query.grouping) return returning('aggregate functions');
  if (findExpression(query.targets, ({ kind }) => kind === 'window'))
    return returning('window functions');
  if (findExpression(query.targets, (node) => node.kind === 'call' && node.returnsSet === true))
    return returning('set-returning functions');
  const base =
    query.from.length === 1 && source.kind === 'relation'
      ? catalog.get('relation', source.relation)
      : undefined;
  const isWritable = base?.variant === 'table' || base?.variant === 'view';
  if (isWritable && source.kind === 'relation' && source.sample) return containing('TABLESAMPLE');
  return isWritable
    ? undefined
    : 'Views that do not select from a single table or view are not automatically updatable.';
}

/** Why one column of a view cannot be written; `undefined` if it can. */
export function columnWriteObstacle({ expression }: Target): string | undefined {
  if (expression.kind === 'wholeRow')
    return 'View columns that return whole-row references are not updatable.';
  if (expression.kind !== 'column')
    return 'View columns that are not columns of their base relation are not updatable.';
  return expression.index < 0
    ? 'View columns that refer to system columns are not updatable.'
    : undefined;
}

export function hasInsteadTrigger(catalog: Catalog, view: Relation, event: TriggerEvent): boolean {
  return catalog
    .triggersOn(view.oid)
    .some(({ timing, events }) => timing === 'INSTEAD OF' && events.includes(event));
}
