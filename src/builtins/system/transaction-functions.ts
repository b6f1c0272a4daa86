import { contextual, fn, type Family } from '../declare.js';

export const transactionFunctions: Family = () => [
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
    contextual((cx, xid: number) => (cx.transaction.assignedXid || cx.transaction.store.nextXid) - xid),
  ),
];
