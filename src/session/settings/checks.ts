/* The checks of the settings that have a syntax or rules of their own. */

import { TABLESPACES } from '../../catalog/facilities.js';
import type { Role } from '../../catalog/objects.js';
import { isSuperuser, rolesReachedFrom } from '../../catalog/privileges.js';
import { isIndexMethod } from '../../commands/indexes/methods.js';
import { undefinedObject } from '../../commands/notices.js';
import { checkTableMethod } from '../../commands/relations/storage-options.js';
import { forbidWhenRestricted } from '../../commands/restricted-operations.js';
import { notice, sqlError, unsupported, type SqlError } from '../../errors/sql-error.js';
import { splitIdentifiers } from '../../syntax/identifiers.js';
import { canonicalTimeZone } from '../../types/datetime/settings.js';
import { isBuiltInConfiguration } from '../../types/unsupported-types.js';
import type { Connection } from '../connection.js';
import { flag, invalidValue, text, type ChangeableSetting, type Check } from './values.js';

const DATE_OUTPUTS: Readonly<Record<string, string>> = {
  iso: 'ISO',
  sql: 'SQL',
  postgres: 'Postgres',
  german: 'German',
};
const DATE_ORDERS: Readonly<Record<string, string>> = {
  ymd: 'YMD',
  dmy: 'DMY',
  euro: 'DMY',
  european: 'DMY',
  mdy: 'MDY',
  us: 'MDY',
  noneuro: 'MDY',
  noneuropean: 'MDY',
};

export const checkDateStyle: Check = (value, cx) => {
  const invalid = (detail: string): SqlError => invalidValue('DateStyle', value, { detail });
  const words = splitIdentifiers(value, ',')?.map((word) => word.toLowerCase());
  if (!words) throw invalid('List syntax is invalid.');
  const stray = words.find(
    (word) =>
      !Object.hasOwn(DATE_OUTPUTS, word) && !Object.hasOwn(DATE_ORDERS, word) && word !== 'default',
  );
  if (stray !== undefined) throw invalid(`Unrecognized key word: "${stray}".`);
  const [outputs, orders] = [DATE_OUTPUTS, DATE_ORDERS].map((table) => [
    ...new Set(words.flatMap((word) => table[word] ?? [])),
  ]);
  if (outputs.length > 1 || orders.length > 1)
    throw invalid('Conflicting "DateStyle" specifications.');
  const [output, order] = (words.includes('default') ? 'ISO, MDY' : cx.setting('datestyle')).split(
    ', ',
  );
  return `${outputs[0] ?? output}, ${orders[0] ?? (outputs[0] === 'German' ? 'DMY' : order)}`;
};

export const checkTimeZone: Check = (value) => {
  const zone = canonicalTimeZone(value);
  if (zone === undefined) throw invalidValue('TimeZone', value);
  return zone;
};

export const checkSearchPath: Check = (value) => {
  if (!splitIdentifiers(value, ','))
    throw invalidValue('search_path', value, { detail: 'List syntax is invalid.' });
  return value;
};

export const checkEncoding: Check = (value) => {
  const name = value.replace(/[^a-z\d]/gi, '').toUpperCase();
  if (name === 'SQLASCII') return 'SQL_ASCII';
  if (name !== 'UTF8' && name !== 'UNICODE') throw unsupported(`the client encoding "${value}"`);
  return 'UTF8';
};

export const checkDefaultTablespace: Check = (value) => {
  if (value === '' || TABLESPACES.has(value)) return value;
  throw invalidValue('default_tablespace', value, {
    detail: `Tablespace "${value}" does not exist.`,
  });
};

export const checkTemporaryTablespaces: Check = (value) => {
  const names = splitIdentifiers(value, ',');
  if (!names) throw invalidValue('temp_tablespaces', value, { detail: 'List syntax is invalid.' });
  for (const name of names)
    if (name !== '' && !TABLESPACES.has(name)) undefinedObject(`tablespace "${name}"`);
  return value;
};

export const checkDefaultTableMethod: Check = (value) => {
  const name = 'default_table_access_method';
  if (value !== 'heap' && !isIndexMethod(value)) {
    const detail =
      value === ''
        ? `"${name}" cannot be empty.`
        : `Table access method "${value}" does not exist.`;
    throw invalidValue(name, value, { detail });
  }
  checkTableMethod(value);
  return value;
};

const configurationIn = (value: string): string => value.toLowerCase().replace(/^pg_catalog\./, '');

export const noteMissingConfiguration: Check = (value, cx) => {
  const message = `text search configuration "${value}" does not exist`;
  if (!isBuiltInConfiguration(configurationIn(value)))
    cx.report(notice('NOTICE', message, {}, 'undefined_object'));
  return value;
};

export const checkSearchConfiguration: Check = (value) => {
  const name = configurationIn(value);
  if (isBuiltInConfiguration(name)) return `pg_catalog.${name}`;
  throw invalidValue('default_text_search_config', value);
};

export const checkWithoutOids: Check = (value, cx) => {
  if (flag('default_with_oids', false).check(value, cx) === 'off') return 'off';
  throw sqlError('feature_not_supported', 'tables declared WITH OIDS are not supported');
};

export const checkSelfGrant: Check = (value) => {
  const words = splitIdentifiers(value, ',');
  const stray = words?.find((word) => word !== 'set' && word !== 'inherit');
  if (words && stray === undefined) return value;
  throw invalidValue('createrole_self_grant', value, {
    detail: words ? `Unrecognized key word: "${stray}".` : 'List syntax is invalid.',
  });
};

/**
 * Limits a setting to its initial value and `values`. The others are not implemented, and would
 * change answers.
 */
export function only(definition: ChangeableSetting, ...values: string[]): ChangeableSetting {
  const check: Check = (value, cx) => {
    const checked = definition.check(value, cx);
    if (checked !== definition.initial && !values.includes(checked))
      throw unsupported(`${definition.name} = ${checked}`);
    return checked;
  };
  return { ...definition, check };
}

export function extraChecks(name: string): ChangeableSetting {
  return text(name, 'none', (value) => {
    const words = splitIdentifiers(value, ',') ?? [value];
    const stray = words.find(
      (word) => !['shadowed_variables', 'too_many_rows', 'strict_multi_assignment'].includes(word),
    );
    const isWhole = stray === 'all' || stray === 'none';
    if (stray === undefined || (isWhole && words.length === 1)) return value;
    throw invalidValue(name, value, {
      detail: isWhole
        ? `Key word "${stray}" cannot be combined with other key words.`
        : `Unrecognized key word: "${stray}".`,
    });
  });
}

function roleCalled(cx: Connection, parameter: string, name: string): Role {
  forbidWhenRestricted(cx, `set parameter "${parameter}"`);
  if (cx.isActingAsOwner)
    throw sqlError(
      'insufficient_privilege',
      `cannot set parameter "${parameter}" within security-definer function`,
    );
  const [role] = cx.catalog.named('role', name);
  if (!role) throw sqlError('invalid_parameter_value', `role "${name}" does not exist`);
  return role;
}

export const checkRole: Check = (value, cx) => {
  if (value === 'none') return value;
  const { oid } = roleCalled(cx, 'role', value);
  const { catalog, sessionRole } = cx;
  if (
    isSuperuser(catalog, sessionRole) ||
    rolesReachedFrom(catalog, sessionRole, ({ set }) => set).has(oid)
  )
    return value;
  throw sqlError('insufficient_privilege', `permission denied to set role "${value}"`);
};

export const checkSessionRole: Check = (value, cx) => {
  const { oid } = roleCalled(cx, 'session_authorization', value);
  if (oid === cx.loginRole || isSuperuser(cx.catalog, cx.loginRole)) return value;
  throw sqlError(
    'insufficient_privilege',
    `permission denied to set session authorization "${value}"`,
  );
};

/**
 * A setting that lasts for one transaction. `problem` says why it may not take a value just now.
 */
export function transactionMode(
  definition: ChangeableSetting,
  problem: (value: string, cx: Connection) => string | false,
): ChangeableSetting {
  const check: Check = (text, cx) => {
    const value = definition.check(text, cx);
    const message = problem(value, cx);
    if (message) throw sqlError('active_sql_transaction', message);
    return value;
  };
  return { ...definition, check, transactional: true };
}
