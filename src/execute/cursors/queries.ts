import { containsSetCall } from '../../analyze/properties.js';
import type { FromItem, Query, Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { Executable, RowStream } from '../executable.js';
import type { CursorDefinition } from './cursor.js';

/** Whether a statement writes, itself or in a WITH query. */
export function hasEffects(statement: Statement): boolean {
  return statement.kind !== 'select' || statement.ctes.some((cte) => hasEffects(cte.statement));
}

/**
 * The statement must be one that returns rows. `scroll` is `undefined` if neither SCROLL nor NO
 * SCROLL was written.
 */
export function defineCursor(
  { columns, rewritten, trackedSources }: Executable,
  text: string,
  scroll: boolean | undefined,
): CursorDefinition {
  const scrollable = scroll ?? scrollsByDefault(rewritten);
  const table = scrollable ? trackedSources.at(0)?.relation : undefined;
  return {
    columns: columns!,
    statement: text,
    scrollable,
    hasEffects: hasEffects(rewritten),
    table,
  };
}

const reversible = new WeakMap<Query, boolean>();

/**
 * With neither SCROLL nor NO SCROLL, PostgreSQL allows going back if the plan can do so at no cost.
 */
function scrollsByDefault(statement: Statement): boolean {
  if (statement.kind !== 'select' || statement.locks.length > 0) return false;
  let scrolls = reversible.get(statement);
  if (scrolls === undefined) {
    scrolls = runsBackward(statement);
    reversible.set(statement, scrolls);
  }
  return scrolls;
}

function runsBackward(query: Query): boolean {
  if (query.distinct) return false;
  if (query.orderBy.length > 0) return query.from.length > 0 || containsSetCall(query.targets);
  if (query.grouping || query.windows.length > 0 || containsSetCall(query.targets)) return false;
  return query.from.length === 1 && scansBackward(query.from[0]);
}

function scansBackward(item: FromItem): boolean {
  if (item.kind === 'subquery') return runsBackward(item.query);
  if (item.kind === 'values') return item.rows.length > 1;
  if (item.kind !== 'setOperation') return item.kind !== 'join';
  return (
    item.operator === 'union' && item.all && runsBackward(item.left) && runsBackward(item.right)
  );
}

/** A stream for a statement that runs all at once, when its first row is asked for. */
export function streamOf(run: () => readonly Row[]): RowStream {
  let rows: readonly Row[] | undefined;
  let position = 0;
  const read = (count: number, into: Row[]): void => {
    rows ??= run();
    for (let left = count; left > 0 && position < rows.length; left--) into.push(rows[position++]);
  };
  return { read, close: () => undefined, currentPosition: () => undefined };
}
