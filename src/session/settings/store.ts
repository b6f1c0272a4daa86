/*
 * Settings. `definitions.ts` lists them, built from the kinds in `values.ts` and the checks in
 * `checks.ts`. This store holds one connection's values, and rolls them back with its
 * transaction.
 */

import type { SettingDescription, Settings } from '../../builtins/context.js';
import { RandomGenerator } from '../../builtins/numbers/random-generator.js';
import { unrecognizedSetting } from '../../builtins/system/session-functions.js';
import type { SettingOverride } from '../../catalog/objects.js';
import { hasParameterPrivilege, hasPrivilegesOf, isSuperuser } from '../../catalog/privileges.js';
import { notice, SqlError, sqlError } from '../../errors/sql-error.js';
import type { Connection } from '../connection.js';
import { settingDefinitions } from './definitions.js';
import {
  amount,
  amountOf,
  text,
  type ChangeableSetting,
  type SettingDefinition,
} from './values.js';

/** RESET ALL leaves these alone, and pg_settings does not list them. */
const IDENTITY = ['role', 'session_authorization', 'is_superuser'];

/** Kept for old clients that set them. pg_settings does not list these either. */
const OBSOLETE = ['default_with_oids', 'ssl_renegotiation_limit'];

/** The OID of the role `pg_read_all_settings`. */
const READ_ALL_SETTINGS = 3374;

/** SET SEED restarts the random generator, and the value is not kept. */
const SEED = amount('seed', '0', -1, 1, undefined, 'real');

/** Why a session cannot change a setting, by its context. */
const REFUSALS: Readonly<Record<string, string | undefined>> = {
  internal: 'cannot be changed',
  postmaster: 'cannot be changed without restarting the server',
  sighup: 'cannot be changed now',
  backend: 'cannot be set after connection start',
  'superuser-backend': 'cannot be set after connection start',
};

const contextOf = ({ context, check }: SettingDefinition): string =>
  check ? (context ?? 'user') : 'internal';

function isChangeable(definition: SettingDefinition): definition is ChangeableSetting {
  return definition.check !== undefined;
}

function deniedToSet(name: string): SqlError {
  return sqlError('insufficient_privilege', `permission denied to set parameter "${name}"`);
}

/** One connection's settings, by name in lower case. */
export class SettingStore implements Settings {
  private readonly definitions = settingDefinitions();
  /**
   * Grows with every change, so that what is derived from the settings can tell when to look again.
   */
  version = 0;
  /** The values of the settings that have been set. */
  private readonly values = new Map<string, string>();
  /** What RESET gives, where the client chose it when connecting. */
  private readonly defaults = new Map<string, string>();
  /** For each setting that SET LOCAL changed, the value to restore when the transaction ends. */
  private readonly afterTransaction = new Map<string, string>();
  /**
   * How often each setting has been set for the session. A routine's SET clause is not undone at
   * its exit if this count has moved.
   */
  private readonly sessionSets = new Map<string, number>();

  private endedAtVersion = 0;
  /** The last setting read, since a loop tends to ask for the same one, such as the time zone. */
  private lastKey = '';
  private lastValue = '';

  constructor(private readonly cx: Connection) {}

  get(key: string): string {
    if (key !== this.lastKey) {
      this.lastValue = this.values.get(key) ?? this.definitions.get(key)!.initial;
      this.lastKey = key;
    }
    return this.lastValue;
  }

  /** A timeout's length, where 0 means none. */
  milliseconds(key: string): number {
    const value = this.values.get(key);
    return value === undefined ? 0 : amountOf(value, 'ms');
  }

  find(name: string): string | undefined {
    const key = name.toLowerCase();
    if (key === 'seed') return 'unavailable';
    if (key === 'is_superuser')
      return isSuperuser(this.cx.catalog, this.cx.currentRole) ? 'on' : 'off';
    const definition = this.definitions.get(key);
    if (definition && !this.mayRead(definition)) {
      throw sqlError('insufficient_privilege', `permission denied to examine "${name}"`, {
        detail:
          'Only roles with privileges of the "pg_read_all_settings" role may examine this parameter.',
      });
    }
    return this.values.get(key) ?? definition?.initial;
  }

  set(name: string, value: string | undefined, scope: 'session' | 'local'): void {
    const key = name.toLowerCase();
    if (key === 'seed') {
      const seed = SEED.check(value ?? '0', this.cx);
      return this.cx.state(RandomGenerator).restart(Number(seed));
    }
    const definition = this.definitionFor(name);
    const checked =
      value === undefined && !definition.transactional
        ? this.defaultOf(key)
        : definition.check(value ?? this.get(`default_${key}`), this.cx);
    if (definition.transactional) return this.write(key, checked, undefined);
    const previous = this.find(key) ?? '';
    if (scope === 'session') this.sessionSets.set(key, (this.sessionSets.get(key) ?? 0) + 1);
    this.write(
      key,
      checked,
      scope === 'local' ? (this.afterTransaction.get(key) ?? previous) : undefined,
    );
    if (key === 'session_authorization') this.set('role', undefined, scope);
  }

  /** For what a client asks for when it connects. */
  setDefault(name: string, value: string): void {
    const key = name.toLowerCase();
    const checked = this.definitionFor(name).check(value, this.cx);
    this.defaults.set(key, checked);
    this.assign(key, checked);
  }

  /** As `setDefault`, but a value that is not valid now is passed over rather than barring a login. */
  setStoredDefault({ name, value }: SettingOverride): void {
    try {
      this.setDefault(name, value);
    } catch (error) {
      if (!(error instanceof SqlError && error.is('invalid_parameter_value'))) throw error;
      this.cx.report(notice('WARNING', error.message, error.fields, 'invalid_parameter_value'));
    }
  }

  during<T>(overrides: readonly SettingOverride[], work: () => T): T {
    const saved = overrides.map(({ name, value }) => {
      const key = name.toLowerCase();
      const before = {
        key,
        value: this.find(key) ?? '',
        later: this.afterTransaction.get(key),
        sets: this.sessionSets.get(key),
      };
      this.write(key, this.definitionFor(name).check(value, this.cx), before.later ?? before.value);
      return before;
    });
    // No `finally`: after an error, the rollback restores the settings.
    const result = work();
    for (const { key, value, later, sets } of saved)
      if (sets === this.sessionSets.get(key)) this.write(key, value, later);
    return result;
  }

  validate(name: string, value: string): string {
    const definition = this.definitionFor(name);
    if (definition.transactional)
      throw sqlError(
        'feature_not_supported',
        `parameter "${definition.name}" cannot be set locally in functions`,
      );
    // A custom setting has no known context, so storing it for others to run under takes a grant.
    const { catalog, currentRole } = this.cx;
    const isCustom =
      !this.definitions.has(name.toLowerCase()) &&
      catalog.named('extension', name.split('.')[0]).length === 0;
    if (isCustom && !hasParameterPrivilege(catalog, currentRole, name, 'SET'))
      throw deniedToSet(name);
    const check = definition.checkStored ?? definition.check;
    if (!IDENTITY.includes(definition.name)) check(value, this.cx);
    return definition.name;
  }

  resetAll(): void {
    const isKept = (key: string): boolean =>
      IDENTITY.includes(key) || this.definitions.get(key)?.transactional === true;
    for (const key of [...this.values.keys()])
      if (!isKept(key)) this.write(key, this.defaultOf(key), undefined);
  }

  list(): SettingDescription[] {
    return [...this.definitions.entries()]
      .filter(
        ([key, definition]) =>
          !IDENTITY.includes(key) && !OBSOLETE.includes(key) && this.mayRead(definition),
      )
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, definition]) => ({
        ...definition,
        context: contextOf(definition),
        value: this.get(key),
        defaultValue: this.defaultOf(key),
      }));
  }

  undoingChanges<T>(work: () => T): T {
    const values = new Map(this.values);
    const later = new Map(this.afterTransaction);
    // No `finally`: after an error, the rollback restores the settings.
    const result = work();
    for (const [key, value] of this.values) {
      const before = values.get(key) ?? this.defaultOf(key);
      if (value !== before && !this.definitions.get(key)?.transactional)
        this.write(key, before, later.get(key));
    }
    return result;
  }

  /** Ends SET LOCAL, and gives the next transaction its modes. */
  endTransaction(keepModes: boolean): void {
    if (this.version === this.endedAtVersion && this.afterTransaction.size === 0) return;
    for (const [key, value] of this.afterTransaction) this.assign(key, value);
    this.afterTransaction.clear();
    if (keepModes) return;
    for (const key of TRANSACTION_MODES) this.assign(key, this.get(DEFAULT_MODES[key]));
    this.endedAtVersion = this.version;
  }

  /** Changes a value with no check, and with no entry in the undo log. */
  assign(key: string, value: string): void {
    if (this.find(key) === value) return;
    this.values.set(key, value);
    this.lastKey = '';
    this.version++;
    this.cx.settingChanged(key, value);
  }

  private mayRead({ secret }: SettingDefinition): boolean {
    return !secret || hasPrivilegesOf(this.cx.catalog, this.cx.currentRole, READ_ALL_SETTINGS);
  }

  private defaultOf(key: string): string {
    return this.defaults.get(key) ?? this.definitions.get(key)?.initial ?? '';
  }

  /** The definition of a setting that the current role may change. A custom one is any text. */
  private definitionFor(name: string): ChangeableSetting {
    const definition = this.definitions.get(name.toLowerCase());
    const refusal = definition && REFUSALS[contextOf(definition)];
    if (refusal)
      throw sqlError('cant_change_runtime_param', `parameter "${definition.name}" ${refusal}`);
    const { catalog, currentRole } = this.cx;
    if (
      definition?.context === 'superuser' &&
      !hasParameterPrivilege(catalog, currentRole, name, 'SET')
    ) {
      throw deniedToSet(definition.name);
    }
    if (definition && isChangeable(definition)) return definition;
    if (!name.includes('.')) throw unrecognizedSetting(name);
    const isWellFormed = name
      .split('.')
      .every((part) => /^[a-z_\u0080-\uffff][\w$\u0080-\uffff]*$/i.test(part));
    if (isWellFormed && !name.toLowerCase().startsWith('plpgsql.')) return text(name, '');
    const detail = isWellFormed
      ? '"plpgsql" is a reserved prefix.'
      : 'Custom parameter names must be two or more simple identifiers separated by dots.';
    throw sqlError('invalid_name', `invalid configuration parameter name "${name}"`, { detail });
  }

  /**
   * Changes a value until a rollback. `afterwards` is the value to restore when the transaction
   * ends. A custom setting, once set, exists for good: a rollback only empties it.
   */
  private write(key: string, value: string, afterwards: string | undefined): void {
    const before = this.find(key) ?? '';
    const laterBefore = this.afterTransaction.get(key);
    const apply = (current: string, later: string | undefined): void => {
      this.assign(key, current);
      if (later === undefined) this.afterTransaction.delete(key);
      else this.afterTransaction.set(key, later);
    };
    apply(value, afterwards);
    this.cx.transaction.onRollback(() => apply(before, laterBefore));
  }
}

const DEFAULT_MODES = {
  transaction_isolation: 'default_transaction_isolation',
  transaction_read_only: 'default_transaction_read_only',
  transaction_deferrable: 'default_transaction_deferrable',
} as const;

export const TRANSACTION_MODES = Object.keys(DEFAULT_MODES) as (keyof typeof DEFAULT_MODES)[];
