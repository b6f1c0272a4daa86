import type { Constraint } from '../../catalog/relations.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { QueuedEvent } from './scope.js';

/** Runs an event as a command of its own, since the statement that queued it has ended. */
type EventRunner = (cx: ExecutionContext, event: QueuedEvent) => void;

interface Deferred {
  readonly event: QueuedEvent;
  readonly constraint: Constraint;
  readonly run: EventRunner;
  /** The role that queued the event, which it runs as. */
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

  /** Whether a deferrable constraint is deferred just now. */
  isDeferred(cx: ExecutionContext, constraint: Constraint): boolean {
    return this.modeOf(cx, constraint) ?? this.modes.all ?? constraint.initiallyDeferred ?? false;
  }

  defer(cx: ExecutionContext, event: QueuedEvent, constraint: Constraint, run: EventRunner): void {
    const { waiting } = this;
    waiting.push({ event, constraint, run, role: cx.currentRole, done: false });
    cx.transaction.onRollback(() => waiting.pop());
  }

  /** SET CONSTRAINTS. `constraints` is `undefined` for ALL. */
  setMode(cx: ExecutionContext, constraints: readonly Oid[] | undefined, deferred: boolean): void {
    const before = this.modes;
    cx.transaction.onRollback(() => {
      this.modes = before;
    });
    if (constraints) {
      const byConstraint = new Map(before.byConstraint);
      for (const oid of constraints) byConstraint.set(oid, deferred);
      this.modes = { all: before.all, byConstraint };
    } else this.modes = { all: deferred, byConstraint: new Map() };
    if (!deferred) this.fire(cx, (constraint) => !this.isDeferred(cx, constraint));
  }

  get hasEvents(): boolean {
    return this.waiting.length > 0;
  }

  /** Called just before a commit. */
  fireAll(cx: ExecutionContext): void {
    if (this.waiting.length > 0) this.fire(cx, () => true);
  }

  /** Called when the transaction has ended. */
  reset(): void {
    if (this.waiting.length > 0) this.waiting = [];
    this.modes = AS_DECLARED;
  }

  hasEventsFor(relation: Oid): boolean {
    return this.waiting.some(({ event, done }) => !done && event.relation === relation);
  }

  /** What SET CONSTRAINTS said of a constraint by name, or of one that it was inherited from. */
  private modeOf(cx: ExecutionContext, { oid, parent }: Constraint): boolean | undefined {
    const own = this.modes.byConstraint.get(oid);
    if (own !== undefined || !parent) return own;
    const inherited = cx.catalog.find('constraint', parent);
    return inherited && this.modeOf(cx, inherited);
  }

  private fire(cx: ExecutionContext, isDue: (constraint: Constraint) => boolean): void {
    for (const entry of this.waiting) {
      const { event, constraint, run, role } = entry;
      if (entry.done || !isDue(constraint)) continue;
      entry.done = true;
      cx.transaction.onRollback(() => {
        entry.done = false;
      });
      if (!cx.catalog.find('constraint', constraint.oid)) continue;
      if (role === cx.currentRole) run(cx, event);
      else cx.asRole(role, () => run(cx, event));
    }
  }
}
