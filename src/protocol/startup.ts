import { ROLE, type Role } from '../catalog/objects.js';
import { databaseObject, hasFacilityPrivilege } from '../commands/access/facilities.js';
import { sqlError, unsupported } from '../errors/sql-error.js';
import { findDatabase } from '../session/databases.js';
import type { Engine } from '../session/engine.js';
import { Session } from '../session/session.js';
import type { Channel, Steps } from './channel.js';
import { violation, type Fields } from './message-reader.js';
import type { ScramVerifier } from './scram.js';

export interface Admission {
  /** Every role logs in with this one password. Without it, none is asked for. */
  readonly verifier?: ScramVerifier;
  /**
   * Whether an unknown user or database means the default one, for a client that was given neither.
   */
  readonly isLenient?: boolean;
}

/** The startup parameters that are not settings. */
const IDENTITY = ['user', 'database', 'options', 'replication'];

/** From a client's startup packet to its session. Any error ends the connection. */
export function* logIn(
  channel: Channel,
  engine: Engine,
  version: number,
  fields: Fields,
  { verifier, isLenient }: Admission,
): Steps<Session> {
  const parameters = readParameters(channel, version, fields);
  const user = parameters.get('user') || (isLenient ? 'postgres' : undefined);
  if (!user)
    throw sqlError(
      'invalid_authorization_specification',
      'no PostgreSQL user name specified in startup packet',
    );
  if (verifier && !(yield* verifier.challenge(channel)))
    throw sqlError('invalid_password', `password authentication failed for user "${user}"`);
  channel.out.begin('R').int32(0).end();
  if (!/^(false|off|no|0)$/.test(parameters.get('replication') ?? 'off'))
    throw unsupported('replication');

  const name = parameters.get('database') || user;
  const database = findDatabase(engine, name) ?? (isLenient ? engine : undefined);
  const role = loginRole(database ?? engine, user, isLenient);
  if (!database) throw sqlError('invalid_catalog_name', `database "${name}" does not exist`);
  const connected = [...database.connections].filter((peer) => peer.loginRole === role.oid).length;
  const limit = role.connectionLimit ?? -1;
  if (!role.superuser && limit >= 0 && connected >= limit)
    throw sqlError('too_many_connections', `too many connections for role "${user}"`);

  const settings = [
    ...commandLineSettings(parameters.get('options') ?? ''),
    ...[...parameters].filter(([key]) => !IDENTITY.includes(key)),
  ];
  const session = new Session(database, { role: role.oid, settings, canWait: true });
  if (hasFacilityPrivilege(session.cx, databaseObject(session.cx), 'CONNECT')) return session;
  session.close();
  throw sqlError('insufficient_privilege', `permission denied for database "${name}"`, {
    detail: 'User does not have CONNECT privilege.',
  });
}

function readParameters({ out }: Channel, version: number, fields: Fields): Map<string, string> {
  const major = version >>> 16;
  const minor = version & 0xffff;
  if (major !== 3)
    throw sqlError(
      'feature_not_supported',
      `unsupported frontend protocol ${major}.${minor}: server supports 3.0 to 3.0`,
    );
  const parameters = new Map<string, string>();
  const extensions: string[] = [];
  for (let key = fields.string(); key !== ''; key = fields.string()) {
    const value = fields.string();
    if (key.startsWith('_pq_.')) extensions.push(key);
    else parameters.set(key, value);
  }
  if (fields.remaining > 0)
    throw violation('invalid startup packet layout: expected terminator as last byte');
  if (minor > 0 || extensions.length > 0) {
    out
      .begin('v')
      .int32(3 << 16)
      .int32(extensions.length);
    for (const extension of extensions) out.string(extension);
    out.end();
  }
  return parameters;
}

function loginRole({ store: { catalog } }: Engine, user: string, isLenient = false): Role {
  const role =
    catalog.named('role', user)[0] ?? (isLenient ? catalog.get('role', ROLE.postgres) : undefined);
  if (role?.login) return role;
  throw sqlError(
    'invalid_authorization_specification',
    `role "${user}" ${role ? 'is not permitted to log in' : 'does not exist'}`,
  );
}

/**
 * The `options` parameter: `-c name=value` or `--name=value`, with spaces in a value escaped by
 * backslashes.
 */
function commandLineSettings(options: string): [string, string][] {
  const words = (options.match(/(?:\\[^]|\S)+/g) ?? []).map((word) =>
    word.replace(/\\([^])/g, '$1'),
  );
  const settings: [string, string][] = [];
  for (let i = 0; i < words.length; i++) {
    const option = words[i] === '-c' ? `-c${words[++i] ?? ''}` : words[i];
    const match = /^-[c-]([^=]+)=([^]*)$/.exec(option);
    if (!match)
      throw sqlError('syntax_error', `invalid command-line argument for server process: ${option}`);
    settings.push([match[1].replaceAll('-', '_'), match[2]]);
  }
  return settings;
}
