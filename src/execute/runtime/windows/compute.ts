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
import { prefetch } from '../prefetch.js';
import type { Ranker } from '../ranks.js';
import { NO_ROWS } from '../rows.js';
import { sortRows } from '../sort.js';
import { Partition, type Framing } from './partition.js';

export interface WindowDefinition extends Framing {
  readonly functions: readonly WindowComputation[];
  readonly rankers: readonly Ranker[];
  readonly partitionOrder: Comparator<Row>;
}

/** Called once for each partition. The function that it returns is called for each row in turn. */
export type WindowComputation = (cx: ExecutionContext, partition: Partition) => () => Value;

/**
 * Goes through the sorted rows. Results are computed as they are read, so they are never stored,
 * and a LIMIT spares the work for the rest.
 */
export class WindowScan {
  /** One for each function. Each must be called once for every row. */
  computations: readonly (() => Value)[] = NO_ROWS;
  private readonly items: readonly Row[];
  private partition: Partition | undefined = undefined;
  private partitionEnd = 0;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly definition: WindowDefinition,
    unsorted: Row[],
    private readonly offsets: readonly (Value | undefined)[],
  ) {
    checkOffset(offsets[0], 'starting', definition.frame);
    checkOffset(offsets[1], 'ending', definition.frame);
    this.items = sortRows(unsorted, definition.order, definition.rankers);
  }

  next(): Row | undefined {
    let { partition } = this;
    if (partition === undefined || partition.position === partition.count - 1)
      partition = this.nextPartition();
    if (partition === undefined) return undefined;
    partition.position++;
    prefetch(this.items, this.partitionEnd - partition.count + partition.position);
    return partition.rows[partition.position];
  }

  private nextPartition(): Partition | undefined {
    const { cx, definition, items, partitionEnd: start } = this;
    if (start === items.length) return undefined;
    const end = endOfPartition(items, start, definition.partitionOrder);
    const rows = end - start === items.length ? items : items.slice(start, end);
    const partition = new Partition(cx, definition, rows, this.offsets as readonly Value[]);
    this.computations = definition.functions.map((computation) => computation(cx, partition));
    this.partition = partition;
    this.partitionEnd = end;
    return partition;
  }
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
