/*
 * The write path. Generated code (`modifications.ts`) begins a `TableWriter` in the statement's
 * `WriteScope` (`scope.ts`), with a `WritePlan` over the table's compiled `TableRules`. Each row is
 * routed to its partition (`leaf-writer.ts`), passed through BEFORE triggers, checked, stored, and
 * checked against unique keys (`keys.ts`). AFTER triggers and foreign keys queue events, which run
 * when the statement ends or wait for the commit (`deferred.ts`).
 */

import { partitionAncestors } from '../../catalog/partitions.js';
import type { Relation, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { WriteEvent } from '../../plan/rewrite/modification.js';
import type { RowCheck } from '../../plan/rewrite/policies.js';
import type { Heap, Position } from '../../storage/heap.js';
import { ROW_LOCK_MODE } from '../../storage/locks.js';
import { isCommitted, type Snapshot } from '../../storage/snapshot.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import type { Location } from '../runtime/rows.js';
import type { Reference } from './foreign-keys.js';
import { LeafWriter } from './leaf-writer.js';
import { failingRow } from './messages.js';
import { beginOperations, endOperations, UNOBSERVED, type Operations } from './operations.js';
import { routeRow } from './partitions.js';
import { cannotMove } from './referential-actions.js';
import { runRowChecks } from './row-checks.js';
import { RowFiring } from './row-firing.js';
import type { Operation, WriteScope } from './scope.js';
import { tableRules } from './table-rules.js';
import type { WritePlan } from './write-plan.js';

/** The stored row that an inserted one ran into under ON CONFLICT DO UPDATE. */
export interface Conflict {
  readonly location: Location;
  readonly row: Row;
  readonly proposed: Row;
}

/**
 * One statement's writes to its target. Rows come and go in the target's layout. Each write gives
 * the row as it was finally stored or deleted, or null if nothing was done.
 */
export class TableWriter {
  /** Set by `insert`. */
  conflict: Conflict | undefined = undefined;
  /** For RETURNING: where the row of the last write was before it. */
  previousLocation: Location | undefined = undefined;
  private lastPosition: Position = 0;
  private lastHeap: Heap | undefined = undefined;

  private readonly cx: ExecutionContext;
  private readonly target: Relation;
  /** The target's own `LeafWriter`, unless it is partitioned or a view. */
  private readonly only: LeafWriter | undefined;
  private leaves: Map<Oid, LeafWriter> | undefined = undefined;
  private readonly operations: Operations;

  constructor(
    private readonly scope: WriteScope,
    private readonly plan: WritePlan,
    private readonly snapshot: Snapshot,
  ) {
    const { rules } = plan;
    this.target = rules.relation;
    this.cx = scope.cx;
    this.only = rules.storesRows ? new LeafWriter(scope, plan, rules) : undefined;
    this.operations = plan.isObserved ? beginOperations(scope, plan) : UNOBSERVED;
  }

  /** Where the last write put its row. */
  get lastLocation(): Location | undefined {
    return this.lastHeap && [this.lastPosition, this.lastHeap];
  }

  end(): void {
    if (this.plan.isObserved) endOperations(this.scope, this.plan, this.operations);
  }

  // Triggers nest through `insert`, `update` and `delete`, so these leave all else to other methods.
  insert(proposed: Row): Row | null {
    this.conflict = undefined;
    if (this.only === undefined && this.target.variant === 'view')
      return this.checkedForView('INSERT', this.insteadOf('INSERT', null, proposed).run());
    const leaf = this.only ?? this.route(proposed);
    const row = leaf.hasTriggersBefore('INSERT')
      ? leaf.beforeInsert(proposed).run()
      : leaf.fromTarget(proposed);
    return row && this.add(leaf, row);
  }

  update(location: Location | undefined, old: Row, proposed: Row): Row | null {
    if (!location)
      return this.checkedForView('UPDATE', this.insteadOf('UPDATE', old, proposed).run());
    const leaf = this.leafAt(location);
    if (!this.claimAtFirst(leaf, location, 'UPDATE')) return null;
    const row = leaf.hasTriggersBefore('UPDATE')
      ? leaf.beforeUpdate(location[0], old, proposed).run()
      : leaf.fromTarget(proposed);
    return row && this.replace(leaf, location, old, row);
  }

  delete(location: Location | undefined, old: Row): Row | null {
    if (!location) return this.insteadOf('DELETE', old, null).run();
    const leaf = this.leafAt(location);
    if (!this.claimAtFirst(leaf, location, 'DELETE')) return null;
    if (leaf.hasTriggersBefore('DELETE') && !leaf.beforeDelete(location[0], old).run()) return null;
    return this.remove(leaf, location, old);
  }

  /** The update of ON CONFLICT. */
  upsert(location: Location, old: Row, proposed: Row): Row | null {
    const row = this.update(location, old, proposed);
    if (row !== null) this.lastHeap?.markUpserted(this.lastPosition);
    return row;
  }

  /** Tests row-level security on a row that is about to be changed. */
  checkExisting(event: RowCheck['event'], row: Row): void {
    this.check(event, row, false);
  }

  private add(leaf: LeafWriter, triggered: Row): Row | null {
    const row = this.prepareInsert(leaf, triggered, 'INSERT');
    const { onConflict } = this.plan;
    if (onConflict) {
      const position = leaf.findConflict(row, onConflict.arbiters);
      if (position !== undefined) {
        this.conflict = this.claimConflict(leaf, position, row, onConflict.updates);
        return null;
      }
    }
    return this.store(leaf, row, this.operations.INSERT, 'INSERT');
  }

  private replace(leaf: LeafWriter, location: Location, old: Row, triggered: Row): Row | null {
    if (!this.claimAgain(leaf, location, 'UPDATE')) return null;
    const { cx, snapshot } = this;
    const { 0: position, 1: heap } = location;
    const before = leaf.fromTarget(old);
    const row = leaf.rules.withGenerated(cx, triggered);
    if (leaf.rules.isInBounds?.(cx, row) === false) return this.move(leaf, location, before, row);
    this.check('UPDATE', leaf.toTarget(row), false);
    leaf.rules.checkConstraints(cx, row, leaf);
    if (cx.transaction.isShared && leaf.changesKey(before, row))
      cx.transaction.claimRow(heap, position, ROW_LOCK_MODE.update, snapshot.command);
    const wasChecked = heap.xidAt(position) !== cx.transaction.xid;
    const stored = cx.transaction.update(heap, position, row, snapshot.command);
    leaf.checkKeys(stored, row, before);
    if (leaf.rules.hasAfterWork.UPDATE)
      leaf.after(
        { event: 'UPDATE', old: before, row, oldPosition: position, position: stored, wasChecked },
        this.operations.UPDATE,
      );
    this.operations.UPDATE?.transitionRows.old.push(old);
    return this.written(leaf, stored, row, this.operations.UPDATE, 'UPDATE');
  }

  private remove(leaf: LeafWriter, location: Location, old: Row): Row | null {
    if (!this.claimAgain(leaf, location, 'DELETE')) return null;
    const { 0: position, 1: heap } = location;
    this.lastPosition = position;
    this.lastHeap = heap;
    this.cx.transaction.remove(heap, position, this.snapshot.command);
    if (leaf.rules.hasAfterWork.DELETE)
      leaf.after(
        { event: 'DELETE', old: leaf.fromTarget(old), row: null, oldPosition: position },
        this.operations.DELETE,
      );
    this.operations.DELETE?.transitionRows.old.push(old);
    return old;
  }

  private insteadOf(event: WriteEvent, old: Row | null, proposed: Row | null): RowFiring {
    return new RowFiring(this.cx, this.plan.rules, event, this.plan.updated, old, proposed);
  }

  private checkedForView(event: 'INSERT' | 'UPDATE', row: Row | null): Row | null {
    if (row !== null) this.check(event, row, true);
    return row;
  }

  private leafAt(location: Location): LeafWriter {
    this.previousLocation = location;
    return this.only ?? this.leafFor(location[1].relation);
  }

  private route(row: Row): LeafWriter {
    const { cx, plan } = this;
    if (plan.rules.isInBounds?.(cx, row) === false)
      throw plan.rules.outOfBounds(cx, failingRow(cx, this.target, row, plan.supplied));
    return this.leafFor(routeRow(cx, this.target as Table, row).oid);
  }

  private leafFor(oid: Oid): LeafWriter {
    this.leaves ??= new Map();
    let leaf = this.leaves.get(oid);
    if (!leaf) {
      const rules = tableRules(this.cx, this.cx.catalog.get('relation', oid));
      leaf = new LeafWriter(this.scope, this.plan, rules);
      this.leaves.set(oid, leaf);
    }
    return leaf;
  }

  /** The row to store, once it has passed the constraints. */
  private prepareInsert(leaf: LeafWriter, triggered: Row, checkedAs: 'INSERT' | 'UPDATE'): Row {
    const { cx } = this;
    const { rules } = leaf;
    const row = rules.withGenerated(cx, triggered);
    this.check(checkedAs, leaf.toTarget(row), false);
    rules.checkConstraints(cx, row, leaf);
    const wasRouted = leaf !== this.only && !leaf.hasTriggersBefore('INSERT');
    if (!wasRouted && rules.isInBounds?.(cx, row) === false)
      throw rules.outOfBounds(cx, leaf.describe(row));
    return row;
  }

  private store(
    leaf: LeafWriter,
    row: Row,
    operation: Operation | undefined,
    checkedAs: 'INSERT' | 'UPDATE',
  ): Row {
    const position = this.cx.transaction.insert(leaf.heap, row, this.snapshot.command);
    leaf.checkKeys(position, row, null);
    if (leaf.rules.hasAfterWork.INSERT)
      leaf.after({ event: 'INSERT', old: null, row, position, wasChecked: false }, operation);
    return this.written(leaf, position, row, operation, checkedAs);
  }

  private written(
    leaf: LeafWriter,
    position: Position,
    row: Row,
    operation: Operation | undefined,
    event: 'INSERT' | 'UPDATE',
  ): Row {
    const result = leaf.toTarget(row);
    this.lastPosition = position;
    this.lastHeap = leaf.heap;
    operation?.transitionRows.new.push(result);
    this.check(event, result, true);
    return result;
  }

  /** Locks the stored row that ON CONFLICT DO UPDATE is to change. `undefined` for DO NOTHING. */
  private claimConflict(
    leaf: LeafWriter,
    position: Position,
    row: Row,
    updates: boolean,
  ): Conflict | undefined {
    const { heap } = leaf;
    const { transaction } = this.cx;
    const made = heap.madeAt(position);
    if (isCommitted(made) && !this.snapshot.sees(made))
      throw sqlError(
        'serialization_failure',
        'could not serialize access due to concurrent update',
      );
    if (!updates) return undefined;
    if (!this.snapshot.sees(made)) {
      const hint =
        'Ensure that no rows proposed for insertion within the same command have duplicate constrained values.';
      throw sqlError(
        'cardinality_violation',
        'ON CONFLICT DO UPDATE command cannot affect row a second time',
        { hint },
      );
    }
    transaction.claimRow(heap, position, ROW_LOCK_MODE['no key update'], this.snapshot.command);
    transaction.lockRow(heap, position, ROW_LOCK_MODE['no key update']);
    return {
      location: [position, heap],
      row: leaf.toTarget(heap.existingRow(position)),
      proposed: leaf.toTarget(row),
    };
  }

  private claimAtFirst(leaf: LeafWriter, location: Location, event: 'UPDATE' | 'DELETE'): boolean {
    return this.claim(leaf.heap, location[0], event, leaf.hasTriggersBefore(event));
  }

  /** BEFORE triggers may themselves have changed the row. */
  private claimAgain(leaf: LeafWriter, location: Location, event: 'UPDATE' | 'DELETE'): boolean {
    return !leaf.hasTriggersBefore(event) || this.claim(leaf.heap, location[0], event, false);
  }

  /** False if this statement has changed the row already, so that it is to be skipped. */
  private claim(
    heap: Heap,
    position: Position,
    event: 'UPDATE' | 'DELETE',
    forTriggers: boolean,
  ): boolean {
    const mode = event === 'DELETE' ? ROW_LOCK_MODE.update : ROW_LOCK_MODE['no key update'];
    const state = this.cx.transaction.claimRow(heap, position, mode, this.snapshot.command);
    if (state === 'live') return true;
    if (state === 'changed by a later command') {
      const fate = forTriggers || event === 'UPDATE' ? 'updated' : 'deleted';
      const message = `tuple to be ${this.plan.isMerge && !forTriggers ? 'updated or deleted' : fate} was already modified by an operation triggered by the current command`;
      throw sqlError('triggered_data_change_violation', message, {
        hint: 'Consider using an AFTER trigger instead of a BEFORE trigger to propagate changes to other rows.',
      });
    }
    if (!this.plan.isMerge) return false;
    throw sqlError('cardinality_violation', 'MERGE command cannot affect row a second time', {
      hint: 'Ensure that not more than one source row matches any one target row.',
    });
  }

  /** An update that takes a row out of its partition is a delete there and an insert elsewhere. */
  private move(from: LeafWriter, location: Location, old: Row, row: Row): Row | null {
    const { cx, target } = this;
    const [position, heap] = location;
    if (this.plan.onConflict) {
      const detail =
        'The result tuple would appear in a different partition than the original tuple.';
      throw sqlError('feature_not_supported', 'invalid ON UPDATE specification', { detail });
    }
    if (from === this.only) throw from.rules.outOfBounds(cx, from.describe(row));
    if (!this.claimAtFirst(from, location, 'DELETE')) return null;
    if (!from.beforeDelete(position, from.toTarget(old)).run()) return null;
    if (!this.claimAgain(from, location, 'DELETE')) return null;
    cx.transaction.remove(heap, position, this.snapshot.command);
    // A foreign key to the whole table sees an update. One to the partition alone sees a delete.
    const wholeTables = [target, ...partitionAncestors(cx.catalog, target)].map(({ oid }) => oid);
    const isOnLeaf = ({ key }: Reference): boolean => key.target === heap.relation;
    from.after(
      { event: 'DELETE', old, row: null, oldPosition: position, only: isOnLeaf },
      undefined,
    );
    this.operations.UPDATE?.transitionRows.old.push(from.toTarget(old));
    const to = this.route(from.toTarget(row));
    const triggered = to.beforeInsert(from.toTarget(row)).run();
    if (triggered === null) return null;
    const prepared = this.prepareInsert(to, triggered, 'UPDATE');
    const between = from.rules.referencedBy.find(
      (reference) => !isOnLeaf(reference) && !wholeTables.includes(reference.key.target),
    );
    if (between) throw cannotMove(cx, between.key, target);
    const stored = this.store(to, prepared, this.operations.UPDATE, 'UPDATE');
    from.queueKeyEvents({
      event: 'UPDATE',
      old,
      row: from.fromTarget(stored),
      only: (reference) => !isOnLeaf(reference),
    });
    return stored;
  }

  /**
   * Policies are tested before the table's constraints, and the CHECK OPTION of views after
   * everything else.
   */
  private check(event: RowCheck['event'], row: Row, ofViews: boolean): void {
    if (this.plan.checks.length > 0) runRowChecks(this.cx, this.plan, event, row, ofViews);
  }
}
