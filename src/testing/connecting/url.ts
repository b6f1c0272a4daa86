/**
 * Reads a connection URL by libpq's grammar, which is not the web's: it has lists of hosts, may
 * have no host, and gives `+` and `#` no meaning. No error quotes the URL, as any part of a
 * mistyped one may be a piece of the password.
 */
import { sqlError, type SqlError } from '../../errors/sql-error.js';

/** libpq's connection parameters, by its names for them. */
export type Parameters = Map<string, string>;

const PARTS = /^postgres(?:ql)?:\/\/(?:([^@/]*(?:@[^/?]*)?)@)?([^/?]*)(?:\/([^?]*))?(?:\?([^]*))?$/;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^[:]*))(?::(.*))?$/;

export function unreadableUrl(reason: string): SqlError {
  return sqlError('invalid_parameter_value', `the URL cannot be read: ${reason}`, {
    hint: 'Write it as postgres://user@host:port/database, with any special characters percent-encoded.',
  });
}

function decoded(text: string): string {
  if (text.includes('%00')) throw unreadableUrl('it has %00');
  try {
    return decodeURIComponent(text.trim());
  } catch {
    throw unreadableUrl('it has an invalid percent-encoded token');
  }
}

function hostsAndPorts(list: string): { host: string; port: string } {
  const pairs = list.split(',').map((text) => {
    const match = HOST_AND_PORT.exec(text);
    if (!match) throw unreadableUrl('an IPv6 address must stand between [ and ]');
    return { host: match[1] ?? match[2], port: match[3] ?? '' };
  });
  return {
    host: pairs.map(({ host }) => host).join(','),
    port: pairs.map(({ port }) => port).join(','),
  };
}

function queryParameter(text: string): [name: string, value: string] {
  const parts = text.split('=');
  if (parts.length !== 2) throw unreadableUrl('each parameter after ? must have one "="');
  const [name, value] = parts.map(decoded);
  if (name === 'ssl' && value === 'true') return ['sslmode', 'require'];
  if (name === 'requiressl') return ['sslmode', value.startsWith('1') ? 'require' : 'prefer'];
  return [name, value];
}

export function parametersInUrl(url: string): Parameters {
  const match = PARTS.exec(url);
  if (!match) throw unreadableUrl('it does not start with postgres:// or postgresql://');
  const [, credentials = '', hosts, dbname = '', query = ''] = match;
  if (credentials === '' && dbname.includes('@'))
    throw unreadableUrl('it has a "/" before its "@"');
  const [user, ...password] = credentials.split(':');
  const positional = { user, password: password.join(':'), dbname, ...hostsAndPorts(hosts) };
  const named = query === '' ? [] : query.replace(/&$/, '').split('&');
  return new Map([
    ...Object.entries(positional)
      .filter(([, text]) => text !== '')
      .map(([name, text]) => [name, decoded(text)] as const),
    ...named.map(queryParameter),
  ]);
}
