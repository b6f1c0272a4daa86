import type { Client, ClientConfig } from 'pg';
import { Authentication } from './authentication.js';
import type { Destination } from './destination.js';
import { encryptionAttempts, tlsOptions } from './tls.js';

/** One place where a server may listen. */
export interface Endpoint {
  /** What the certificate and the password file call it. */
  readonly name: string;
  /** An IP address, or a socket's folder. */
  readonly address: string;
  readonly port: number;
}

export interface Startup {
  readonly database: string;
  /** These become the session's defaults, to which RESET returns. Values have no spaces. */
  readonly settings?: ReadonlyMap<string, string>;
}

/** libpq would wait for ever, which suits no test run. */
const DEFAULT_TIMEOUT_SECONDS = 10;
const CANNOT_CONNECT_NOW = '57P03';
const TLS_DECLINED = 'The server does not support SSL connections';

/** Whether nobody was there to answer, which is the only reason to try another host. */
export function isUnreachable(error: unknown): boolean {
  const { syscall, code, message } = error as NodeJS.ErrnoException;
  return (
    syscall === 'connect' ||
    syscall === 'getaddrinfo' ||
    code === CANNOT_CONNECT_NOW ||
    message === 'timeout expired'
  );
}

function startupOptions({ parameters }: Destination, { settings = new Map() }: Startup): string {
  const own = Array.from(settings, ([name, value]) => `-c ${name}=${value}`);
  return [parameters.get('options') ?? '', ...own].join(' ').trim();
}

async function attempt(
  destination: Destination,
  { name, address, port }: Endpoint,
  startup: Startup,
  isEncrypted: boolean,
): Promise<Client> {
  const { default: pg } = await import('pg');
  const { parameters, user } = destination;
  const authentication = new Authentication(destination, isEncrypted);
  const seconds = Number(parameters.get('connect_timeout') ?? DEFAULT_TIMEOUT_SECONDS);
  const client = new pg.Client({
    host: address,
    port,
    user,
    database: startup.database,
    password: () => authentication.password(name, port),
    ssl: isEncrypted && tlsOptions(destination, name),
    sslnegotiation: (isEncrypted && parameters.get('sslnegotiation')) || 'postgres',
    enableChannelBinding: isEncrypted && parameters.get('channel_binding') !== 'disable',
    options: startupOptions(destination, startup),
    application_name: parameters.get('application_name'),
    fallback_application_name: parameters.get('fallback_application_name') ?? 'pgplume',
    connectionTimeoutMillis: Math.max(0, seconds) * 1000,
    keepAlive: Number(parameters.get('keepalives') ?? 1) !== 0,
    keepAliveInitialDelayMillis: Number(parameters.get('keepalives_idle') ?? 0) * 1000,
  } as ClientConfig);
  // A lost connection fails the next statement. Without a listener it would end the process.
  client.on('error', () => undefined);
  authentication.watch(client.connection);
  try {
    await client.connect();
    authentication.finish();
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

/** Connects with TLS, without it, or one after the other, as `sslmode` says. */
export async function connect(
  destination: Destination,
  endpoint: Endpoint,
  startup: Startup,
): Promise<Client> {
  const isSocket = endpoint.address.startsWith('/');
  const failures: Error[] = [];
  for (const isEncrypted of isSocket ? [false] : encryptionAttempts(destination)) {
    try {
      return await attempt(destination, endpoint, startup, isEncrypted);
    } catch (error) {
      if (isUnreachable(error)) throw error;
      failures.push(error as Error);
    }
  }
  const telling = failures.filter(({ message }) => message !== TLS_DECLINED);
  if (telling.length === 0) throw new Error('server does not support SSL, but SSL was required');
  const messages = new Set(telling.map(({ message }) => message));
  throw Object.assign(telling[0], { message: [...messages].join('; ') });
}
