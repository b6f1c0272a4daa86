import type { Expression } from '../../tree/expression.js';
import type { Planner } from '../planner.js';
import { comparisonsIn } from './comparisons.js';
import { equalShare } from './statistics.js';

export const SELECTIVITY = { equality: 0.01, other: 0.33 } as const;

/**
 * The share of rows that meet all the conditions. `planner.tables` tells which of the columns that
 * they mention are those of tables.
 */
export function selectivityOf({ cx }: Planner, conditions: readonly Expression[]): number {
  const isEquality = (condition: Expression): boolean =>
    comparisonsIn(cx.catalog, condition)[0]?.operator === '=';
  return conditions.reduce(
    (share, condition) =>
      share * (isEquality(condition) ? SELECTIVITY.equality : SELECTIVITY.other),
    1,
  );
}

/** About how many different values an expression has over its whole table, if that can be told. */
export function distinctValuesOf(planner: Planner, expression: Expression): number | undefined {
  const { cx, tables } = planner;
  if (expression.kind !== 'column') return undefined;
  const table = tables.get(expression.source);
  if (table?.variant !== 'table' || table.partitionKey) return undefined;
  const heap = cx.transaction.store.heap(table);
  const share = equalShare(heap, expression.index, cx.catalog.type(expression.type));
  return share && 1 / share;
}
