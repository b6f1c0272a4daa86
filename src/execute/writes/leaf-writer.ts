import { rowMapper, type RowMapper } from '../../catalog/partitions.js';
import { columnIndex, type Table } from '../../catalog/relations.js';
import { raise, sqlError } from '../../errors/sql-error.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { Heap, Position } from '../../storage/heap.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { isLive, type KeyRule } from './keys.js';
import { failingRow, tableFields } from './messages.js';
import { actionEvent } from './referential-actions.js';
import { RowFiring } from './row-firing.js';
import type { Operation, QueuedEvent, RowChange, WriteScope } from './scope.js';
import { precedesForeignKeys, type TableRules } from './table-rules.js';
import type { WritePlan } from './write-plan.js';

/**
 * The part of a write that concerns the table that stores the row: the target itself, or one of its
 * partitions. Rows here are in that table's layout; `fromTarget` and `toTarget` convert them.
 */
export class LeafWriter {
  readonly heap: Heap;
  readonly fromTarget: RowMapper;
  readonly toTarget: RowMapper;

  private readonly cx: ExecutionContext;
  private readonly updated: readonly number[];

  constructor(
    private readonly scope: WriteScope,
    private readonly plan: WritePlan,
    readonly rules: TableRules,
  ) {
    const target = plan.rules.relation;
    const table = rules.relation as Table;
    this.cx = scope.cx;
    this.heap = scope.cx.transaction.store.heap(table);
    this.fromTarget = table === target ? sameRow : rowMapper(target, table);
    this.toTarget = table === target ? sameRow : rowMapper(table, target);
    this.updated =
      table === target
        ? plan.updated
        : plan.updated.map((column) => columnIndex(table, target.columns[column].name));
    if (table !== target) scope.cx.transaction.lockRelation(table, LOCK_MODE.rowExclusive);
  }

  /** The DETAIL for a row that breaks a constraint. */
  describe(row: Row): string | undefined {
    return failingRow(this.cx, this.plan.rules.relation, this.toTarget(row), this.plan.supplied);
  }

  hasTriggersBefore(event: WriteEvent): boolean {
    return this.rules.triggersFor(event).beforeRow.length > 0;
  }

  /** These three take rows in the target's layout. */
  beforeInsert(proposed: Row): RowFiring {
    const row = this.fromTarget(proposed);
    return new RowFiring(this.cx, this.rules, 'INSERT', this.updated, null, row);
  }

  beforeUpdate(position: Position, old: Row, proposed: Row): RowFiring {
    const { cx, rules, updated, fromTarget } = this;
    return new RowFiring(
      cx,
      rules,
      'UPDATE',
      updated,
      fromTarget(old),
      fromTarget(proposed),
      position,
    );
  }

  beforeDelete(position: Position, old: Row): RowFiring {
    const { cx, rules, updated, fromTarget } = this;
    return new RowFiring(cx, rules, 'DELETE', updated, fromTarget(old), null, position);
  }

  /** Checks the keys of a version that has just been stored. */
  checkKeys(position: Position, row: Row, old: Row | null): void {
    const { cx, heap, rules } = this;
    const { keys, eagerIndexes, entryLimits } = rules;
    for (let i = 0; i < entryLimits.length; i++) entryLimits[i].check(cx, row, position);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      if (old !== null && !key.isDeferrable && key.keepsKey(cx, old, row)) continue;
      const other = key.findConflict(cx, heap, row, position);
      if (other === undefined) continue;
      if (!key.isDeferrable) raise(key.violation(cx, row, heap.existingRow(other)));
      this.scope.queue(keyRecheck(key, heap, position));
    }
    for (let i = 0; i < eagerIndexes.length; i++) eagerIndexes[i].admit(cx, heap, row);
  }

  /** The stored version that a row conflicts with on one of the `arbiters`, if any. */
  findConflict(row: Row, arbiters: readonly Oid[] | undefined): Position | undefined {
    for (const key of this.rules.keys) {
      if (arbiters && !key.isAmong(arbiters)) continue;
      if (key.isDeferrable) {
        const message =
          'ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters';
        throw sqlError(
          'object_not_in_prerequisite_state',
          message,
          tableFields(this.cx, this.rules.relation, key.index.name),
        );
      }
      const position = key.findConflict(this.cx, this.heap, row, NOWHERE);
      if (position !== undefined) return position;
    }
    return undefined;
  }

  /** Whether an update changes something that a foreign key could refer to. */
  changesKey(old: Row, row: Row): boolean {
    return this.rules.keys.some((key) => !key.keepsKey(this.cx, old, row));
  }

  /** Queues the AFTER ROW triggers, with the work of foreign keys in its place among them. */
  after(change: RowChange, operation: Operation | undefined): void {
    const { event, old, row } = change;
    let hasKeyWork = this.rules.hasForeignKeys;
    const { afterRow } = this.rules.triggersFor(event);
    for (let i = 0; i < afterRow.length; i++) {
      const trigger = afterRow[i];
      if (hasKeyWork && !precedesForeignKeys(trigger)) {
        hasKeyWork = false;
        this.queueKeyEvents(change);
      }
      if (
        trigger.applies(this.cx, event, this.updated, old, row, change.oldPosition, change.position)
      )
        this.scope.queue(trigger.event(change, operation));
    }
    if (hasKeyWork) this.queueKeyEvents(change);
  }

  queueKeyEvents(change: RowChange): void {
    const { cx, rules } = this;
    const { referencedBy, references } = rules;
    const { old, row, position, only } = change;
    if (old !== null) {
      const table = rules.relation as Table;
      const moved = only !== undefined && row !== null;
      for (let i = 0; i < referencedBy.length; i++) {
        if (only?.(referencedBy[i]) === false) continue;
        this.queueKeyEvent(actionEvent(cx, referencedBy[i], table, old, row, moved));
      }
    }
    if (position === undefined || row === null) return;
    for (let i = 0; i < references.length; i++)
      this.queueKeyEvent(references[i].checkEvent(this.heap, position, row, change));
  }

  private queueKeyEvent(event: QueuedEvent | undefined): void {
    if (event !== undefined && !this.cx.isReplica) this.scope.queue(event);
  }
}

/** The position of a row that is not stored yet. It must differ from an unset `lastAlone`, -1. */
const NOWHERE: Position = -2;

function sameRow(row: Row): Row {
  return row;
}

/** A deferrable key may be duplicated for a while, so a conflict only queues another check. */
function keyRecheck(key: KeyRule, heap: Heap, position: Position): QueuedEvent {
  return {
    relation: heap.relation,
    constraint: key.constraint,
    run(cx) {
      if (!isLive(heap, position)) return;
      const row = heap.existingRow(position);
      const other = key.findConflict(cx, heap, row, position);
      if (other !== undefined) throw key.violation(cx, row, heap.existingRow(other));
    },
  };
}
