import { notice } from '../../errors/sql-error.js';
import {
  conflicts,
  LOCK_MODE,
  lockModeName,
  LockWait,
  type Lock,
  type LockMode,
} from '../../storage/locks.js';
import type { Transaction } from '../../storage/transaction.js';
import type { Int8 } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Declarations, type Family } from '../declare.js';

type Scope = 'session' | 'transaction';

/**
 * One acquisition of a lock: taking it twice makes two. The key is the one or two numbers that the
 * caller gave, joined by a comma.
 */
interface Holding extends Lock {
  readonly holder: Transaction;
  readonly scope: Scope;
}

export class AdvisoryLocks {
  readonly byKey = new Map<Lock['key'], Set<Holding>>();

  add(holding: Holding): void {
    this.byKey.set(holding.key, (this.byKey.get(holding.key) ?? new Set<Holding>()).add(holding));
  }

  remove(holding: Holding): void {
    const holdings = this.byKey.get(holding.key);
    if (!holdings?.delete(holding)) return;
    if (holdings.size === 0) this.byKey.delete(holding.key);
    holding.holder.store.waits.released(holding.holder);
  }

  heldBy(holder: Transaction): Holding[] {
    return [...this.byKey.values()].flatMap((holdings) =>
      [...holdings].filter((each) => each.holder === holder),
    );
  }
}

export function releaseAdvisoryLocks({ transaction }: Context, scope: Scope): void {
  const locks = transaction.store.shared(AdvisoryLocks);
  if (locks.byKey.size === 0) return;
  for (const holding of locks.heldBy(transaction))
    if (holding.scope === scope) release(locks, holding);
}

function release(locks: AdvisoryLocks, holding: Holding): void {
  locks.remove(holding);
  if (holding.scope === 'session') holding.holder.restartUndos.push(() => locks.add(holding));
}

/** Takes the lock, or returns the wait for another connection whose lock conflicts with it. */
function acquire(
  { transaction }: Context,
  key: string,
  mode: LockMode,
  scope: Scope,
): LockWait | undefined {
  const locks = transaction.store.shared(AdvisoryLocks);
  const holding: Holding = { kind: 'advisory', key, mode, holder: transaction, scope };
  for (const other of locks.byKey.get(key) ?? [])
    if (other.holder !== transaction && conflicts(mode, 1 << other.mode))
      return new LockWait(other.holder, `advisory lock ${key}`, holding);
  locks.add(holding);
  const undo = (): void => locks.remove(holding);
  if (scope === 'transaction') transaction.onRollback(undo);
  else transaction.restartUndos.push(undo);
  return undefined;
}

function unlock(cx: Context, key: string, mode: LockMode): boolean {
  const locks = cx.transaction.store.shared(AdvisoryLocks);
  const holding = [...(locks.byKey.get(key) ?? [])].find(
    (each) => each.holder === cx.transaction && each.mode === mode && each.scope === 'session',
  );
  if (holding) release(locks, holding);
  else cx.report(notice('WARNING', `you don't own a lock of type ${lockModeName(mode)}`));
  return holding !== undefined;
}

function lockFunctions(parameters: string, shared: boolean): Declarations {
  const suffix = `${shared ? '_shared' : ''}(${parameters})`;
  const mode = shared ? LOCK_MODE.share : LOCK_MODE.exclusive;
  const taking = (scope: Scope, infix: string): Declarations => [
    fn(
      `pg_try_advisory${infix}_lock${suffix} bool volatile`,
      contextual((cx, ...key: Int8[]) => !acquire(cx, key.join(), mode, scope)),
    ),
    fn(
      `pg_advisory${infix}_lock${suffix} void volatile`,
      contextual((cx, ...key: Int8[]) => {
        const wait = acquire(cx, key.join(), mode, scope);
        if (wait) throw wait;
        return '';
      }),
    ),
  ];
  return [
    taking('session', ''),
    taking('transaction', '_xact'),
    fn(
      `pg_advisory_unlock${suffix} bool volatile`,
      contextual((cx, ...key: Int8[]) => unlock(cx, key.join(), mode)),
    ),
  ];
}

export const advisoryLocks: Family = () => [
  ['int8', 'int4, int4'].map((parameters) => [
    lockFunctions(parameters, false),
    lockFunctions(parameters, true),
  ]),
  fn(
    'pg_advisory_unlock_all() void volatile',
    contextual((cx) => {
      releaseAdvisoryLocks(cx, 'session');
      return '';
    }),
  ),
];
