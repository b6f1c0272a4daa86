import { invalidSyntax } from '../../types/data-errors.js';
import { toInt8 } from '../../types/integer.js';
import { TYPE } from '../../types/oids.js';
import type { Type } from '../../types/type.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';

/**
 * Transactions before `xmin` had ended, and those from `xmax` on had not begun. `running` lists
 * those in between that were in progress.
 */
interface XidSnapshot {
  readonly xmin: Int8;
  readonly xmax: Int8;
  readonly running: readonly Int8[];
}

function parseSnapshot(text: string): XidSnapshot {
  const [, low, high, list] = /^(\d{1,19}):(\d{1,19}):((?:\d{1,19},?)*)$/.exec(text) ?? [];
  const [xmin, xmax, ...listed] = [low ?? '0', high ?? '0', ...(list?.match(/\d+/g) ?? [])].map(
    (digits) => toInt8(BigInt(digits)),
  );
  if (
    xmin === 0 ||
    xmin > xmax ||
    listed.some((xid, i) => xid < (listed[i - 1] ?? xmin) || xid >= xmax)
  )
    throw invalidSyntax('pg_snapshot', text);
  return { xmin, xmax, running: [...new Set(listed)] };
}

export const SNAPSHOT_TYPES: readonly Type<XidSnapshot>[] = [
  { oid: TYPE.pg_snapshot, name: 'pg_snapshot', array: 5039 },
  { oid: TYPE.txid_snapshot, name: 'txid_snapshot', array: 2949 },
].map((identity) => ({
  ...identity,
  kind: 'base',
  category: 'U',
  length: -1,
  parse: parseSnapshot,
  format: ({ xmin, xmax, running }) => `${xmin}:${xmax}:${running.join()}`,
}));

/** The snapshot of this moment, even in a transaction that reads as of its start. */
function currentSnapshot({ transaction }: Context): XidSnapshot {
  const { transactions, nextXid } = transaction.store;
  const open = transactions.flatMap((each) => each?.assignedXid || []).sort((a, b) => a - b);
  let xmax = nextXid;
  while (open.includes(xmax - 1)) xmax--;
  return {
    xmin: Math.min(xmax, ...open),
    xmax,
    running: open.filter((xid) => xid < xmax && xid !== transaction.assignedXid),
  };
}

export const snapshotFunctions: Family = () =>
  [
    ['pg', 'xid8'],
    ['txid', 'int8'],
  ].map(([prefix, xidType]) => [
    fn(`${prefix}_current_snapshot() ${prefix}_snapshot stable`, contextual(currentSnapshot)),
    fn(`${prefix}_snapshot_xmin(${prefix}_snapshot) ${xidType}`, ({ xmin }: XidSnapshot) => xmin),
    fn(`${prefix}_snapshot_xmax(${prefix}_snapshot) ${xidType}`, ({ xmax }: XidSnapshot) => xmax),
    fn(
      `${prefix}_snapshot_xip(${prefix}_snapshot) setof ${xidType}`,
      ({ running }: XidSnapshot) => running,
    ),
    fn(
      `${prefix}_visible_in_snapshot(${xidType}, ${prefix}_snapshot) bool`,
      // A negative number is read without its sign, and so lies far in the future.
      (xid: Int8, { xmax, running }: XidSnapshot) =>
        xid >= 0 && xid < xmax && !running.includes(xid),
    ),
  ]);
