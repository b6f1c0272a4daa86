import { coerce } from '../../analyze/coerce.js';
import type {
  Column,
  ForeignKey,
  ReferentialAction,
  Relation,
  Table,
} from '../../catalog/relations.js';
import { raise, sqlError, SqlError } from '../../errors/sql-error.js';
import { defaultOf, nullFor } from '../../plan/rewrite/defaults.js';
import { Heap, type Position } from '../../storage/heap.js';
import type { IndexedKey } from '../../storage/key-index.js';
import { LOCK_MODE, ROW_LOCK_MODE } from '../../storage/locks.js';
import { parameterOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { isIdentical } from '../../types/text-io.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { compileExpression, type CompiledExpression } from '../evaluate.js';
import { agreeOn, NO_ROWS } from '../runtime/rows.js';
import { Guarded, guardedBy } from '../sharing/guarded.js';
import { holdReferencedRow, keyLookups, rowsWithKey, sideOf, type KeySide } from './key-lookups.js';
import { isLive } from './keys.js';
import { mayRead, tableFields, valueText } from './messages.js';
import { rowMapper } from './partitions.js';
import { WriteScope, type QueuedEvent } from './scope.js';
import { plainWritePlan, type WritePlan } from './write-plan.js';

/** `moved` is whether an update took the row to another partition. */
type ChangedSide = KeySide & { readonly moved: boolean };

/** One foreign key's checks and actions. */
export class Reference {
  private readonly lookups = new Guarded((cx) => keyLookups(cx, this.key));

  constructor(readonly key: ForeignKey) {}

  /** For a version of a referencing row. Nothing if it plainly needs no check. */
  checkEvent(
    heap: Heap,
    position: Position,
    row: Row,
    unchangedFrom: Row | null,
  ): QueuedEvent | undefined {
    const { key } = this;
    const nulls = countNulls(row, key.columns);
    if (nulls === key.columns.length || (nulls > 0 && !key.matchFull)) return undefined;
    if (unchangedFrom && agreeOn(row, unchangedFrom, key.columns)) return undefined;
    return new CheckEvent(this, heap, position);
  }

  /** `row` is one of the table `leaf`. */
  check(cx: ExecutionContext, leaf: Oid, row: Row): void {
    const { key } = this;
    const lookups = this.lookups.get(cx);
    const { table, columns, index } = sideOf(lookups.referencing, leaf);
    const nulls = countNulls(row, columns);
    if (nulls === columns.length || (nulls > 0 && !key.matchFull)) return;
    if (nulls === 0 && holdReferencedRow(cx, lookups, index.keyOf(cx, row)!)) return;
    const target = cx.catalog.get('relation', key.target).name;
    const detail =
      nulls > 0
        ? 'MATCH FULL does not allow mixing of null and nonnull key values.'
        : `Key ${describeKey(cx, table, columns, row)}is not present in table "${target}".`;
    const message = `insert or update on table "${table.name}" violates foreign key constraint "${key.name}"`;
    raise(sqlError('foreign_key_violation', message, tableFields(cx, table, key.name, detail)));
  }

  /**
   * For a referenced row of `leaf` that was deleted, or updated to `row`. Nothing if no row can be
   * affected.
   */
  actionEvent(
    cx: ExecutionContext,
    leaf: Table,
    old: Row,
    row: Row | null,
    moved: boolean,
  ): QueuedEvent | undefined {
    const side = sideOf(this.lookups.get(cx).referenced, leaf.oid);
    return row !== null && agreeOn(old, row, side.columns)
      ? undefined
      : this.changeEvent(cx, { ...side, moved }, old, row);
  }

  private changeEvent(
    cx: ExecutionContext,
    side: ChangedSide,
    old: Row,
    row: Row | null,
  ): QueuedEvent | undefined {
    const { key } = this;
    const leaf = side.table;
    const isUnchanged = (column: number): boolean =>
      Object.is(old[column], row![column]) ||
      isIdentical(cx.type(leaf.columns[column].type), old[column], row![column], cx);
    if (
      side.columns.some((column) => old[column] === null) ||
      (row && side.columns.every(isUnchanged))
    )
      return undefined;
    const action = row ? key.onUpdate : key.onDelete;
    return {
      relation: leaf.oid,
      constraint: action === 'no action' ? key : undefined,
      run: (current, scope) => this.act(current, scope, action, side, old, row),
    };
  }

  cannotMove(cx: ExecutionContext, root: Relation): SqlError {
    const { name } = cx.catalog.get('relation', this.key.target);
    const message =
      'cannot move tuple across partitions when a non-root ancestor of the source partition is directly referenced in a foreign key';
    return sqlError('feature_not_supported', message, {
      detail: `A foreign key points to ancestor "${name}" but not the root ancestor "${root.name}".`,
      hint: `Consider defining the foreign key on table "${root.name}".`,
    });
  }

  private act(
    cx: ExecutionContext,
    scope: WriteScope,
    action: ReferentialAction,
    side: ChangedSide,
    old: Row,
    row: Row | null,
  ): void {
    const lookups = this.lookups.get(cx);
    const key = side.index.keyOf(cx, old)!;
    if (action !== 'no action' && action !== 'restrict')
      this.changeReferrers(
        cx,
        scope,
        action,
        key,
        row && side.columns.map((column) => row[column]),
      );
    if (action === 'cascade' || action === 'set null') return;
    const latest = cx.transaction.latestSnapshot();
    if (action !== 'restrict' && rowsWithKey(cx, lookups.referenced, key, latest).length > 0)
      return;
    const [referrer] = rowsWithKey(cx, lookups.referencing, key, latest);
    if (!referrer) return;
    cx.transaction.claimRow(
      referrer.location[1],
      referrer.location[0],
      ROW_LOCK_MODE['key share'],
      latest.command,
    );
    throw this.stillReferenced(cx, side, old, action === 'restrict');
  }

  private stillReferenced(
    cx: ExecutionContext,
    { table, columns, moved }: ChangedSide,
    old: Row,
    isRestrict: boolean,
  ): SqlError {
    const { key } = this;
    const child = cx.catalog.get('relation', key.on);
    const partitionName = moved
      ? undefined
      : key.targetPartitions?.find(({ partition }) => partition === table.oid)?.name;
    const [name, parent] = partitionName
      ? [partitionName, table]
      : [key.name, cx.catalog.get('relation', key.target)];
    const broken = `${isRestrict ? 'RESTRICT setting of ' : ''}foreign key constraint "${name}"`;
    const detail = `Key ${describeKey(cx, table, columns, old)}is ${isRestrict ? '' : 'still '}referenced from table "${child.name}".`;
    const message = `update or delete on table "${parent.name}" violates ${broken} on table "${child.name}"`;
    return sqlError(
      isRestrict ? 'restrict_violation' : 'foreign_key_violation',
      message,
      tableFields(cx, child, name, detail),
    );
  }

  /**
   * `newKey` is absent if the referenced row was deleted. The changes are a command of their own,
   * made as the table's owner.
   */
  private changeReferrers(
    cx: ExecutionContext,
    scope: WriteScope,
    action: ReferentialAction,
    key: IndexedKey,
    newKey: Row | null,
  ): void {
    const child = cx.catalog.get('relation', this.key.on);
    const { plan, columns, values } = (newKey ? onUpdate : onDelete)(cx, this.key);
    const change = (): void => {
      cx.transaction.lockRelation(child, LOCK_MODE.rowExclusive);
      const snapshot = cx.transaction.latestSnapshot();
      const writer = scope.begin(plan, snapshot);
      for (const {
        side: { table },
        location,
      } of rowsWithKey(cx, this.lookups.get(cx).referencing, key, snapshot)) {
        const stored = location[1].row(location[0]);
        if (!stored) continue;
        const old = table.oid === child.oid ? stored : rowMapper(table, child)(stored);
        if (action === 'cascade' && !newKey) writer.delete(location, old);
        else
          writer.update(
            location,
            old,
            old.map((value, i) =>
              columns.includes(i) ? values[columns.indexOf(i)](cx, newKey ?? NO_ROWS) : value,
            ),
          );
      }
      writer.end();
    };
    if (child.owner === cx.currentRole) change();
    else cx.asRole(child.owner, change);
  }
}

/** A bulk write queues one for each row, so it is kept small. */
class CheckEvent implements QueuedEvent {
  constructor(
    private readonly reference: Reference,
    private readonly heap: Heap,
    private readonly position: Position,
  ) {}

  get relation(): Oid {
    return this.heap.relation;
  }

  get constraint(): ForeignKey {
    return this.reference.key;
  }

  run(cx: ExecutionContext): void {
    const { heap, position } = this;
    if (isLive(heap, position)) this.reference.check(cx, heap.relation, heap.row(position)!);
  }
}

function countNulls(row: Row, columns: readonly number[]): number {
  let count = 0;
  for (let i = 0; i < columns.length; i++) if (row[columns[i]] === null) count++;
  return count;
}

function describeKey(
  cx: ExecutionContext,
  table: Relation,
  columns: readonly number[],
  row: Row,
): string {
  if (!mayRead(cx, table, columns)) return '';
  const values = columns.map((column) => valueText(cx, table.columns[column].type, row[column]));
  return `(${columns.map((column) => table.columns[column].name).join(', ')})=(${values.join(', ')}) `;
}

/**
 * How CASCADE, SET NULL or SET DEFAULT changes a referencing row. `values` get the referenced row's
 * new key as parameters.
 */
interface ActionPlan {
  readonly plan: WritePlan;
  readonly columns: readonly number[];
  readonly values: readonly CompiledExpression[];
}

function planAction(
  cx: ExecutionContext,
  key: ForeignKey,
  action: ReferentialAction,
  columns: readonly number[],
): ActionPlan {
  const { catalog } = cx;
  const [child, parent] = [key.on, key.target].map((oid) => catalog.get('relation', oid));
  const valueFor = (column: Column, i: number): Expression => {
    if (action === 'cascade')
      return coerce(
        cx,
        parameterOf(i, parent.columns[key.targetColumns[i]].type),
        column.type,
        column.typmod,
        'plpgsql',
      )!;
    return (action === 'set default' && defaultOf(catalog, column)) || nullFor(catalog, column);
  };
  const values = columns.map((index, i) =>
    compileExpression(cx, valueFor(child.columns[index], i)),
  );
  return {
    plan: plainWritePlan(cx, child, [columns.length > 0 ? 'UPDATE' : 'DELETE'], columns),
    columns,
    values,
  };
}

const onUpdate = guardedBy((cx, key: ForeignKey) => planAction(cx, key, key.onUpdate, key.columns));

const onDelete = guardedBy((cx, key: ForeignKey) =>
  planAction(
    cx,
    key,
    key.onDelete,
    key.onDelete === 'cascade' ? [] : (key.deleteSets ?? key.columns),
  ),
);
