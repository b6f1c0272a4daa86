/*
 * The executor turns plans into JavaScript and runs them, with their constraints, triggers and
 * cursors. It may use `plan`, `analyze`, `storage` and every layer below those. It reaches
 * commands, languages and the session only through the `ExecutionContext` declared here, and
 * `language.ts`.
 *
 * A text is found in the cache or parsed (`statements/templates.ts`, `statements/texts.ts`), and
 * analysed into an `Executable` (`executable.ts`). That plans the statement and, unless it is all
 * literals, generates one function: `operators/produce.ts` writes a plan's nested loops, and
 * `expressions/emit.ts` the expressions inside them, with an `Emitter` (`emitter.ts`) to hold their
 * state. Running it takes locks and a snapshot, and pushes each row to the caller's `RowSink` or to
 * a `TableWriter` (`writes/table-writer.ts`), which checks unique keys as it goes. Last come the
 * AFTER triggers and foreign keys (`writes/scope.ts`).
 *
 * The parts have an order. Apart from type imports, each imports only from those before it:
 *
 * - `comparing.ts`, `emitter.ts`, `snapshots.ts`.
 * - `sharing/`: when compiled code may be used again, and by whom.
 * - `runtime/`: sorts, windows and the other helpers that generated code calls.
 * - `cursors/`: queries that are part-way through.
 * - `routines/`: binding a call to a built-in or to a user's routine.
 * - `expressions/`, `operators/` (a plan's scans, joins and so on) and `evaluate.ts`. These form
 *   the only import circle: expressions hold subqueries, and operators, indexes and domains hold
 *   expressions.
 * - `inline.ts` and `procedures.ts`, which languages and CALL use.
 * - `writes/`: INSERT, UPDATE, DELETE and MERGE.
 * - `executable.ts`.
 * - `statements/`: the caches from text to `Executable`.
 */

import type { VariableResolver } from '../analyze/analysis.js';
import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Relation } from '../catalog/relations.js';
import type { Frame } from '../errors/frame.js';
import type { SqlError } from '../errors/sql-error.js';
import type { LockMode } from '../storage/locks.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { Savepoint } from '../storage/transaction.js';
import type { ParsedStatement } from '../syntax/parser.js';
import type { ColumnType } from '../tree/expression.js';
import type { Oid, Row } from '../types/value.js';
import type { Language } from './language.js';
import type { StatementCache } from './statements/cache.js';

/** The connection, as generated code, commands and languages see it. */
export interface ExecutionContext extends Context {
  /** DDL takes effect by assigning a new catalog. A rollback restores the earlier one. */
  catalog: Catalog;
  /** Changes whenever the catalog or the viewpoint does. No two connections share an epoch. */
  readonly epoch: number;
  /** Unlike `currentRole`, this can be read without making compiled code depend on the role. */
  readonly viewpoint: Viewpoint;
  /** Shared by this database's whole family of forks. */
  readonly statements: StatementCache;
  /** The snapshot of the innermost running statement. STABLE routines read with it. */
  snapshot: Snapshot;
  /** The transition tables of the innermost running trigger. */
  transitionRows: TransitionRows | undefined;
  /**
   * Whether `session_replication_role` is `replica`, which turns off ordinary triggers and the
   * checks of foreign keys.
   */
  readonly isReplica: boolean;
  /** For each running statement, the relations that it uses. */
  readonly activeRelations: RelationsInUse[];
  /** What `tick` counts down. Work that is done in bulk takes its share off directly. */
  fuel: number;
  /** A new number for a catalog object or a heap. */
  newOid(): Oid;
  /** This connection's temporary schema, created if need be. */
  temporarySchema(): Oid;
  /** Runs `work` as another role, as SECURITY DEFINER does. */
  asRole<T>(role: Oid, work: () => T): T;
  findLanguage(name: string): Language | undefined;
  /** Runs any statement that `isPlannable` refuses, transaction control included. */
  runUtility(statement: ParsedStatement, invocation: Invocation): Outcome;
  /**
   * The body of a `catch` that has a savepoint. Captures the error's context, puts `frame` back,
   * then rolls back to the savepoint and releases it. Anything that is not a user's error is thrown
   * again.
   */
  recover(thrown: unknown, savepoint: Savepoint, frame: Frame | undefined): SqlError;
  /**
   * COMMIT or ROLLBACK inside a routine, after which a new transaction is open. The caller checks
   * that it may.
   */
  restartTransaction(how: 'commit' | 'rollback', chain: boolean): void;
  /** How many transactions have ended. */
  readonly transactionCount: number;
  /** Whether the client has said BEGIN, or sent several statements in one message. */
  readonly inTransactionBlock: boolean;
  /** Present where COPY may use files. */
  readonly files: FileAccess | undefined;
}

/** Everything besides the catalog that decides what names mean to a connection, and its rights. */
export interface Viewpoint {
  readonly role: Oid;
  readonly schemas: readonly Oid[];
  /** `schemas` as one string, for quick comparison. */
  readonly path: string;
  readonly rowSecurity: string;
  readonly databaseName: string;
}

export type RelationsInUse = readonly (readonly [Relation, LockMode])[];

export interface FileAccess {
  read(path: string): string;
  write(path: string, text: string): void;
}

export interface TransitionRows {
  readonly old?: readonly Row[];
  readonly new?: readonly Row[];
}

/** The circumstances that a utility statement runs in. */
export interface Invocation {
  readonly origin: 'client' | 'internal';
  /** Whether a CALL or DO is forbidden to end the transaction. */
  readonly atomic: boolean;
  /**
   * For statements that hold a query, such as CREATE TABLE AS and CALL. `parameters` is read after
   * analysis.
   */
  readonly variables?: VariableResolver;
  readonly parameterTypes?: readonly Oid[];
  readonly parameters?: () => Row;
  /** The data of COPY FROM STDIN. */
  readonly copyInput?: CopyInput;
}

/** All of the text, or chunks that end where lines do and can be read only once. */
export type CopyInput = string | Iterable<string>;

export interface Outcome {
  /** The whole command tag, such as `INSERT 0 1`. */
  readonly tag: string;
  /** Rows returned or changed. */
  readonly count?: number;
  readonly columns?: readonly ColumnType[];
  readonly rows?: readonly Row[];
  /** The lines of COPY TO STDOUT, each with its line ending. */
  readonly copyOutput?: { readonly width: number; readonly lines: readonly string[] };
}
