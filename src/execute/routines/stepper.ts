import type { Accumulator } from '../../catalog/native.js';
import type { Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

/** Feeds an accumulator from stored rows, for callers that are not generated code. */
export class Stepper {
  /** Takes back a row. Returns `undefined` if it cannot. */
  readonly inverse: ((cx: ExecutionContext, state: unknown, row: Row) => unknown) | undefined;

  constructor(
    private readonly accumulator: Accumulator,
    /** Whether a row is skipped if any of its arguments is null. */
    private readonly strict: boolean,
    /** Where the arguments are in a row. */
    private readonly slots: readonly number[],
    /** Where the result of FILTER is. */
    private readonly filterSlot?: number,
  ) {
    const { inverse } = accumulator;
    this.inverse =
      inverse &&
      ((cx, state, row) => (this.skips(row) ? state : inverse(state, ...this.passed(cx, row))));
  }

  start(): unknown {
    return this.accumulator.start();
  }

  step(cx: ExecutionContext, state: unknown, row: Row): unknown {
    if (this.skips(row)) return state;
    const { accumulator, slots } = this;
    if (accumulator.contextual || slots.length > 2)
      return accumulator.step(state, ...this.passed(cx, row));
    if (slots.length === 0) return accumulator.step(state);
    const first = row[slots[0]] as never;
    return slots.length === 1
      ? accumulator.step(state, first)
      : accumulator.step(state, first, row[slots[1]] as never);
  }

  stepAll(
    cx: ExecutionContext,
    state: unknown,
    rows: readonly Row[],
    start: number,
    end: number,
  ): unknown {
    cx.fuel -= end - start;
    for (let position = start; position < end; position++)
      state = this.step(cx, state, rows[position]);
    return state;
  }

  finish(cx: ExecutionContext, state: unknown, direct: Row): Value {
    const { accumulator } = this;
    if (accumulator.contextual) return accumulator.finish(state, ...([cx, ...direct] as never[]));
    return direct.length === 0
      ? accumulator.finish(state)
      : accumulator.finish(state, ...(direct as never[]));
  }

  private skips(row: Row): boolean {
    const { slots, filterSlot } = this;
    if (filterSlot !== undefined && !row[filterSlot]) return true;
    if (this.strict) for (let i = 0; i < slots.length; i++) if (row[slots[i]] === null) return true;
    return false;
  }

  private passed(cx: ExecutionContext, row: Row): never[] {
    const args: unknown[] = this.accumulator.contextual ? [cx] : [];
    for (let i = 0; i < this.slots.length; i++) args.push(row[this.slots[i]]);
    return args as never[];
  }
}
