import type { Relation, Table } from '../../catalog/relations.js';
import type { Position } from '../../storage/heap.js';
import { SYSTEM_COLUMN } from '../../tree/expression.js';
import type { Value } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { readSystemColumn } from '../runtime/rows.js';

/** The ctid of a row that is not stored yet. */
const NO_CTID = 0xffffffff * 65536;

/** A system column of a trigger's OLD or NEW. `position` is undefined unless the row is stored. */
export function triggerRowColumn(
  cx: ExecutionContext,
  relation: Relation,
  row: 'old' | 'new',
  position: Position | undefined,
  index: number,
): Value {
  if (position === undefined) return index === SYSTEM_COLUMN.ctid ? NO_CTID : 0;
  // The row is locked before its triggers fire.
  if (row === 'old' && index === SYSTEM_COLUMN.xmax) return cx.transaction.xid;
  return readSystemColumn(cx, [position, cx.transaction.store.heap(relation as Table)], index);
}
