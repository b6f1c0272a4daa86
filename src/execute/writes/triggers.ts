import type { Constraint, Relation, Trigger, TriggerEvent } from '../../catalog/relations.js';
import { objectList } from '../../codegen/arrays.js';
import { sqlError } from '../../errors/sql-error.js';
import { expandVirtualColumns } from '../../plan/rewrite/virtual-columns.js';
import type { Position } from '../../storage/heap.js';
import { parameterOf } from '../../tree/build.js';
import type { ColumnReference, Expression } from '../../tree/expression.js';
import { OLD_ROW } from '../../tree/query.js';
import { rewrite } from '../../tree/walk.js';
import { compareText } from '../../types/text.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext, TransitionRows } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import type { TriggerBody, TriggerCall, TriggerLookup } from '../language.js';
import { triggerLookup } from '../routines/triggers.js';
import { MISSING_ROW, NO_ROWS } from '../runtime/rows.js';
import { overOwnRow } from './own-row.js';
import type { Operation, QueuedEvent, RowChange } from './scope.js';
import { triggerRowColumn } from './trigger-columns.js';

/** A trigger with its WHEN condition compiled. */
export class ArmedTrigger {
  readonly name: string;
  readonly constraint: Constraint | undefined;
  readonly body: TriggerLookup;
  private readonly when: CompiledExpression | undefined;
  /** The system columns that the condition reads, which it takes as parameters. */
  private readonly systemColumns: ColumnReference[] = [];

  constructor(
    cx: ExecutionContext,
    readonly trigger: Trigger,
    readonly relation: Relation,
  ) {
    const { language, native } = cx.catalog.get('routine', trigger.routine);
    this.body =
      language === 'internal' ? always(native!.run as TriggerBody) : triggerLookup(trigger);
    this.name = trigger.name;
    this.constraint = trigger.constraint
      ? cx.catalog.find('constraint', trigger.constraint)
      : undefined;
    this.when = trigger.when && this.compileCondition(cx, trigger.when);
  }

  get hasTransitionTables(): boolean {
    return this.trigger.oldTable !== undefined || this.trigger.newTable !== undefined;
  }

  /** `updated` are the columns that the statement assigns. */
  applies(
    cx: ExecutionContext,
    event: TriggerEvent,
    updated: readonly number[],
    old: Row | null,
    row: Row | null,
    oldPosition?: Position,
    newPosition?: Position,
  ): boolean {
    const { enabled, columns } = this.trigger;
    if (enabled !== 'always' && enabled !== (cx.isReplica ? 'replica' : 'origin')) return false;
    if (event === 'UPDATE' && columns.length > 0 && !hasAnyOf(updated, columns)) return false;
    if (!this.when) return true;
    const values =
      this.systemColumns.length === 0
        ? NO_ROWS
        : this.readSystemColumns(cx, oldPosition, newPosition);
    return this.when(cx, values, row ?? MISSING_ROW, old ?? MISSING_ROW) === true;
  }

  callFor(
    event: TriggerEvent,
    old: Row | null,
    row: Row | null,
    oldPosition?: Position,
    newPosition?: Position,
    transitionRows?: TransitionRows,
  ): TriggerCall {
    return {
      trigger: this.trigger,
      relation: this.relation,
      event,
      old,
      new: row,
      oldPosition,
      newPosition,
      transitionRows,
    };
  }

  fire(cx: ExecutionContext, call: TriggerCall): Row | null {
    const outer = enterTrigger(cx, call);
    try {
      return this.body(cx)(cx, call);
    } finally {
      leaveTrigger(cx, outer);
    }
  }

  /** A firing of this AFTER trigger, to be queued. */
  event(change: RowChange, operation: Operation | undefined): QueuedEvent {
    return new AfterEvent(this, change, operation);
  }

  private compileCondition(cx: ExecutionContext, when: Expression): CompiledExpression {
    const { relation, systemColumns } = this;
    const condition = overOwnRow(
      cx.catalog,
      expandVirtualColumns(cx.catalog, when, relation, OLD_ROW),
      relation,
    );
    const asParameter = (node: Expression): Expression | undefined => {
      if (node.kind !== 'column' || node.index >= 0) return undefined;
      systemColumns.push(node);
      return parameterOf(systemColumns.length - 1, node.type);
    };
    return compileExpression(cx, rewrite(condition, asParameter));
  }

  private readSystemColumns(
    cx: ExecutionContext,
    oldPosition?: Position,
    newPosition?: Position,
  ): Row {
    return this.systemColumns.map(({ source, index }) =>
      source === OLD_ROW
        ? triggerRowColumn(cx, this.relation, 'old', oldPosition, index)
        : triggerRowColumn(cx, this.relation, 'new', newPosition, index),
    );
  }
}

/** Gives the transition rows to put back. */
export function enterTrigger(cx: ExecutionContext, call: TriggerCall): TransitionRows | undefined {
  const outer = cx.transitionRows;
  cx.transitionRows = call.transitionRows;
  cx.triggerDepth++;
  return outer;
}

export function leaveTrigger(cx: ExecutionContext, outer: TransitionRows | undefined): void {
  cx.triggerDepth--;
  cx.transitionRows = outer;
}

function always(body: TriggerBody): TriggerLookup {
  return () => body;
}

function hasAnyOf(updated: readonly number[], columns: readonly number[]): boolean {
  return columns.some((column) => updated.includes(column));
}

/** A bulk write queues one for each row, so it is kept small. */
class AfterEvent implements QueuedEvent {
  constructor(
    private readonly trigger: ArmedTrigger,
    private readonly change: RowChange,
    private readonly operation: Operation | undefined,
  ) {}

  get relation(): Oid {
    return this.trigger.relation.oid;
  }

  get constraint(): Constraint | undefined {
    return this.trigger.constraint;
  }

  /** As `ArmedTrigger.fire`, whose frame would lessen the depth to which triggers can nest. */
  run(cx: ExecutionContext): void {
    const call = this.call();
    const outer = enterTrigger(cx, call);
    try {
      this.trigger.body(cx)(cx, call);
    } finally {
      leaveTrigger(cx, outer);
    }
  }

  private call(): TriggerCall {
    const { trigger, operation } = this;
    if (operation && trigger.hasTransitionTables) operation.closed = true;
    const { event, old, row, oldPosition, position } = this.change;
    return trigger.callFor(event, old, row, oldPosition, position, operation?.transitionRows);
  }
}

/** A relation's triggers for one event, each list in order of name. */
export interface EventTriggers {
  readonly beforeStatement: readonly ArmedTrigger[];
  /** On a view, these are the INSTEAD OF triggers. */
  readonly beforeRow: readonly ArmedTrigger[];
  readonly afterRow: readonly ArmedTrigger[];
  readonly afterStatement: readonly ArmedTrigger[];
}

export function armTriggers(
  cx: ExecutionContext,
  relation: Relation,
): Record<TriggerEvent, EventTriggers> {
  const armed = cx.catalog
    .triggersOn(relation.oid)
    .toSorted((a, b) => compareText(a.name, b.name))
    .map((trigger) => new ArmedTrigger(cx, trigger, relation));
  const forEvent = (event: TriggerEvent): EventTriggers => {
    const select = (isAfter: boolean, level: Trigger['level']): readonly ArmedTrigger[] =>
      objectList(
        armed.filter(
          ({ trigger }) =>
            trigger.events.includes(event) &&
            (trigger.timing === 'AFTER') === isAfter &&
            trigger.level === level,
        ),
      );
    return {
      beforeStatement: select(false, 'STATEMENT'),
      beforeRow: select(false, 'ROW'),
      afterRow: select(true, 'ROW'),
      afterStatement: select(true, 'STATEMENT'),
    };
  };
  return {
    INSERT: forEvent('INSERT'),
    UPDATE: forEvent('UPDATE'),
    DELETE: forEvent('DELETE'),
    TRUNCATE: forEvent('TRUNCATE'),
  };
}

export function fireStatementTriggers(
  cx: ExecutionContext,
  triggers: readonly ArmedTrigger[],
  event: TriggerEvent,
  updated: readonly number[],
): void {
  for (const trigger of triggers) {
    if (!trigger.applies(cx, event, updated, null, null)) continue;
    const result = trigger.fire(cx, trigger.callFor(event, null, null));
    if (result !== null && trigger.trigger.timing === 'BEFORE') {
      throw sqlError('trigger_protocol_violated', 'BEFORE STATEMENT trigger cannot return a value');
    }
  }
}
