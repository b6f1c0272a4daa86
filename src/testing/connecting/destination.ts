/**
 * Connects to a real server as psql would with the same URL. `url.ts` reads the URL. This file
 * fills in the rest from a service and the environment, and checks it all. `hosts.ts` picks one of
 * the hosts, and `connect.ts` opens connections to it, as `tls.ts` and `authentication.ts` allow.
 */
import { userInfo } from 'node:os';
import { sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import { parametersInUrl, unreadableUrl, type Parameters } from './url.js';
import { serviceParameters, type Variables } from './user-files.js';

/** One entry of a list of hosts. */
export interface Host {
  /** A name, an address, a socket's folder, or empty for the default folder. */
  readonly name: string;
  /** If it is not empty, `name` serves only to verify the server and to find a password. */
  readonly address: string;
  readonly port: number;
}

export interface Destination {
  readonly hosts: readonly Host[];
  readonly user: string;
  readonly database: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly variables: Variables;
}

/** Each parameter that libpq knows, and the environment variable that stands in for it. */
const KNOWN = new Map<string, string | undefined>([
  ...`host hostaddr port user password passfile service options connect_timeout client_encoding
      require_auth target_session_attrs load_balance_hosts sslmode sslnegotiation sslcompression
      sslcert sslkey sslcertmode sslrootcert sslcrl sslcrldir sslsni ssl_min_protocol_version
      ssl_max_protocol_version min_protocol_version max_protocol_version channel_binding
      requirepeer gssencmode krbsrvname gsslib gssdelegation`
    .split(/\s+/)
    .map((name) => [name, `PG${name.replaceAll('_', '').toUpperCase()}`] as const),
  ['connect_timeout', 'PGCONNECT_TIMEOUT'],
  ['dbname', 'PGDATABASE'],
  ['application_name', 'PGAPPNAME'],
  ...`fallback_application_name keepalives keepalives_idle keepalives_interval keepalives_count
      tcp_user_timeout sslpassword sslkeylogfile replication scram_client_key scram_server_key
      oauth_issuer oauth_client_id oauth_client_secret oauth_scope uselibpqcompat`
    .split(/\s+/)
    .map((name) => [name, undefined] as const),
]);

const INTEGER = /^\s*[-+]?\d+\s*$/;
const TLS_VERSION = /^(?:TLSv1(?:\.[123])?)?$/i;
const VALID_VALUES = Object.entries({
  // `no-verify` is the `pg` driver's.
  sslmode: /^(?:disable|allow|prefer|require|verify-ca|verify-full|no-verify)$/,
  sslnegotiation: /^(?:postgres|direct)$/,
  sslcertmode: /^(?:disable|allow|require)$/,
  gssencmode: /^(?:disable|prefer|require)$/,
  channel_binding: /^(?:disable|prefer|require)$/,
  load_balance_hosts: /^(?:disable|random)$/,
  target_session_attrs: /^(?:any|read-write|read-only|primary|standby|prefer-standby)$/,
  require_auth: /^(?:(!?)(?:password|md5|gss|sspi|scram-sha-256|oauth|none)(?:,(?=\1\w)|$))*$/,
  ssl_min_protocol_version: TLS_VERSION,
  ssl_max_protocol_version: TLS_VERSION,
  connect_timeout: INTEGER,
  keepalives: INTEGER,
  keepalives_idle: INTEGER,
});

/** Demands that we cannot meet. To ignore one would be to connect less safely than was asked. */
const UNSUPPORTED_VALUES = Object.entries({
  gssencmode: /^require$/,
  sslcertmode: /^require$/,
  min_protocol_version: /^(?!3\.0$)./,
  replication: /^(?!(?:0|off|false|no)$)./i,
  requirepeer: /./,
  sslcrldir: /./,
  scram_client_key: /./,
  oauth_issuer: /./,
});

const DEFAULT_PORT = '5432';

function invalid(message: string): SqlError {
  return sqlError('invalid_parameter_value', message);
}

function withDefaults(given: Parameters, variables: Variables): Parameters {
  const parameters: Parameters = new Map();
  for (const [name, variable] of KNOWN) {
    const value = variable && variables[variable];
    if (value !== undefined) parameters.set(name, value);
  }
  const service = given.get('service') ?? parameters.get('service');
  if (service)
    for (const [name, value] of serviceParameters(service, variables)) parameters.set(name, value);
  for (const [name, value] of given) parameters.set(name, value);
  if (!parameters.has('sslmode'))
    parameters.set(
      'sslmode',
      parameters.get('sslrootcert') === 'system' ? 'verify-full' : 'prefer',
    );
  return parameters;
}

function check(parameters: Parameters): void {
  for (const name of parameters.keys())
    if (!KNOWN.has(name)) throw invalid(`invalid URI query parameter: "${name}"`);
  for (const [name, pattern] of VALID_VALUES) {
    const value = parameters.get(name);
    if (value !== undefined && !pattern.test(value))
      throw invalid(`invalid ${name} value: "${value}"`);
  }
  for (const [name, pattern] of UNSUPPORTED_VALUES)
    if (pattern.test(parameters.get(name) ?? ''))
      throw unsupported(`this use of the connection parameter ${name}`);
  const mode = parameters.get('sslmode') ?? '';
  if (parameters.get('sslrootcert') === 'system' && mode !== 'verify-full')
    throw invalid(`weak sslmode "${mode}" may not be used with sslrootcert=system`);
  if (parameters.get('sslnegotiation') === 'direct' && /^(?:disable|allow|prefer)$/.test(mode))
    throw invalid(`weak sslmode "${mode}" may not be used with sslnegotiation=direct`);
}

function hostsOf(parameters: Parameters): Host[] {
  const [names, addresses, ports] = ['host', 'hostaddr', 'port'].map((name) => {
    const list = parameters.get(name);
    return list ? list.split(',') : [];
  });
  const length = addresses.length || names.length || 1;
  if (names.length > 0 && names.length !== length)
    throw invalid(`could not match ${names.length} host names to ${length} hostaddr values`);
  if (ports.length > 1 && ports.length !== length)
    throw invalid(`could not match ${ports.length} port numbers to ${length} hosts`);
  return Array.from({ length }, (_, i) => {
    const text = ports.at(ports.length > 1 ? i : 0) || DEFAULT_PORT;
    const port = Number(text);
    if (!INTEGER.test(text) || port < 1 || port > 65535)
      throw unreadableUrl('a port is a number from 1 to 65535');
    return { name: names.at(i) ?? '', address: addresses.at(i) ?? '', port };
  });
}

export function destinationOf(url: string, variables: Variables = process.env): Destination {
  const parameters = withDefaults(parametersInUrl(url), variables);
  check(parameters);
  const user = parameters.get('user') || userInfo().username;
  const database = parameters.get('dbname') || user;
  return { hosts: hostsOf(parameters), user, database, parameters, variables };
}
