import type { Namespace } from '../catalog/namespace.js';
import type { Transaction } from '../storage/transaction.js';
import type { ColumnType } from '../tree/expression.js';
import type { Environment } from '../types/environment.js';
import type { Int8, Oid, Row } from '../types/value.js';
import type { AvailableExtension } from './declare.js';

/** What a built-in sees of its connection. */
export interface Context extends Environment, Namespace {
  readonly transaction: Transaction;
  readonly settings: Settings;
  readonly sessionRole: Oid;
  readonly processId: number;
  /** Undefined unless the client came over TCP. */
  readonly endpoints: Endpoints | undefined;
  /** The text that the client sent. */
  readonly currentQuery: string;
  /** How many triggers are running inside one another. */
  triggerDepth: number;
  /** When the current statement began, as a timestamp. */
  readonly statementTime: Int8;
  /** When the database was first connected to. */
  readonly startTime: Int8;
  clockTime(): Int8;
  /** Waits for so long, unless a timeout or a cancel request comes first. */
  sleep(milliseconds: number): void;
  /**
   * Reads a type's name as a cast would, so it may throw a syntax error. Undefined if there is no
   * such type.
   */
  findType(text: string): { readonly type: Oid; readonly typmod: number } | undefined;
  /** In [0, 1), from the generator that `setseed` governs. */
  random(): number;
  /** Runs one statement on behalf of a built-in, as `crosstab` does. */
  runQuery(sql: string): { readonly columns: readonly ColumnType[]; readonly rows: readonly Row[] };
  /** Caches a name's resolution under `key`, as `AnalysisContext.remembered` does. */
  remembered<T>(key: string, resolve: () => T): T;
  /**
   * This connection's one instance of some state that lives outside transactions, made on first
   * use.
   */
  state<T>(create: new () => T): T;
  /** Loads every extension that CREATE EXTENSION can install. */
  availableExtensions(): readonly AvailableExtension[];
  /** This database and those that CREATE DATABASE has put beside it. */
  databases(): readonly DatabaseDescription[];
}

export interface DatabaseDescription {
  readonly oid: Oid;
  readonly name: string;
  /** The ICU locale of its default collation. Absent for code-point order. */
  readonly locale: string | undefined;
  readonly connections: ReadonlySet<Peer>;
}

export type Signal = 'cancel' | 'terminate';

/** A connection as the others see it. */
/** One end of a TCP connection. */
export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

export type Endpoints = Readonly<Record<'client' | 'server', Endpoint>>;

export interface Peer extends Pick<
  Context,
  | 'processId'
  | 'transaction'
  | 'currentQuery'
  | 'statementTime'
  | 'transactionTime'
  | 'setting'
  | 'endpoints'
> {
  readonly loginRole: Oid;
  readonly connectionTime: Int8;
  readonly activity:
    'active' | 'sleeping' | 'idle' | 'idle in transaction' | 'idle in transaction (aborted)';
  /** Cancels its statement or ends it. A connection must not call this on itself. */
  signal(signal: Signal): void;
}

export interface Settings {
  /** The value as SHOW prints it, or undefined if there is no such setting. */
  find(name: string): string | undefined;
  /**
   * Checks the value and sets it; undefined restores the default. A rollback undoes the change,
   * and a local change ends with the transaction.
   */
  set(name: string, value: string | undefined, scope: 'session' | 'local'): void;
  /** Runs `work` under a routine's SET clauses. */
  during<T>(
    overrides: readonly { readonly name: string; readonly value: string }[],
    work: () => T,
  ): T;
  /** Whatever `work` sets is put back when it ends. */
  undoingChanges<T>(work: () => T): T;
  /** Checks a value without setting it, and gives the setting's name as PostgreSQL spells it. */
  validate(name: string, value: string): string;
  resetAll(): void;
  list(): readonly SettingDescription[];
}

export interface SettingDescription {
  readonly name: string;
  readonly value: string;
  readonly defaultValue: string;
  readonly type: 'bool' | 'integer' | 'real' | 'string' | 'enum';
  readonly unit?: string;
  readonly choices?: readonly string[];
  readonly min?: string;
  readonly max?: string;
  /** When and by whom it can be changed, as `pg_settings` words it. */
  readonly context: string;
}
