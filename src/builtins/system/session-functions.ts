import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Interval } from '../../types/datetime/interval/interval.js';
import { ArrayValue, type Int8, type Oid } from '../../types/value.js';
import type { Context } from '../context.js';
import { contextual, fn, type Family } from '../declare.js';
import { activity, addressOf } from './activity.js';

export const SERVER_VERSION = '18.4';

export function unrecognizedSetting(name: string): SqlError {
  return sqlError('undefined_object', `unrecognized configuration parameter "${name}"`);
}

function currentSetting(cx: Context, name: string, missingOk = false): string | null {
  const value = cx.settings.find(name);
  if (value === undefined && !missingOk) throw unrecognizedSetting(name);
  return value ?? null;
}

function setConfig(
  cx: Context,
  name: string | null,
  value: string | null,
  isLocal: boolean | null,
): string | null {
  if (name === null) throw sqlError('null_value_not_allowed', 'SET requires parameter name');
  cx.settings.set(name, value ?? undefined, isLocal ? 'local' : 'session');
  return currentSetting(cx, name);
}

function roleName(cx: Context, role: Oid): string {
  const found = cx.catalog.find('role', role);
  if (!found) throw sqlError('undefined_object', `invalid role OID: ${role}`);
  return found.name;
}

function schemaNames(cx: Context, withImplied: boolean): string[] {
  const { schemas, explicit } = cx.searchPath;
  return (withImplied ? schemas : explicit).map((oid) => cx.catalog.get('schema', oid).name);
}

function sleep(cx: Context, seconds: number): string {
  if (seconds > 0) cx.sleep(seconds * 1000);
  return '';
}

const MICROSECONDS = 1_000_000;

export const sessionFunctions: Family = () => [
  activity(),
  fn('version() text stable', () => `PostgreSQL ${SERVER_VERSION} (pgplume) on JavaScript, 64-bit`),
  fn('current_setting(text) text stable', contextual(currentSetting)),
  fn('current_setting(text, bool) text stable', contextual(currentSetting)),
  fn('set_config(text, text, bool) text volatile nonstrict', contextual(setConfig)),
  ['current_user', 'getpgusername'].map((name) =>
    fn(
      `${name}() name stable`,
      contextual((cx) => roleName(cx, cx.currentRole)),
    ),
  ),
  fn(
    'session_user() name stable',
    contextual((cx) => roleName(cx, cx.sessionRole)),
  ),
  fn('system_user() text stable', () => null),
  fn(
    'current_database() name stable',
    contextual((cx) => cx.databaseName),
  ),
  fn(
    'current_schema() name stable',
    contextual((cx) => schemaNames(cx, false)[0] ?? null),
  ),
  fn(
    'current_schemas(bool) _name stable',
    contextual((cx, withImplied: boolean) => ArrayValue.of(schemaNames(cx, withImplied))),
  ),
  fn(
    'current_query() text volatile nonstrict',
    contextual((cx) => cx.currentQuery),
  ),
  fn(
    'pg_backend_pid() int4 stable',
    contextual((cx) => cx.processId),
  ),
  fn(
    'pg_my_temp_schema() oid stable',
    contextual((cx) => cx.searchPath.temporary ?? 0),
  ),
  fn(
    'pg_is_other_temp_schema(oid) bool stable',
    contextual(
      (cx, oid: Oid) =>
        cx.catalog.find('schema', oid)?.temporary === true && oid !== cx.searchPath.temporary,
    ),
  ),
  fn(
    'pg_trigger_depth() int4 stable',
    contextual((cx) => cx.triggerDepth),
  ),
  fn('pg_is_in_recovery() bool volatile', () => false),
  fn('pg_jit_available() bool volatile', () => false),
  (['client', 'server'] as const).map((side) => [
    fn(
      `inet_${side}_addr() inet stable`,
      contextual((cx) => addressOf(cx, cx.endpoints?.[side])),
    ),
    fn(
      `inet_${side}_port() int4 stable`,
      contextual((cx) => cx.endpoints?.[side].port ?? null),
    ),
  ]),
  fn('pg_sleep(float8) void volatile', contextual(sleep)),
  fn(
    'pg_sleep_for(interval) void volatile',
    contextual((cx, { months, days, micros }: Interval) =>
      sleep(cx, (months * 30 + days) * 86400 + Number(micros) / MICROSECONDS),
    ),
  ),
  fn(
    'pg_sleep_until(timestamptz) void volatile',
    contextual((cx, until: Int8) =>
      sleep(cx, (Number(until) - Number(cx.clockTime())) / MICROSECONDS),
    ),
  ),
];
