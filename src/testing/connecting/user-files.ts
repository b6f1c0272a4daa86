/** The files in which libpq's users keep their services, passwords and certificates. */
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { sqlError } from '../../errors/sql-error.js';
import { usingFile } from '../../scripts/file-error.js';
import type { Parameters } from './url.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const IS_WINDOWS = process.platform === 'win32';
const OPEN_TO_OTHERS = 0o077;
const FIELD = String.raw`((?:\\.|[^:\\])*)`;
const PASSWORD_LINE = new RegExp(`^(?!#)${Array(5).fill(FIELD).join(':')}`);

/** Where libpq looks for a file, which has another name on Windows. */
export function userFile(variables: Variables, name: string, onWindows: string): string {
  return IS_WINDOWS
    ? join(variables.APPDATA ?? homedir(), 'postgresql', onWindows)
    : join(variables.HOME ?? homedir(), name);
}

export function contentsIfAny(path: string): string | undefined {
  return usingFile(path, 'reading', () =>
    statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : undefined,
  );
}

export function serviceParameters(service: string, variables: Variables): Parameters {
  const { PGSERVICEFILE: own, PGSYSCONFDIR: shared } = variables;
  const paths = [own ?? userFile(variables, '.pg_service.conf', '.pg_service.conf')];
  if (shared) paths.push(join(shared, 'pg_service.conf'));
  for (const path of paths) {
    const sections = contentsIfAny(path)?.split(/^\s*\[/m) ?? [];
    const section = sections.slice(1).find((text) => text.startsWith(`${service}]`));
    if (section === undefined) continue;
    const lines = [...section.matchAll(/^\s*(\w+)=(.*)/gm)];
    // The first line for a parameter wins.
    return new Map(lines.reverse().map(([, name, value]) => [name, value.trimEnd()]));
  }
  throw sqlError('invalid_parameter_value', `definition of service "${service}" not found`);
}

/** `wanted` is the host, port, database and user. A file that others may read is passed over. */
export function passwordInFile(path: string, wanted: readonly string[]): string | undefined {
  const text = contentsIfAny(path);
  if (text === undefined || (!IS_WINDOWS && statSync(path).mode & OPEN_TO_OTHERS)) return undefined;
  const unescaped = (field: string): string => field.replace(/\\(.)/g, '$1');
  for (const line of text.split(/\r?\n/)) {
    const fields = PASSWORD_LINE.exec(line)?.slice(1);
    if (fields && wanted.every((value, i) => fields[i] === '*' || unescaped(fields[i]) === value))
      return unescaped(fields[4]);
  }
  return undefined;
}
