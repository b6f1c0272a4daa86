import type { ForeignKey, Relation } from '../../catalog/relations.js';
import { raise, sqlError } from '../../errors/sql-error.js';
import type { Heap, Position } from '../../storage/heap.js';
import type { Oid, Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { agreeOn } from '../runtime/rows.js';
import { Guarded } from '../sharing/guarded.js';
import { holdReferencedRow, keyLookups, sideOf } from './key-lookups.js';
import { requireOwnersRights } from './key-statements.js';
import { isLive } from './keys.js';
import { mayRead, tableFields, valueText } from './messages.js';
import type { QueuedEvent, RowChange } from './scope.js';

/**
 * One foreign key, and the check that a referencing row's key exists. What happens when a
 * referenced row changes is in `referential-actions.ts`.
 */
export class Reference {
  readonly lookups = new Guarded((cx) => keyLookups(cx, this.key));

  constructor(readonly key: ForeignKey) {}

  /**
   * The check to queue for a new version of a referencing row, or `undefined` if it plainly needs
   * none. A check that can be deferred is queued whenever PostgreSQL would queue it, needed or not,
   * because DDL fails while one is pending.
   */
  checkEvent(
    heap: Heap,
    position: Position,
    row: Row,
    { old, wasChecked }: RowChange,
  ): QueuedEvent | undefined {
    const { key } = this;
    const nulls = countNulls(row, key.columns);
    const isExempt = nulls === key.columns.length || (nulls > 0 && !key.matchFull);
    if (isExempt && (old !== null || !key.deferrable)) return undefined;
    if (wasChecked && old !== null && agreeOn(row, old, key.columns)) return undefined;
    return new CheckEvent(this, heap, position);
  }

  /** Checks a row of `leaf`, which is the referencing table or one of its partitions. */
  check(cx: ExecutionContext, leaf: Oid, row: Row): void {
    const { key } = this;
    const lookups = this.lookups.get(cx);
    const { table, columns, index } = sideOf(lookups.referencing, leaf);
    const nulls = countNulls(row, columns);
    if (nulls === columns.length || (nulls > 0 && !key.matchFull)) return;
    if (nulls === 0 && !lookups.ownersHaveAllRights)
      requireOwnersRights(cx, key, 'find referenced');
    const wanted = nulls === 0 ? index.keyOf(cx, row) : undefined;
    if (wanted !== undefined && holdReferencedRow(cx, lookups, wanted)) return;
    const target = cx.catalog.get('relation', key.target).name;
    const detail =
      nulls > 0
        ? 'MATCH FULL does not allow mixing of null and nonnull key values.'
        : `Key ${describeKey(cx, table, columns, row)}is not present in table "${target}".`;
    const message = `insert or update on table "${table.name}" violates foreign key constraint "${key.name}"`;
    raise(sqlError('foreign_key_violation', message, tableFields(cx, table, key.name, detail)));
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
    if (isLive(heap, position)) this.reference.check(cx, heap.relation, heap.existingRow(position));
  }
}

function countNulls(row: Row, columns: readonly number[]): number {
  let count = 0;
  for (let i = 0; i < columns.length; i++) if (row[columns[i]] === null) count++;
  return count;
}

/** `(a, b)=(1, 2) ` with its final space, or an empty string if the role may not see the values. */
export function describeKey(
  cx: ExecutionContext,
  table: Relation,
  columns: readonly number[],
  row: Row,
): string {
  if (!mayRead(cx, table, columns)) return '';
  const values = columns.map((column) => valueText(cx, table.columns[column].type, row[column]));
  return `(${columns.map((column) => table.columns[column].name).join(', ')})=(${values.join(', ')}) `;
}
