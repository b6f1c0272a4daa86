import { sqlError } from '../../errors/sql-error.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { Position } from '../../storage/heap.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext, TransitionRows } from '../context.js';
import type { Started } from '../execution.js';
import type { TriggerCall } from '../language.js';
import { tableRules, type TableRules } from './table-rules.js';
import { enterTrigger, leaveTrigger, type ArmedTrigger } from './triggers.js';

/**
 * Fires one row's BEFORE ROW or INSTEAD OF triggers, each on the row that the one before returned.
 * For DELETE, a trigger's result only says whether to go on. Triggers nest through `run`, so its
 * state is kept here and off the stack.
 */
export class RowFiring implements Started<Row | null> {
  private readonly triggers: readonly ArmedTrigger[];
  private readonly outerRows: TransitionRows | undefined;
  private index = 0;
  private result: Row | null = null;

  constructor(
    private readonly cx: ExecutionContext,
    private readonly rules: TableRules,
    private readonly event: WriteEvent,
    private readonly updated: readonly number[],
    private readonly old: Row | null,
    private row: Row | null,
    private readonly oldPosition?: Position,
  ) {
    this.triggers = rules.triggersFor(event).beforeRow;
    this.outerRows = cx.transitionRows;
  }

  /** The row that the triggers leave, or null if one of them cancels the write. */
  run(): Row | null {
    for (let call = this.nextCall(); call; call = this.nextCall()) {
      enterTrigger(this.cx, call);
      try {
        this.result = this.triggers[this.index].body(this.cx)(this.cx, call);
      } finally {
        leaveTrigger(this.cx, this.outerRows);
      }
      if (this.result === null) return null;
      this.accept(this.result);
    }
    return this.row ?? this.old;
  }

  private nextCall(): TriggerCall | undefined {
    const { cx, triggers, event, old, oldPosition } = this;
    for (; this.index < triggers.length; this.index++) {
      const trigger = triggers[this.index];
      this.row &&= this.rules.withoutGenerated(this.row, event);
      if (trigger.applies(cx, event, this.updated, old, this.row, oldPosition))
        return trigger.callFor(event, old, this.row, oldPosition);
    }
    return undefined;
  }

  private accept(result: Row): void {
    const trigger = this.triggers[this.index++];
    if (this.event === 'DELETE') return;
    this.row = result;
    if (this.event === 'INSERT' && trigger.trigger.parent)
      requireSamePartition(this.cx, trigger, result);
  }
}

/** A trigger that a partition inherited may not send a row elsewhere. */
function requireSamePartition(
  cx: ExecutionContext,
  { name, relation }: ArmedTrigger,
  row: Row,
): void {
  if (tableRules(cx, relation).isInBounds?.(cx, row) !== false) return;
  const partition = `${cx.catalog.get('schema', relation.schema).name}.${relation.name}`;
  const detail = `Before executing trigger "${name}", the row was to be in partition "${partition}".`;
  throw sqlError(
    'feature_not_supported',
    'moving row to another partition during a BEFORE FOR EACH ROW trigger is not supported',
    { detail },
  );
}
