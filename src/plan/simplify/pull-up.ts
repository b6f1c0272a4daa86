import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import {
  sourcesOf,
  type FromItem,
  type Grouping,
  type Query,
  type RowLock,
  type SubquerySource,
  type Target,
} from '../../tree/query.js';
import { findExpression } from '../../tree/walk.js';
import { isPlainSelect, newFiller } from '../blocks.js';
import { columnsRead, isWorthSubstituting, substituteColumns } from '../columns.js';
import { isVolatile } from '../dependence.js';
import { isOn } from '../rules.js';

/** The parts of a statement that pulling up its subqueries changes. */
export interface Flattenable {
  readonly from: readonly FromItem[];
  readonly where?: Expression;
  readonly locks?: readonly RowLock[];
}

/**
 * Merges simple subqueries, and so most views, into the query around them, where their tables join
 * like any others.
 */
export function pullUpSubqueries<T extends Flattenable>(catalog: Catalog, statement: T): T {
  if (!isOn('pullUpSubqueries')) return statement;
  for (let current = statement; ;) {
    const source = current.from
      .flatMap((item) => candidates(item, false))
      .find(([each, optional]) => canPullUp(catalog, current, each, optional))?.[0];
    if (!source) return current;
    current = pullUp(current, source);
  }
}

/** Each subquery, and whether an outer join may replace its row by nulls. */
function candidates(item: FromItem, optional: boolean): [SubquerySource, boolean][] {
  if (item.kind !== 'join') return item.kind === 'subquery' ? [[item, optional]] : [];
  const { type, left, right } = item;
  return [
    ...candidates(left, optional || type === 'right' || type === 'full'),
    ...candidates(right, optional || type === 'left' || type === 'full'),
  ];
}

function canPullUp(
  catalog: Catalog,
  statement: Flattenable,
  { id, query, barrier }: SubquerySource,
  optional: boolean,
): boolean {
  if (
    barrier ||
    !isPlainSelect(query) ||
    query.orderBy.length > 0 ||
    query.from.length === 0 ||
    isVolatile(catalog, query.targets)
  )
    return false;
  // A copy of a subquery would share its ids with the original.
  if (findExpression(query.targets, ({ kind }) => kind === 'subquery')) return false;
  const columns = query.targets.map(({ expression }) => expression);
  if (!isWorthSubstituting(statement, id, columns)) return false;
  // Grouping may be by a column that would no longer be one.
  const mustStayColumns =
    optional ||
    ('grouping' in statement && (statement.grouping as Grouping | undefined)?.sets !== undefined);
  if (!mustStayColumns) return true;
  const read = columnsRead(statement).get(id) ?? new Set();
  const inner = query.from.flatMap(sourcesOf).map((source) => source.id);
  const isOwnColumn = ({ expression }: Target): boolean =>
    expression.kind === 'column' && inner.includes(expression.source);
  return (
    optional &&
    !read.has('all') &&
    query.targets.every((target, i) => !read.has(i) || isOwnColumn(target)) &&
    !('grouping' in statement && statement.grouping)
  );
}

function pullUp<T extends Flattenable>(statement: T, source: SubquerySource): T {
  const { from, where, targets } = source.query;
  let merged = from.reduce((left, right): FromItem => ({
    kind: 'join',
    type: 'inner',
    left,
    right,
  }));
  if (where)
    merged = { kind: 'join', type: 'inner', left: merged, right: newFiller(), condition: where };
  const replace = (item: FromItem): FromItem => {
    if (item === source) return merged;
    if (item.kind !== 'join') return item;
    return { ...item, left: replace(item.left), right: replace(item.right) };
  };
  const locks = statement.locks?.flatMap((lock) =>
    lock.source === source.id ? locksWithin(source.query, lock) : [lock],
  );
  return substituteColumns(
    { ...statement, from: statement.from.map(replace), locks },
    source.id,
    targets.map(({ expression }) => expression),
  );
}

/** FOR UPDATE on a subquery is FOR UPDATE on all that it reads. */
export function locksWithin(query: Query, lock: RowLock): RowLock[] {
  return query.from
    .flatMap(sourcesOf)
    .flatMap(({ kind, id }) =>
      kind === 'relation' || kind === 'subquery' ? [{ ...lock, source: id }] : [],
    );
}
