import type { Snapshot, Stamp } from '../storage/snapshot.js';
import type { Row } from '../types/value.js';
import type { ExecutionContext, RelationsInUse } from './context.js';
import type { RowSink } from './executable.js';
import type { Runner } from './statement-code.js';
import type { WriteScope } from './writes/scope.js';

/** Work that is ready, and must be run at once. */
export interface Started<Result> {
  run(): Result;
}

/** Makes the result of a statement that has ended, given its number of rows. */
export interface Ending<Result> {
  end(count: number): Result;
}

export const ROW_COUNT: Ending<number> = { end: (count) => count };

/**
 * A statement that has its locks and its snapshot. Starting it is apart from running it for the sake
 * of recursion, whose depth JavaScript's stack limits: the functions that prepare a statement have
 * returned by the time it calls a routine, and only the small frame of `run` is left.
 */
export class Execution<Result> implements Started<Result> {
  private count = 0;
  private readonly floor: Stamp;
  private readonly outerSnapshot: Snapshot;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly runner: Runner,
    private readonly parameters: Row,
    private readonly writes: WriteScope | undefined,
    private readonly sink: RowSink | undefined,
    private readonly ending: Ending<Result>,
    snapshot: Snapshot,
    relations: RelationsInUse,
  ) {
    this.floor = cx.transaction.pin(snapshot);
    this.outerSnapshot = cx.snapshot;
    cx.snapshot = snapshot;
    cx.activeRelations.push(relations);
  }

  run(): Result {
    try {
      this.count = this.runner(this.cx, this.parameters, this.cx.snapshot, this.writes, this.sink);
      this.writes?.finish();
    } finally {
      this.leave();
    }
    return this.ending.end(this.count);
  }

  private leave(): void {
    const { cx } = this;
    cx.activeRelations.pop();
    cx.snapshot = this.outerSnapshot;
    cx.transaction.unpin(this.floor);
  }
}
