import type { Constraint } from '../../catalog/relations.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { Position } from '../../storage/heap.js';
import type { Snapshot } from '../../storage/snapshot.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { withNewSnapshot } from '../snapshots.js';
import { DeferredEvents } from './deferred.js';
import type { Reference } from './foreign-keys.js';
import { TableWriter } from './table-writer.js';
import type { WritePlan } from './write-plan.js';

/** An AFTER trigger or a constraint check that is waiting for its turn. */
export interface QueuedEvent {
  readonly relation: Oid;
  /** Present if the event can be deferred. */
  readonly constraint?: Constraint;
  run(cx: ExecutionContext, scope: WriteScope): void;
}

/** A write that has been made. */
export interface RowChange {
  readonly event: WriteEvent;
  readonly old: Row | null;
  readonly row: Row | null;
  readonly oldPosition?: Position;
  /** The position of the new version, if this table stores one. */
  readonly position?: Position;
  /** Whether the old version's own references are known to hold. */
  readonly wasChecked?: boolean;
  /** For a row that changes partition: which of the keys that refer to it are concerned. */
  readonly only?: (reference: Reference) => boolean;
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
  /** Set by generated code, to run the WITH queries that write to their end. */
  beforeFinish: (() => void) | undefined = undefined;
  private events: (QueuedEvent | undefined)[] | undefined = undefined;
  private operations: Map<string, Operation> | undefined = undefined;
  /** The role that a referential action is running as, and the events queued under such roles. */
  private owner: Oid | undefined = undefined;
  private owners: Map<QueuedEvent, Oid> | undefined = undefined;

  constructor(
    readonly cx: ExecutionContext,
    readonly snapshot: Snapshot,
  ) {}

  begin(plan: WritePlan, snapshot = this.snapshot): TableWriter {
    return new TableWriter(this, plan, snapshot);
  }

  /** The open operation of this kind on a table. `onStart` runs if one has to be begun. */
  operation(relation: Oid, event: WriteEvent, onStart: () => void): Operation {
    const key = `${relation} ${event}`;
    this.operations ??= new Map();
    let operation = this.operations.get(key);
    if (!operation || operation.closed) {
      operation = { transitionRows: { old: [], new: [] }, afterEvents: [], closed: false };
      this.operations.set(key, operation);
      onStart();
    }
    return operation;
  }

  queue(event: QueuedEvent): void {
    const { cx } = this;
    const { constraint } = event;
    if (constraint?.deferrable) {
      const deferred = cx.state(DeferredEvents);
      if (deferred.isDeferred(cx, constraint))
        return deferred.defer(cx, event, constraint, runAlone);
    }
    if (this.owner !== undefined) (this.owners ??= new Map()).set(event, this.owner);
    if (this.events) this.events.push(event);
    else this.events = [event];
  }

  /** Runs `work` as another role, which the events that it queues will run as too. */
  asRole(role: Oid, work: () => void): void {
    if (role === this.cx.currentRole) return work();
    const outer = this.owner;
    this.owner = role;
    this.cx.asRole(role, work);
    this.owner = outer;
  }

  cancel(event: QueuedEvent): void {
    const { events } = this;
    if (!events) return;
    const position = events.lastIndexOf(event);
    if (position >= 0) events[position] = undefined;
  }

  /** Runs the queued events. Any that they queue in turn go to the end of the same queue. */
  finish(): void {
    this.beforeFinish?.();
    const { cx, events } = this;
    if (!events) return;
    for (let i = 0; i < events.length; i++) {
      const event = events[i];
      events[i] = undefined;
      cx.tick();
      if (event === undefined) continue;
      const owner = this.owners?.get(event);
      if (owner === undefined) event.run(cx, this);
      else this.runAs(owner, event);
    }
  }

  private runAs(role: Oid, event: QueuedEvent): void {
    this.asRole(role, () => event.run(this.cx, this));
  }
}

/** Runs `work` as a new command, and then the events that it queued. */
export function withWrites<T>(cx: ExecutionContext, work: (scope: WriteScope) => T): T {
  return withNewSnapshot(cx, () => {
    const scope = new WriteScope(cx, cx.snapshot);
    const result = work(scope);
    scope.finish();
    return result;
  });
}

function runAlone(cx: ExecutionContext, event: QueuedEvent): void {
  withWrites(cx, (scope) => event.run(cx, scope));
}
