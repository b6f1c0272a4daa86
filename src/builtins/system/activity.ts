import { hasPrivilegesOf, isSuperuser } from '../../catalog/privileges.js';
import { notice, sqlError, type SqlError } from '../../errors/sql-error.js';
import { LOCK_MODE, lockModeName, type Lock } from '../../storage/locks.js';
import { TYPE } from '../../types/oids.js';
import { ArrayValue, type Oid, type Row, type Value } from '../../types/value.js';
import type { Context, Endpoint, Peer, Signal } from '../context.js';
import { contextual, fn, systemView, type Family } from '../declare.js';
import { AdvisoryLocks } from './advisory-locks.js';

const PG_READ_ALL_STATS = 3375;
const PG_SIGNAL_BACKEND = 4200;

export function terminated(): SqlError {
  return sqlError('admin_shutdown', 'terminating connection due to administrator command');
}

function peers(cx: Context): Peer[] {
  return cx.databases().flatMap(({ connections }) => [...connections]);
}

/** Null for a connection with no network address, as for one over a Unix socket. */
export function addressOf(cx: Context, endpoint: Endpoint | undefined): Value {
  return endpoint ? cx.type(TYPE.inet).parse(endpoint.address, cx) : null;
}

function activityRows(cx: Context): Row[] {
  return cx.databases().flatMap(({ oid, name, connections }) =>
    Array.from(connections, (peer): Row => {
      const { transaction, loginRole, activity: state } = peer;
      const user = transaction.store.catalog.find('role', loginRole)?.name ?? null;
      const identity = [
        oid,
        name,
        peer.processId,
        null,
        loginRole,
        user,
        peer.setting('application_name'),
      ];
      const maySee = [loginRole, PG_READ_ALL_STATS].some((role) =>
        hasPrivilegesOf(cx.catalog, cx.currentRole, role),
      );
      if (!maySee)
        return [...identity, ...Array<null>(13).fill(null), '<insufficient privilege>', null];
      const queryStart = peer.statementTime || null;
      const times = [
        peer.connectionTime,
        state === 'idle' ? null : peer.transactionTime,
        queryStart,
        queryStart,
      ];
      const status = [
        ...waitEvent(peer),
        state === 'sleeping' ? 'active' : state,
        transaction.assignedXid || null,
      ];
      return [
        ...identity,
        addressOf(cx, peer.endpoints?.client),
        null,
        peer.endpoints?.client.port ?? -1,
        ...times,
        ...status,
        null,
        null,
        peer.currentQuery,
        'client backend',
      ];
    }),
  );
}

function waitEvent({ transaction, activity: state }: Peer): Row {
  const wait = transaction.store.waits.waitOf(transaction);
  if (wait) return ['Lock', wait.wanted?.kind ?? 'transactionid'];
  if (state === 'active') return [null, null];
  return state === 'sleeping' ? ['Timeout', 'PgSleep'] : ['Client', 'ClientRead'];
}

/**
 * The columns of pg_locks that say what is locked. An advisory key is shown as two unsigned halves.
 */
function lockTarget(database: Oid, { kind, key }: Lock): Row {
  if (kind === 'relation') return [kind, database, key, null, null, null, null, null, null, null];
  const parts = String(key).split(',').map(BigInt);
  const halves = (parts.length === 2 ? parts : [parts[0] >> 32n, parts[0]]).map((half) =>
    Number(BigInt.asUintN(32, half)),
  );
  return [kind, database, null, null, null, null, null, ...halves, parts.length];
}

function lockRows(database: Oid, { transaction, processId }: Peer): Row[] {
  const row = (target: Row, mode: Lock['mode'], granted: boolean): Row => [
    ...target,
    `${processId}/1`,
    processId,
    lockModeName(mode),
    granted,
    false,
    null,
  ];
  const ofTransaction = (xid: number): Row => [
    'transactionid',
    null,
    null,
    null,
    null,
    null,
    xid,
    null,
    null,
    null,
  ];
  const advisory = transaction.store.shared(AdvisoryLocks).heldBy(transaction);
  const held: Lock[] = [
    ...new Map(advisory.map((lock) => [`${lock.mode} ${lock.key}`, lock])).values(),
  ];
  for (const [key, mask] of transaction.locks)
    for (const mode of Object.values(LOCK_MODE))
      if (typeof key === 'number' && mask & (1 << mode)) held.push({ kind: 'relation', key, mode });
  const rows = held.map((lock) => row(lockTarget(database, lock), lock.mode, true));
  if (transaction.assignedXid)
    rows.push(row(ofTransaction(transaction.assignedXid), LOCK_MODE.exclusive, true));
  const wait = transaction.store.waits.waitOf(transaction);
  if (wait?.wanted) rows.push(row(lockTarget(database, wait.wanted), wait.wanted.mode, false));
  else if (wait) rows.push(row(ofTransaction(wait.holder.xid), LOCK_MODE.share, false));
  return rows;
}

function blockingPids(cx: Context, processId: number): ArrayValue {
  const waiter = peers(cx).find((peer) => peer.processId === processId)?.transaction;
  const holder = waiter?.store.waits.waitOf(waiter)?.holder;
  return ArrayValue.of(
    peers(cx).flatMap((peer) => (peer.transaction === holder ? [peer.processId] : [])),
  );
}

function sendSignal(cx: Context, processId: number, signal: Signal): boolean {
  const peer = peers(cx).find((each) => each.processId === processId);
  if (!peer) {
    cx.report(notice('WARNING', `PID ${processId} is not a PostgreSQL backend process`));
    return false;
  }
  requireMaySignal(cx, peer, signal);
  if (processId === cx.processId)
    throw signal === 'terminate'
      ? terminated()
      : sqlError('query_canceled', 'canceling statement due to user request');
  peer.signal(signal);
  return true;
}

function requireMaySignal(
  { catalog, currentRole }: Context,
  { loginRole }: Peer,
  signal: Signal,
): void {
  if (isSuperuser(catalog, currentRole)) return;
  const [one, many, being] =
    signal === 'cancel' ? ['query', 'queries', 'canceled'] : ['process', 'processes', 'terminated'];
  const denied = (detail: string): SqlError =>
    sqlError('insufficient_privilege', `permission denied to ${signal} ${one}`, { detail });
  if (isSuperuser(catalog, loginRole))
    throw denied(
      `Only roles with the SUPERUSER attribute may ${signal} ${many} of roles with the SUPERUSER attribute.`,
    );
  if (![loginRole, PG_SIGNAL_BACKEND].some((role) => hasPrivilegesOf(catalog, currentRole, role)))
    throw denied(
      `Only roles with privileges of the role whose ${one} is being ${being} or with privileges of the "pg_signal_backend" role may ${signal} this ${one}.`,
    );
}

/** What connections can learn of each other, and do to each other. */
export const activity: Family = () => [
  systemView({
    schema: 'pg_catalog',
    name: 'pg_stat_activity',
    columns:
      'datid oid, datname name, pid int4, leader_pid int4, usesysid oid, usename name, application_name text, ' +
      'client_addr inet, client_hostname text, client_port int4, backend_start timestamptz, xact_start timestamptz, ' +
      'query_start timestamptz, state_change timestamptz, wait_event_type text, wait_event text, state text, ' +
      'backend_xid xid, backend_xmin xid, query_id int8, query text, backend_type text',
    rows: activityRows,
  }),
  systemView({
    schema: 'pg_catalog',
    name: 'pg_locks',
    columns:
      'locktype text, database oid, relation oid, page int4, tuple int2, virtualxid text, transactionid xid, ' +
      'classid oid, objid oid, objsubid int2, virtualtransaction text, pid int4, mode text, granted bool, ' +
      'fastpath bool, waitstart timestamptz',
    rows: (cx) =>
      cx
        .databases()
        .flatMap(({ oid, connections }) => [...connections].flatMap((peer) => lockRows(oid, peer))),
  }),
  // These views are never stale, and no transaction ever waits for a safe snapshot.
  fn('pg_stat_clear_snapshot() void volatile nonstrict', () => ''),
  fn('pg_safe_snapshot_blocking_pids(int4) _int4 volatile', () => ArrayValue.EMPTY),
  ['pg_postmaster_start_time', 'pg_conf_load_time'].map((name) =>
    fn(
      `${name}() timestamptz stable`,
      contextual((cx) => cx.startTime),
    ),
  ),
  fn('pg_blocking_pids(int4) _int4 volatile', contextual(blockingPids)),
  fn(
    'pg_cancel_backend(int4) bool volatile',
    contextual((cx, pid: number) => sendSignal(cx, pid, 'cancel')),
  ),
  ['int4', 'int4, int8'].map((parameters) =>
    fn(
      `pg_terminate_backend(${parameters}) bool volatile`,
      contextual((cx, pid: number) => sendSignal(cx, pid, 'terminate')),
    ),
  ),
];
