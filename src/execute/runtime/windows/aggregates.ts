/*
 * Aggregates over window frames. One whose states can be merged slides along in a few steps a row,
 * however wide its frame. Any other is stepped as PostgreSQL steps it, since the rounding of a
 * float's sum and the effects of a user's function depend on the order of the steps.
 */

import type { WindowFrame } from '../../../tree/query.js';
import type { Row, Value } from '../../../types/value.js';
import type { ExecutionContext } from '../../context.js';
import type { Stepper } from '../../routines/stepper.js';
import { NO_ROWS } from '../rows.js';
import type { WindowComputation } from './compute.js';
import type { Partition } from './partition.js';

type Merge = (earlier: unknown, later: unknown) => unknown;

/**
 * The state of a run of rows whose ends only move forward: a queue made of two stacks. Rows are
 * stepped into `back`. When the oldest of those must leave, each gets the state of itself and all
 * after it, so that leaving is a pop. Nothing is ever taken back, so this serves `min` as it does
 * `sum`, and a NaN or a long fraction leaves no trace once it has gone.
 */
class SlidingRun {
  /** The states from each row up to `middle`, with that of the run's first row last. */
  private readonly front: unknown[] = [];
  /** The state of the rows from `middle` up to `end`. */
  private back: unknown;
  private middle = 0;
  private end = 0;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly stepper: Stepper,
    private readonly merge: Merge,
    private readonly rows: readonly Row[],
  ) {
    this.back = stepper.start();
  }

  /** Gives the new run's state, which is good until the next move. */
  moveTo(start: number, end: number): unknown {
    const { front } = this;
    if (start > this.middle) this.turnOver(start, end);
    while (front.length > this.middle - start) front.pop();
    this.back = this.stepper.stepAll(this.cx, this.back, this.rows, this.end, end);
    this.end = end;
    return front.length === 0 ? this.back : this.merge(front[front.length - 1], this.back);
  }

  private turnOver(start: number, end: number): void {
    const { cx, stepper, rows, front } = this;
    front.length = 0;
    for (let position = end - 1; position >= start; position--) {
      cx.tick();
      const own = stepper.step(cx, stepper.start(), rows[position]);
      front.push(front.length === 0 ? own : this.merge(own, front[front.length - 1]));
    }
    this.back = stepper.start();
    this.middle = end;
    this.end = end;
  }
}

export function slidingAggregate(
  stepper: Stepper,
  merge: Merge,
  { exclude }: WindowFrame,
): WindowComputation {
  return (cx, partition) => {
    const newRun = (): SlidingRun => new SlidingRun(cx, stepper, merge, partition.rows);
    if (exclude) {
      const runs = [newRun(), newRun(), newRun()];
      return () => {
        const states = partition.frame().map(([start, end], i) => runs[i].moveTo(start, end));
        return stepper.finish(cx, merge(merge(states[0], states[1]), states[2]), NO_ROWS);
      };
    }
    const run = newRun();
    let result: Value = null;
    let from = -1;
    let to = -1;
    return () => {
      const start = partition.frameStart;
      const end = Math.max(start, partition.frameEnd);
      if (start !== from || end !== to)
        result = stepper.finish(cx, run.moveTo(start, end), NO_ROWS);
      from = start;
      to = end;
      return result;
    };
  };
}

/**
 * The state carries over from row to row while the frame only grows, or while the aggregate has an
 * inverse to take rows back. Otherwise it starts again, as it does for every row under EXCLUDE.
 * With `isPure`, nobody can tell how often the final function is called.
 */
export function steppedAggregate(
  stepper: Stepper,
  frame: WindowFrame,
  isPure: boolean,
): WindowComputation {
  if (frame.exclude) return (cx, partition) => () => aggregateAfresh(cx, stepper, partition);
  const endsWithPeers = frame.end.offset === undefined;
  return (cx, partition) => {
    const { rows } = partition;
    let state: unknown;
    let result: Value = null;
    // The rows that `state` covers.
    let from = -1;
    let to = -1;
    return () => {
      const start = partition.frameStart;
      const end = Math.max(start, partition.frameEnd);
      const keepsResult = isPure || (endsWithPeers && start <= partition.position);
      if (start === from && end === to && keepsResult) return result;
      let isUsable = start < to;
      for (; isUsable && from < start; from++) {
        state = stepper.inverse?.(cx, state, rows[from]);
        isUsable = state !== undefined;
      }
      state = isUsable
        ? stepper.stepAll(cx, state, rows, to, end)
        : stepper.stepAll(cx, stepper.start(), rows, start, end);
      from = start;
      to = end;
      result = stepper.finish(cx, state, NO_ROWS);
      return result;
    };
  };
}

function aggregateAfresh(cx: ExecutionContext, stepper: Stepper, partition: Partition): Value {
  let state = stepper.start();
  for (const [start, end] of partition.frame())
    state = stepper.stepAll(cx, state, partition.rows, start, end);
  return stepper.finish(cx, state, NO_ROWS);
}
