import { lookup } from 'node:dns/promises';
import { existsSync } from 'node:fs';
import type { Client } from 'pg';
import { SqlError, sqlError } from '../../errors/sql-error.js';
import { withoutPasswords } from '../compare/passwords.js';
import { connect, isUnreachable, type Endpoint } from './connect.js';
import type { Destination, Host } from './destination.js';

/** libpq's default folder is fixed when it is built. These are the usual choices. */
const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];

/** What a server must say for each `target_session_attrs`. */
const CONDITIONS = new Map([
  ['read-write', "pg_catalog.current_setting('transaction_read_only') = 'off'"],
  ['read-only', "pg_catalog.current_setting('transaction_read_only') = 'on'"],
  ['primary', 'NOT pg_catalog.pg_is_in_recovery()'],
  ['standby', 'pg_catalog.pg_is_in_recovery()'],
]);

/** The driver's errors may carry its settings, so only the message and the code are kept. */
export function serverError(where: string, error: unknown): SqlError {
  if (error instanceof SqlError) return error;
  const { message, code, severity } = error as Error & { code?: string; severity?: string };
  const text = `${where}: ${withoutPasswords(message || code || 'failed')}`;
  return severity && code ? new SqlError(code, text) : sqlError('connection_failure', text);
}

export function labelOf({ name, address, port }: Endpoint): string {
  return `${name || address || 'localhost'}:${port}`;
}

async function endpointsOf({ name, address, port }: Host): Promise<Endpoint[]> {
  if (address) return [{ name: name || address, address, port }];
  const usualFolder = name.startsWith('/')
    ? SOCKET_FOLDERS.find((folder) => folder === name)
    : SOCKET_FOLDERS.find((folder) => name === '' && existsSync(`${folder}/.s.PGSQL.${port}`));
  if (usualFolder) return [{ name: 'localhost', address: usualFolder, port }];
  if (name.startsWith('/')) return [{ name, address: name, port }];
  const host = name || 'localhost';
  const found = await lookup(host, { all: true });
  return found.map((each) => ({ name: host, address: each.address, port }));
}

function inOrderOfTrial<T>({ parameters }: Destination, items: readonly T[]): readonly T[] {
  if (parameters.get('load_balance_hosts') !== 'random') return items;
  const lots = items.map((item) => ({ item, lot: Math.random() }));
  return lots.sort((a, b) => a.lot - b.lot).map(({ item }) => item);
}

async function suits(client: Client, wanted: string): Promise<boolean> {
  const condition = CONDITIONS.get(wanted);
  return !condition || (await client.query(`SELECT WHERE ${condition}`)).rowCount === 1;
}

/**
 * Connects to the first host that answers and suits. Later connections must go to the same
 * `endpoint`, since the other hosts may be other servers.
 */
export async function findServer(
  destination: Destination,
): Promise<{ endpoint: Endpoint; client: Client }> {
  const target = destination.parameters.get('target_session_attrs') ?? 'any';
  const failures = new Set<string>();
  const passOver = (host: Host, error: unknown): undefined => {
    const failure = serverError(labelOf(host), error);
    if (!isUnreachable(error)) throw failure;
    failures.add(failure.message);
  };
  for (const wanted of target === 'prefer-standby' ? ['standby', 'any'] : [target]) {
    for (const host of inOrderOfTrial(destination, destination.hosts)) {
      const endpoints = await endpointsOf(host).catch((error) => passOver(host, error));
      for (const endpoint of inOrderOfTrial(destination, endpoints ?? [])) {
        const client = await connect(destination, endpoint, destination).catch((error) =>
          passOver(host, error),
        );
        if (!client) continue;
        if (await suits(client, wanted).catch(() => false)) return { endpoint, client };
        failures.add(`${labelOf(host)}: the server is not ${wanted}`);
        await client.end();
      }
    }
  }
  throw sqlError('connection_failure', [...failures].join('; '));
}
