/*
 * What generated code calls while it runs. This file has the small helpers for rows; those beside
 * it sort (`sort.ts`), compute windows, store a join's rows and lock rows.
 */

import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { Heap, Position } from '../../storage/heap.js';
import { PAGE_BITS } from '../../storage/page.js';
import { SYSTEM_COLUMN } from '../../tree/expression.js';
import type { Int8, Row, Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';

const WIDEST_ROW = 1700;
/** The `xmin` of rows that are computed, and so are in no heap. */
const FROZEN_XID = 2;

/** Stands for any row that an outer join did not find. It is recognised by identity. */
export const MISSING_ROW: Row = new Array<null>(WIDEST_ROW).fill(null);

export const NO_ROWS: readonly never[] = [];

/** Whether two rows have the very same values in some columns. */
export function agreeOn(a: Row, b: Row, columns: readonly number[]): boolean {
  for (let i = 0; i < columns.length; i++) if (a[columns[i]] !== b[columns[i]]) return false;
  return true;
}

/**
 * Where a scanned row is stored. It travels through plans as if it were a row, so after an outer
 * join it may be MISSING_ROW, whose position is null.
 */
export type Location = readonly [position: Position, heap: Heap];

export function readSystemColumn(cx: ExecutionContext, location: Location, index: number): Value {
  const [position, heap] = location;
  if (position === null) return null;
  if (index === SYSTEM_COLUMN.tableoid) return heap.relation;
  if (heap.end === 0 && index !== SYSTEM_COLUMN.ctid)
    return index === SYSTEM_COLUMN.xmin ? FROZEN_XID : 0;
  if (index === SYSTEM_COLUMN.ctid)
    return (position >> PAGE_BITS) * 65536 + (position % (1 << PAGE_BITS)) + 1;
  if (index === SYSTEM_COLUMN.xmin) return heap.xidAt(position);
  const removed = heap.removedAt(position);
  if (index !== SYSTEM_COLUMN.xmax) throw unsupported('reading cmin or cmax');
  if (cx.transaction.owns(removed)) return cx.transaction.xid;
  const lock = heap.isUpserted(position) ? heap.xidAt(position) : 0;
  return cx.transaction.rivalAt(removed)?.xid ?? lock;
}

/** The rows of a WITH query, computed as far as anyone has read. */
export class RowBuffer {
  private readonly rows: Row[] = [];
  private finished = false;

  constructor(private readonly source: Iterator<Row>) {}

  at(position: number): Row | undefined {
    while (position >= this.rows.length && !this.finished) {
      const next = this.source.next();
      if (next.done) this.finished = true;
      else this.rows.push(next.value);
    }
    return this.rows[position];
  }

  drain(): void {
    this.at(Infinity);
  }
}

/** Runs several sets in step, padding those that end early. */
export function* zip(sets: readonly Iterable<unknown>[]): Generator<unknown[]> {
  const running: (Iterator<unknown> | undefined)[] = sets.map((set) => set[Symbol.iterator]());
  for (;;) {
    const values = running.map((iterator, i) => {
      const next = iterator?.next();
      if (next?.done) running[i] = undefined;
      return next && !next.done ? next.value : null;
    });
    if (running.every((iterator) => !iterator)) return;
    yield values;
  }
}

export function rowCount(value: Value, clause: 'LIMIT' | 'OFFSET'): number {
  if (value === null) return clause === 'LIMIT' ? Infinity : 0;
  if ((value as Int8) >= 0) return Number(value);
  throw sqlError(
    clause === 'LIMIT'
      ? 'invalid_row_count_in_limit_clause'
      : 'invalid_row_count_in_result_offset_clause',
    `${clause} must not be negative`,
  );
}
