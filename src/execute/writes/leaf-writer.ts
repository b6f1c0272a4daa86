import { columnIndex, type Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import { Heap, type Position } from '../../storage/heap.js';
import { LOCK_MODE } from '../../storage/locks.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { Reference } from './foreign-keys.js';
import { isLive, isPartOf, KeyRule } from './keys.js';
import { failingRow, tableFields } from './messages.js';
import { rowMapper, type RowMapper } from './partitions.js';
import { WriteScope, type Operation } from './scope.js';
import { precedesForeignKeys, TableRules } from './table-rules.js';
import { isReplica } from './triggers.js';
import type { WritePlan } from './write-plan.js';

/** Writes to the one table that stores a row. Rows here are in that table's layout, which `fromTarget` gives them. */
export class LeafWriter {
  readonly heap: Heap;
  readonly fromTarget: RowMapper;
  readonly toTarget: RowMapper;
  readonly describe = (row: Row): string | undefined =>
    failingRow(this.cx, this.plan.rules.relation, this.toTarget(row), this.plan.supplied);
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
      table === target ? plan.updated : plan.updated.map((column) => columnIndex(table, target.columns[column].name));
    if (table !== target) scope.cx.transaction.lockRelation(table, LOCK_MODE.rowExclusive);
  }

  /** The row that the BEFORE ROW triggers leave, or null if one of them cancels the write. */
  before(event: WriteEvent, old: Row | null, proposed: Row | null): Row | null {
    const { cx, rules } = this;
    return runRowTriggers(cx, rules, event, this.updated, old, proposed);
  }

  /** Checks the keys of a version that has just been stored. */
  checkKeys(position: Position, row: Row, old: Row | null): void {
    const { cx, heap, rules } = this;
    for (const key of rules.keys) {
      if (old !== null && !key.constraint?.deferrable && key.keepsKey(cx, old, row)) continue;
      const other = key.findConflict(cx, heap, row, position);
      if (other === undefined) continue;
      if (!key.constraint?.deferrable) throw key.violation(cx, row, heap.row(other)!);
      this.scope.queue({
        relation: heap.relation,
        constraint: key.constraint,
        run: (current) => recheckKey(current, key, heap, position),
      });
    }
    for (const index of rules.eagerIndexes) index.byKey(cx, heap);
  }

  /** The stored version that ON CONFLICT speaks of, if the row has one. */
  findConflict(row: Row, arbiters: readonly Oid[] | undefined): Position | undefined {
    for (const key of this.rules.keys) {
      if (arbiters && !arbiters.some((arbiter) => isPartOf(this.cx.catalog, key.index, arbiter))) continue;
      if (key.constraint?.deferrable) {
        const message = 'ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters';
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
  after(
    event: WriteEvent,
    old: Row | null,
    row: Row | null,
    operation: Operation | undefined,
    queueKeyEvents: () => void,
  ): void {
    let pendingKeyEvents = this.rules.references.length + this.rules.referencedBy.length > 0 && !isReplica(this.cx);
    for (const trigger of this.rules.triggers[event].afterRow) {
      if (pendingKeyEvents && !precedesForeignKeys(trigger)) {
        pendingKeyEvents = false;
        queueKeyEvents();
      }
      if (trigger.applies(this.cx, event, this.updated, old, row))
        this.scope.queue(trigger.event(event, old, row, operation));
    }
    if (pendingKeyEvents) queueKeyEvents();
  }

  /** For the keys that refer to a row which has been deleted, or updated to `row`. */
  queueActions(old: Row, row: Row | null, only?: (reference: Reference) => boolean): void {
    for (const reference of this.rules.referencedBy) {
      const event =
        only?.(reference) === false
          ? undefined
          : reference.actionEvent(this.cx, this.rules.relation as Table, old, row, only !== undefined && row !== null);
      if (event) this.scope.queue(event);
    }
  }

  /** For the keys by which a stored version refers to others. `unchangedFrom` is an old version that was checked. */
  queueChecks(position: Position, row: Row, unchangedFrom: Row | null): void {
    for (const reference of this.rules.references) {
      const event = reference.checkEvent(this.heap, position, row, unchangedFrom);
      if (event) this.scope.queue(event);
    }
  }
}

const NOWHERE: Position = -2;

function sameRow(row: Row): Row {
  return row;
}

function recheckKey(cx: ExecutionContext, key: KeyRule, heap: Heap, position: Position): void {
  if (!isLive(heap, position)) return;
  const other = key.findConflict(cx, heap, heap.row(position)!, position);
  if (other !== undefined) throw key.violation(cx, heap.row(position)!, heap.row(other)!);
}

/** Each trigger gets the row that the one before it gave. For DELETE the result only says whether to go on. */
export function runRowTriggers(
  cx: ExecutionContext,
  rules: TableRules,
  event: WriteEvent,
  updated: readonly number[],
  old: Row | null,
  proposed: Row | null,
): Row | null {
  let row = proposed;
  for (const trigger of rules.triggers[event].beforeRow) {
    row &&= rules.withoutGenerated(row);
    if (!trigger.applies(cx, event, updated, old, row)) continue;
    const result = trigger.fire(cx, event, old, row);
    if (result === null) return null;
    if (event === 'DELETE') continue;
    row = result;
    if (event === 'INSERT' && trigger.trigger.parent) trigger.requireSamePartition(cx, row);
  }
  return row ?? old;
}
