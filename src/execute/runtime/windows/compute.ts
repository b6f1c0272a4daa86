/*
 * Window functions. The rows are sorted and cut into partitions (`partition.ts`), and each call
 * gives a value for each row in turn. `aggregates.ts` has the calls of aggregates.
 */

import type { WindowFunction } from '../../../builtins/system/window-functions.js';
import { sqlError } from '../../../errors/sql-error.js';
import type { WindowFrame } from '../../../tree/query.js';
import type { Comparator } from '../../../types/type.js';
import type { Int8, Row, Value } from '../../../types/value.js';
import type { ExecutionContext } from '../../context.js';
import type { Ranker } from '../ranks.js';
import { sortRows } from '../sort.js';
import { Partition, type Framing } from './partition.js';

export interface WindowDefinition extends Framing {
  /** The result of the nth function goes in the nth slot of each item. */
  readonly functions: readonly WindowComputation[];
  readonly rankers: readonly Ranker[];
  readonly partitionOrder: Comparator<Row>;
}

/** Called once for each partition. The function that it returns is called for each row in turn. */
export type WindowComputation = (cx: ExecutionContext, partition: Partition) => () => Value;

export function computeWindow(
  cx: ExecutionContext,
  definition: WindowDefinition,
  unsorted: Value[][],
  offsets: readonly (Value | undefined)[],
): Value[][] {
  offsets.forEach((offset, i) =>
    checkOffset(offset, i === 0 ? 'starting' : 'ending', definition.frame),
  );
  const items = sortRows(unsorted, definition.order, definition.rankers);
  for (let start = 0, end; start < items.length; start = end) {
    end = endOfPartition(items, start, definition.partitionOrder);
    const rows = end - start === items.length ? items : items.slice(start, end);
    const partition = new Partition(cx, definition, rows, offsets as readonly Value[]);
    const computations = definition.functions.map((computation) => computation(cx, partition));
    fillIn(cx, partition, rows, computations);
  }
  return items;
}

/** Looks ever further ahead and then bisects, so that it reads few rows of a long partition. */
function endOfPartition(items: readonly Row[], start: number, order: Comparator<Row>): number {
  const isInside = (at: number): boolean =>
    at < items.length && order(items[start], items[at]) === 0;
  let inside = start;
  let outside = start + 1;
  while (isInside(outside)) {
    inside = outside;
    outside += outside - start;
  }
  while (outside - inside > 1) {
    const middle = (inside + outside) >>> 1;
    if (isInside(middle)) inside = middle;
    else outside = middle;
  }
  return outside;
}

function fillIn(
  cx: ExecutionContext,
  partition: Partition,
  rows: readonly Value[][],
  computations: readonly (() => Value)[],
): void {
  for (let position = 0; position < rows.length; position++) {
    cx.tick();
    partition.position = position;
    for (let i = 0; i < computations.length; i++) rows[position][i] = computations[i]();
  }
}

function checkOffset(offset: Value | undefined, which: string, { unit }: WindowFrame): void {
  if (offset === null)
    throw sqlError('null_value_not_allowed', `frame ${which} offset must not be null`);
  if (unit !== 'range' && (offset as Int8) < 0)
    throw sqlError(
      'invalid_preceding_or_following_size',
      `frame ${which} offset must not be negative`,
    );
}

export function windowFunction(run: WindowFunction, slots: readonly number[]): WindowComputation {
  return (_, partition) => {
    const argument = (index: number, row = partition.position): Value =>
      index < slots.length ? partition.rows[row][slots[index]] : null;
    return () => run(partition, argument, slots.length);
  };
}
