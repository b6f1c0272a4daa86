import { sqlError } from '../../errors/sql-error.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

function statusOf({ transaction: { store } }: Context, xid: Int8): string | null {
  if (xid < 0 || xid >= store.nextXid)
    throw sqlError(
      'invalid_parameter_value',
      `transaction ID ${BigInt.asUintN(64, BigInt(xid))} is in the future`,
    );
  return xid === 0 ? null : store.statusOf(Number(xid));
}

export const transactionFunctions: Family = () => [
  fn('txid_status(int8) text volatile', contextual(statusOf)),
  fn('pg_xact_status(xid8) text volatile', contextual(statusOf)),
  fn(
    'txid_current() int8 stable',
    contextual((cx) => cx.transaction.xid),
  ),
  fn(
    'txid_current_if_assigned() int8 stable',
    contextual((cx) => cx.transaction.assignedXid || null),
  ),
  fn(
    'pg_current_xact_id() xid8 stable',
    contextual((cx) => cx.transaction.xid),
  ),
  fn(
    'pg_current_xact_id_if_assigned() xid8 stable',
    contextual((cx) => cx.transaction.assignedXid || null),
  ),
  fn(
    'age(xid) int4 stable',
    contextual(
      (cx, xid: number) => (cx.transaction.assignedXid || cx.transaction.store.nextXid) - xid,
    ),
  ),
];
