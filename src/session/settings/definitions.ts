import { SERVER_VERSION } from '../../builtins/system/session-functions.js';
import {
  checkDateStyle,
  checkDefaultTableMethod,
  checkDefaultTablespace,
  checkEncoding,
  checkRole,
  checkSearchConfiguration,
  checkSearchPath,
  checkSelfGrant,
  checkSessionRole,
  checkTemporaryTablespaces,
  checkTimeZone,
  checkWithoutOids,
  extraChecks,
  noteMissingConfiguration,
  only,
  transactionMode,
} from './checks.js';
import { isHarmless } from './harmless.js';
import { fromFact, settingFacts } from './tuning.js';
import {
  amount,
  choice,
  fixed,
  flag,
  text,
  type ChangeableSetting,
  type SettingDefinition,
} from './values.js';

const MAX_INT = 2 ** 31 - 1;
const ISOLATION_LEVELS = ['serializable', 'repeatable read', 'read committed', 'read uncommitted'];
const MESSAGE_LEVELS = [
  'debug5',
  'debug4',
  'debug3',
  'debug2',
  'debug1',
  'log',
  'notice',
  'warning',
  'error',
];

const words = (list: string): string[] => list.trim().split(/\s+/);

function messageLevel(name: string, initial: string): SettingDefinition {
  const definition = choice(name, initial, MESSAGE_LEVELS);
  const aliases = new Map([
    ['debug', 'debug2'],
    ['info', 'info'],
    ['fatal', 'error'],
    ['panic', 'error'],
  ]);
  return {
    ...definition,
    check: (value, cx) => aliases.get(value.toLowerCase()) ?? definition.check(value, cx),
  };
}

/** The settings that decide answers. */
const effective = (): SettingDefinition[] => [
  text('search_path', '"$user", public', checkSearchPath),
  text('TimeZone', 'UTC', checkTimeZone),
  text('DateStyle', 'ISO, MDY', checkDateStyle),
  choice('IntervalStyle', 'postgres', ['postgres', 'postgres_verbose', 'sql_standard', 'iso_8601']),
  amount('extra_float_digits', '1', -15, 3),
  choice('bytea_output', 'hex', ['escape', 'hex']),
  messageLevel('client_min_messages', 'notice'),
  text('client_encoding', 'UTF8', checkEncoding),
  text('application_name', ''),
  text('createrole_self_grant', '', checkSelfGrant),
  text('role', 'none', checkRole),
  text('session_authorization', 'postgres', checkSessionRole),
  ...words('row_security standard_conforming_strings escape_string_warning').map((name) =>
    flag(name, true),
  ),
  flag('check_function_bodies', true),
  { ...flag('allow_system_table_mods', false), context: 'superuser' },
  choice('session_replication_role', 'origin', ['origin', 'replica', 'local']),
  ...words('statement lock transaction idle_session idle_in_transaction_session').map((name) =>
    amount(`${name}_timeout`, '0', 0, MAX_INT, 'ms'),
  ),
  choice('default_transaction_isolation', 'read committed', ISOLATION_LEVELS),
  flag('default_transaction_read_only', false),
  flag('default_transaction_deferrable', false),
  transactionMode(
    choice('transaction_isolation', 'read committed', ISOLATION_LEVELS),
    (value, { transaction, isInSubtransaction }) => {
      const rule = transaction.hasRead
        ? 'must be called before any query'
        : isInSubtransaction && 'must not be called in a subtransaction';
      return value !== transaction.isolation && rule && `SET TRANSACTION ISOLATION LEVEL ${rule}`;
    },
  ),
  transactionMode(
    flag('transaction_read_only', false),
    (value, { transaction, isInSubtransaction }) => {
      if (value === 'on' || !transaction.readOnly) return false;
      if (isInSubtransaction)
        return 'cannot set transaction read-write mode inside a read-only transaction';
      return transaction.hasRead && 'transaction read-write mode must be set before any query';
    },
  ),
  transactionMode(
    flag('transaction_deferrable', false),
    (_, { transaction, isInSubtransaction }) => {
      const rule = isInSubtransaction
        ? 'cannot be called within a subtransaction'
        : transaction.hasRead && 'must be called before any query';
      return rule && `SET TRANSACTION [NOT] DEFERRABLE ${rule}`;
    },
  ),
  {
    ...choice('plpgsql.variable_conflict', 'error', ['error', 'use_variable', 'use_column']),
    context: 'superuser',
  },
  flag('plpgsql.print_strict_params', false),
  flag('plpgsql.check_asserts', true),
  extraChecks('plpgsql.extra_warnings'),
  extraChecks('plpgsql.extra_errors'),
];

/** These decide answers too, and their facts say all that there is to check. */
const READ_BY_COMMANDS = words(
  'backslash_quote icu_validation_level md5_password_warnings password_encryption scram_iterations',
);

/**
 * The settings that would decide answers, but of which only the usual value is implemented. So is
 * every setting that no list names.
 */
const pinned = (): SettingDefinition[] => [
  ...words('lc_messages lc_monetary lc_numeric lc_time').map((name) =>
    only(text(name, 'C'), '', 'POSIX', 'C.UTF-8', 'C.utf8'),
  ),
  ...words('local session').map((scope) => only(text(`${scope}_preload_libraries`, ''), '""')),
  only(text('timezone_abbreviations', 'Default')),
  text('default_tablespace', '', checkDefaultTablespace),
  only(text('default_table_access_method', 'heap', checkDefaultTableMethod)),
  { ...flag('default_with_oids', false), check: checkWithoutOids },
  amount('ssl_renegotiation_limit', '0', 0, 0),
];

/** The settings that change nothing here, but whose values need more checking than their type's. */
const checked = (): SettingDefinition[] => [
  messageLevel('log_min_messages', 'warning'),
  messageLevel('log_min_error_statement', 'error'),
  {
    ...text('default_text_search_config', 'pg_catalog.english', checkSearchConfiguration),
    checkStored: noteMissingConfiguration,
  },
  text('temp_tablespaces', '', checkTemporaryTablespaces),
];

const serverFacts = (): SettingDefinition[] => [
  fixed('server_version', SERVER_VERSION),
  fixed('server_encoding', 'UTF8'),
  fixed('server_version_num', '180004', 'integer'),
  fixed('is_superuser', 'on', 'bool'),
];

/**
 * Every setting, by its name in lower case: the facts of `tuning.ts`, refined by the groups above.
 * A process uses few of the hundreds, so each is defined when it is first asked for.
 */
class SettingTable {
  private readonly facts = settingFacts();
  private readonly refinements = new Map<string, SettingDefinition>();
  private readonly defined = new Map<string, SettingDefinition>();

  constructor() {
    for (const each of [...effective(), ...pinned(), ...checked(), ...serverFacts()])
      this.refinements.set(each.name.toLowerCase(), each);
  }

  get(key: string): SettingDefinition | undefined {
    return this.defined.get(key) ?? this.define(key);
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  entries(): ReadonlyMap<string, SettingDefinition> {
    for (const key of [...this.facts.keys(), ...this.refinements.keys()]) this.get(key);
    return this.defined;
  }

  private define(key: string): SettingDefinition | undefined {
    const fact = this.facts.get(key);
    const refinement = this.refinements.get(key);
    const definition = fact === undefined ? refinement : refined(fromFact(fact), refinement);
    if (definition) this.defined.set(key, definition);
    return definition;
  }
}

function refined(plain: ChangeableSetting, refinement?: SettingDefinition): SettingDefinition {
  if (refinement) return { ...plain, ...refinement };
  return isHarmless(plain.name) || READ_BY_COMMANDS.includes(plain.name) ? plain : only(plain);
}

let table: SettingTable | undefined;

export function settingDefinitions(): SettingTable {
  table ??= new SettingTable();
  return table;
}
