import type { Constraint } from '../../catalog/relations.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import { Snapshot } from '../../storage/snapshot.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { DeferredEvents } from './deferred.js';
import { TableWriter } from './table-writer.js';
import type { WritePlan } from './write-plan.js';

/** An AFTER trigger or a constraint check that is waiting for its turn. */
export interface QueuedEvent {
  readonly relation: Oid;
  /** Present if the event can be deferred. */
  readonly constraint?: Constraint;
  run(cx: ExecutionContext, scope: WriteScope): void;
}

/** One kind of write to one table within a statement, however many parts of the statement do it. */
export interface Operation {
  readonly transitionRows: { old: Row[]; new: Row[] };
  /**
   * The statement-level AFTER events now in the queue. A later part of the statement moves them to
   * its end.
   */
  afterEvents: readonly QueuedEvent[];
  /** Once a trigger has seen the rows, further writes begin a new operation. */
  closed: boolean;
}

/**
 * The writes of one statement, with those of its WITH queries and of the referential actions that
 * they set off.
 */
export class WriteScope {
  beforeFinish: (() => void) | undefined = undefined;
  private events: (QueuedEvent | undefined)[] | undefined = undefined;
  private operations: Map<string, Operation> | undefined = undefined;

  constructor(
    readonly cx: ExecutionContext,
    readonly snapshot: Snapshot,
  ) {}

  begin(plan: WritePlan, snapshot = this.snapshot): TableWriter {
    return new TableWriter(this, plan, snapshot);
  }

  /** `onStart` runs if the operation is new. */
  operation(relation: Oid, event: WriteEvent, onStart: () => void): Operation {
    const key = `${relation} ${event}`;
    let operation = (this.operations ??= new Map()).get(key);
    if (!operation || operation.closed) {
      this.operations.set(
        key,
        (operation = { transitionRows: { old: [], new: [] }, afterEvents: [], closed: false }),
      );
      onStart();
    }
    return operation;
  }

  queue(event: QueuedEvent): void {
    if (event.constraint?.deferrable && this.cx.state(DeferredEvents).defer(this.cx, event)) return;
    if (this.events) this.events.push(event);
    else this.events = [event];
  }

  cancel(event: QueuedEvent): void {
    const position = this.events?.lastIndexOf(event) ?? -1;
    if (position >= 0) this.events![position] = undefined;
  }

  /** Events may queue more, which run after all that came before. */
  finish(): void {
    this.beforeFinish?.();
    const { cx, events } = this;
    for (let i = 0; events !== undefined && i < events.length; i++) {
      const event = events[i];
      events[i] = undefined;
      cx.tick();
      event?.run(cx, this);
    }
  }
}
