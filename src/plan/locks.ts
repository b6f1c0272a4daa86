import { sqlError } from '../errors/sql-error.js';
import { sourcesOf, type FromItem, type Query } from '../tree/query.js';
import { blockOf, sourcesIn } from './blocks.js';
import { locksWithin } from './simplify/pull-up.js';

/** FOR UPDATE on a subquery moves inside it, where the tables are. */
export function withLocksPushedDown(query: Query): Query {
  if (query.locks.length === 0) return query;
  const push = (item: FromItem): FromItem => {
    if (item.kind === 'join') return { ...item, left: push(item.left), right: push(item.right) };
    if (item.kind !== 'subquery') return item;
    const inner = query.locks
      .filter(({ source }) => source === item.id)
      .flatMap((lock) => locksWithin(item.query, lock));
    return inner.length > 0
      ? { ...item, query: { ...item.query, locks: [...item.query.locks, ...inner] } }
      : item;
  };
  const tables = query.from.flatMap(sourcesOf).filter(({ kind }) => kind === 'relation');
  const locks = query.locks.filter(({ source }) => tables.some(({ id }) => id === source));
  const optional = blockOf(query.from, undefined).members.flatMap((member) =>
    member.role === 'source' ? [] : sourcesIn(member),
  );
  const refused = locks.find(({ source }) => optional.includes(source));
  if (refused)
    throw sqlError(
      'feature_not_supported',
      `FOR ${refused.strength.toUpperCase()} cannot be applied to the nullable side of an outer join`,
    );
  return { ...query, from: query.from.map(push), locks };
}
