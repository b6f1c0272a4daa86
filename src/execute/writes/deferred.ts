import type { Constraint } from '../../catalog/relations.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { withNewSnapshot } from '../snapshots.js';
import { WriteScope, type QueuedEvent } from './scope.js';

interface Deferred {
  readonly event: QueuedEvent;
  /** It runs as whoever set it off. */
  readonly role: Oid;
  done: boolean;
}

/** What SET CONSTRAINTS has said so far. */
interface Modes {
  readonly all?: boolean;
  readonly byConstraint: ReadonlyMap<Oid, boolean>;
}

const AS_DECLARED: Modes = { byConstraint: new Map() };

/** The events that wait for the end of the transaction. */
export class DeferredEvents {
  private waiting: Deferred[] = [];
  private modes = AS_DECLARED;

  /** False if the event's constraint is not deferred just now. */
  defer(cx: ExecutionContext, event: QueuedEvent): boolean {
    if (!this.isDeferred(cx, event.constraint!)) return false;
    const { waiting } = this;
    waiting.push({ event, role: cx.currentRole, done: false });
    cx.transaction.onRollback(() => waiting.pop());
    return true;
  }

  /** With no list, for all constraints. */
  setMode(cx: ExecutionContext, constraints: readonly Oid[] | undefined, deferred: boolean): void {
    const before = this.modes;
    cx.transaction.onRollback(() => (this.modes = before));
    const byConstraint = new Map(
      constraints && [
        ...before.byConstraint,
        ...constraints.map((oid) => [oid, deferred] as const),
      ],
    );
    this.modes = { all: constraints ? before.all : deferred, byConstraint };
    if (!deferred) this.fire(cx, (event) => !this.isDeferred(cx, event.constraint!));
  }

  get hasEvents(): boolean {
    return this.waiting.length > 0;
  }

  /** Just before a commit. */
  fireAll(cx: ExecutionContext): void {
    if (this.waiting.length > 0) this.fire(cx, () => true);
  }

  /** When the transaction has ended. */
  reset(): void {
    if (this.waiting.length > 0) this.waiting = [];
    this.modes = AS_DECLARED;
  }

  hasEventsFor(relation: Oid): boolean {
    return this.waiting.some(({ event, done }) => !done && event.relation === relation);
  }

  private isDeferred(cx: ExecutionContext, constraint: Constraint): boolean {
    const chosen = (each: Constraint | undefined): boolean | undefined =>
      each &&
      (this.modes.byConstraint.get(each.oid) ??
        (each.parent ? chosen(cx.catalog.find('constraint', each.parent)) : undefined));
    return chosen(constraint) ?? this.modes.all ?? constraint.initiallyDeferred ?? false;
  }

  private fire(cx: ExecutionContext, isDue: (event: QueuedEvent) => boolean): void {
    for (const entry of this.waiting) {
      if (entry.done || !isDue(entry.event)) continue;
      entry.done = true;
      cx.transaction.onRollback(() => (entry.done = false));
      if (!cx.catalog.find('constraint', entry.event.constraint!.oid)) continue;
      const run = (): void => withWrites(cx, (scope) => entry.event.run(cx, scope));
      if (entry.role === cx.currentRole) run();
      else cx.asRole(entry.role, run);
    }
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
