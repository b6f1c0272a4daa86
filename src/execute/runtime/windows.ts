import type { WindowFunction, WindowPosition } from '../../builtins/system/window-functions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { SortKey, WindowFrame } from '../../tree/query.js';
import type { Comparator } from '../../types/type.js';
import type { Int8, Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Stepper } from '../routines/aggregates.js';
import type { Invoker } from '../routines/binding.js';
import type { Ranker } from './ranks.js';
import { NO_ROWS } from './rows.js';
import { sortRows } from './sort.js';

export interface WindowDefinition {
  readonly frame: WindowFrame;
  /** The result of the nth function goes in the nth slot of each item. */
  readonly functions: readonly WindowComputation[];
  readonly order: Comparator<Row>;
  readonly rankers: readonly Ranker[];
  readonly partitionOrder: Comparator<Row>;
  /** For RANGE offsets: the order key, and the `in_range` function of the start and of the end. */
  readonly range?: {
    readonly key: SortKey;
    readonly slot: number;
    readonly tests: readonly (Invoker | undefined)[];
  };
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
  for (let start = 0, end = 0; start < items.length; start = end) {
    while (end < items.length && definition.partitionOrder(items[start], items[end]) === 0) end++;
    const partition = new Partition(
      cx,
      definition,
      items.slice(start, end),
      offsets as readonly Value[],
    );
    const computations = definition.functions.map((computation) => computation(cx, partition));
    for (let row = start; row < end; row++) {
      cx.tick();
      partition.position++;
      for (let i = 0; i < computations.length; i++) items[row][i] = computations[i]();
    }
  }
  return items;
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

/** One partition, with a current row. Frames only ever move forward. */
export class Partition implements WindowPosition {
  position = -1;
  readonly count: number;
  private starts: number[] | undefined = undefined;
  private group = 0;
  private readonly rangeEdges = [0, 0];

  constructor(
    private readonly cx: ExecutionContext,
    private readonly definition: WindowDefinition,
    readonly rows: readonly Row[],
    private readonly offsets: readonly Value[],
  ) {
    this.count = rows.length;
  }

  /** Where each group of peers starts, and then the row count. Many functions never ask. */
  private get groupStarts(): readonly number[] {
    if (this.starts) return this.starts;
    const { rows, definition } = this;
    const starts = [0];
    for (let i = 1; i <= rows.length; i++)
      if (i === rows.length || definition.order(rows[i - 1], rows[i]) !== 0) starts.push(i);
    this.starts = starts;
    return starts;
  }

  get peerGroup(): number {
    const { groupStarts } = this;
    while (groupStarts[this.group + 1] <= this.position) this.group++;
    return this.group;
  }

  get peerStart(): number {
    return this.groupStarts[this.peerGroup];
  }

  get peerEnd(): number {
    return this.groupStarts[this.peerGroup + 1];
  }

  /**
   * The current row's frame, as half-open ranges of rows. There is one range unless EXCLUDE splits
   * it.
   */
  frame(): (readonly [number, number])[] {
    const { exclude } = this.definition.frame;
    const start = this.edge(0);
    const end = Math.max(start, this.edge(1));
    if (!exclude) return [[start, end]];
    const from = exclude === 'current row' ? this.position : this.peerStart;
    const to = exclude === 'current row' ? this.position + 1 : this.peerEnd;
    const own = exclude === 'ties' && this.position >= start && this.position < end ? 1 : 0;
    const runs = [
      [start, Math.min(from, end)],
      [this.position, this.position + own],
      [Math.max(to, start), end],
    ] as const;
    return runs.filter(([first, last]) => first < last);
  }

  /** The frame's first row for 0, and the row after its last for 1. */
  private edge(which: 0 | 1): number {
    const { unit, start, end } = this.definition.frame;
    const { side } = which === 0 ? start : end;
    if (side === 'unbounded preceding') return 0;
    if (side === 'unbounded following') return this.count;
    if (side !== 'current row' && unit === 'range')
      return this.rangeEdge(which, side === 'preceding');
    const distance = side === 'current row' ? 0 : Number(this.offsets[which]);
    const shift = side === 'preceding' ? which - distance : which + distance;
    if (unit === 'rows') return clamp(this.position + shift, this.count);
    return this.groupStarts[clamp(this.peerGroup + shift, this.groupStarts.length - 1)];
  }

  private rangeEdge(which: 0 | 1, preceding: boolean): number {
    const { key, slot, tests } = this.definition.range!;
    const own = this.rows[this.position][slot];
    if (own === null) return which === 0 ? this.peerStart : this.peerEnd;
    // `in_range` tells whether a row is on the inner side of this edge.
    const inRange = tests[which]!;
    const subtracts = preceding !== key.descending;
    const wantsLess = (which === 1) !== key.descending;
    const isInside = (value: Value): boolean =>
      inRange(this.cx, value, own, this.offsets[which], subtracts, wantsLess) === true;
    const isBefore = (value: Value): boolean =>
      value === null ? key.nullsFirst : isInside(value) === (which === 1);
    while (this.rangeEdges[which] < this.count && isBefore(this.rows[this.rangeEdges[which]][slot]))
      this.rangeEdges[which]++;
    return this.rangeEdges[which];
  }
}

function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}

export function windowFunction(run: WindowFunction, slots: readonly number[]): WindowComputation {
  return (_, partition) => {
    const argument = (index: number, row = partition.position): Value =>
      index < slots.length ? partition.rows[row][slots[index]] : null;
    return () => run(partition, argument, slots.length);
  };
}

/**
 * An aggregate over each row's frame. Its state carries over from row to row while the frame only
 * grows, or while the aggregate has an inverse to take rows back. Otherwise it starts again.
 */
export function windowAggregate(
  stepper: Stepper,
  slots: readonly number[],
  filterSlot: number | undefined,
): WindowComputation {
  return (cx, partition) => {
    let state: unknown;
    let result: Value = null;
    // The rows that `state` covers. `from` is -1 if those are not one range.
    let from = -1;
    let to = -1;
    const apply = (step: Stepper['step'], position: number): unknown => {
      const row = partition.rows[position];
      if (filterSlot !== undefined && !row[filterSlot]) return state;
      const args = slots.map((slot) => row[slot]);
      return step(cx, state, args);
    };
    const takeIn = (first: number, last: number): void => {
      cx.fuel -= last - first;
      for (let position = first; position < last; position++) state = apply(stepper.step, position);
    };
    return () => {
      const runs = partition.frame();
      const start = runs.length === 1 ? runs[0][0] : -1;
      const end = runs.length === 1 ? runs[0][1] : -2;
      if (start === from && end === to) return result;
      let isUsable = from >= 0 && start >= from && start < to && end >= to;
      for (; isUsable && from < start; from++) {
        state = stepper.inverse && apply(stepper.inverse, from);
        isUsable = state !== undefined;
      }
      if (isUsable) takeIn(to, end);
      else {
        state = stepper.start();
        for (const [first, last] of runs) takeIn(first, last);
      }
      from = start;
      to = Math.max(end, -1);
      result = stepper.finish(cx, state, NO_ROWS);
      return result;
    };
  };
}
