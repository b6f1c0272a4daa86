import type { WindowPosition } from '../../../builtins/system/window-functions.js';
import type { SortKey, WindowFrame } from '../../../tree/query.js';
import type { Comparator } from '../../../types/type.js';
import type { Row, Value } from '../../../types/value.js';
import type { ExecutionContext } from '../../context.js';
import type { Invoker } from '../../routines/binding.js';
import { prefetch } from '../prefetch.js';

/** What says which rows are a row's peers, and which are in its frame. */
export interface Framing {
  readonly frame: WindowFrame;
  readonly order: Comparator<Row>;
  /** For RANGE offsets: the order key, and the `in_range` function of the start and of the end. */
  readonly range?: {
    readonly key: SortKey;
    readonly slot: number;
    readonly tests: readonly (Invoker | undefined)[];
  };
}

/** Consecutive rows, from `start` up to but not including `end`. */
export type Run = readonly [start: number, end: number];

/** One partition, with a current row. Frames only ever move forward. */
export class Partition implements WindowPosition {
  position = -1;
  readonly count: number;
  private starts: number[] | undefined = undefined;
  private group = 0;
  private readonly rangeEdges = [0, 0];

  constructor(
    private readonly cx: ExecutionContext,
    private readonly definition: Framing,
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
    for (let i = 1; i <= rows.length; i++) {
      prefetch(rows, i);
      if (i === rows.length || definition.order(rows[i - 1], rows[i]) !== 0) starts.push(i);
    }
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

  /** The current row's frame, before anything is excluded. */
  get frameStart(): number {
    return this.edge(0);
  }

  /** It is before the start if the frame is empty. */
  get frameEnd(): number {
    return this.edge(1);
  }

  /**
   * One run of rows, or with EXCLUDE three: those before what is left out, the current row if it
   * stays, and those after. Any may be empty, and no end of a run ever moves back.
   */
  frame(): readonly Run[] {
    const { position } = this;
    const { exclude } = this.definition.frame;
    const start = this.frameStart;
    const end = Math.max(start, this.frameEnd);
    if (!exclude) return [[start, end]];
    const from = exclude === 'current row' ? position : this.peerStart;
    const to = exclude === 'current row' ? position + 1 : this.peerEnd;
    const staysIn = exclude === 'ties' && position >= start && position < end;
    return [
      [start, clamp(from, start, end)],
      [position, staysIn ? position + 1 : position],
      [clamp(to, start, end), end],
    ];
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
    if (unit === 'rows') return clamp(this.position + shift, 0, this.count);
    return this.groupStarts[clamp(this.peerGroup + shift, 0, this.groupStarts.length - 1)];
  }

  private rangeEdge(which: 0 | 1, preceding: boolean): number {
    const { key, slot, tests } = this.definition.range!;
    const own = this.rows[this.position][slot];
    if (own === null) return which === 0 ? this.peerStart : this.peerEnd;
    // `in_range` tells whether a row is on the inner side of this edge.
    const inRange = tests[which]!;
    const subtracts = preceding !== key.descending;
    const wantsLess = (which === 1) !== key.descending;
    const offset = this.offsets[which];
    let edge = this.rangeEdges[which];
    for (; edge < this.count; edge++) {
      const value = this.rows[edge][slot];
      const isBefore =
        value === null
          ? key.nullsFirst
          : (inRange(this.cx, value, own, offset, subtracts, wantsLess) === true) === (which === 1);
      if (!isBefore) break;
    }
    this.rangeEdges[which] = edge;
    return edge;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}
