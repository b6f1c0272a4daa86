import { notice } from '../../errors/sql-error.js';
import { LockWait } from '../../storage/locks.js';
import { Transaction } from '../../storage/transaction.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Declarations, type Family } from '../declare.js';

interface Holding {
  readonly holder: Transaction;
  readonly shared: boolean;
  readonly scope: 'session' | 'transaction';
}

/** Every acquisition, by key. A lock that was taken twice is listed twice. */
export class AdvisoryLocks {
  readonly byKey = new Map<string, Holding[]>();

  release(holder: Transaction, matches: (holding: Holding, key: string) => boolean, all: boolean): boolean {
    let released = false;
    for (const [key, holdings] of this.byKey) {
      const kept = holdings.filter(
        (holding) => (released && !all) || holding.holder !== holder || !matches(holding, key) || !(released = true),
      );
      if (kept.length > 0) this.byKey.set(key, kept);
      else this.byKey.delete(key);
    }
    if (released) holder.store.locks.released(holder);
    return released;
  }
}

export function releaseAdvisoryLocks({ transaction }: Context, scope: Holding['scope']): void {
  transaction.store.shared(AdvisoryLocks).release(transaction, (holding) => holding.scope === scope, true);
}

/** Gives the connection in the way, if there is one. */
function acquire(
  { transaction }: Context,
  key: string,
  shared: boolean,
  scope: Holding['scope'],
): Transaction | undefined {
  const locks = transaction.store.shared(AdvisoryLocks);
  const holdings = locks.byKey.get(key) ?? [];
  const rival = holdings.find((other) => other.holder !== transaction && !(shared && other.shared));
  if (rival) return rival.holder;
  const holding = { holder: transaction, shared, scope };
  locks.byKey.set(key, [...holdings, holding]);
  if (scope === 'transaction')
    transaction.onRollback(() => locks.release(transaction, (each) => each === holding, false));
  return undefined;
}

function unlock(cx: Context, key: string, shared: boolean): boolean {
  const { transaction } = cx;
  const isIt = (holding: Holding, own: string): boolean =>
    own === key && holding.shared === shared && holding.scope === 'session';
  const released = transaction.store.shared(AdvisoryLocks).release(transaction, isIt, false);
  if (!released) cx.report(notice('WARNING', `you don't own a lock of type ${shared ? 'ShareLock' : 'ExclusiveLock'}`));
  return released;
}

function lockFunctions(parameters: string, shared: boolean): Declarations {
  const suffix = `${shared ? '_shared' : ''}(${parameters})`;
  const taking = (scope: Holding['scope'], infix: string): Declarations => [
    fn(
      `pg_try_advisory${infix}_lock${suffix} bool volatile`,
      contextual((cx, ...key: Int8[]) => !acquire(cx, key.join(), shared, scope)),
    ),
    fn(
      `pg_advisory${infix}_lock${suffix} void volatile`,
      contextual((cx, ...key: Int8[]) => {
        const holder = acquire(cx, key.join(), shared, scope);
        if (holder) throw new LockWait(holder, `advisory lock ${key.join()}`);
        return '';
      }),
    ),
  ];
  return [
    taking('session', ''),
    taking('transaction', '_xact'),
    fn(
      `pg_advisory_unlock${suffix} bool volatile`,
      contextual((cx, ...key: Int8[]) => unlock(cx, key.join(), shared)),
    ),
  ];
}

export const advisoryLocks: Family = () => [
  ['int8', 'int4, int4'].map((parameters) => [lockFunctions(parameters, false), lockFunctions(parameters, true)]),
  fn(
    'pg_advisory_unlock_all() void volatile',
    contextual((cx) => (releaseAdvisoryLocks(cx, 'session'), '')),
  ),
];
