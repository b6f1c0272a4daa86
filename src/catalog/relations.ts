import type { ColumnType, Expression } from '../tree/expression.js';
import type { Query, SortKey } from '../tree/query.js';
import type { Int8, Oid, Row, Value } from '../types/value.js';
import type { Catalog } from './catalog.js';
import type { Grant, Identified, SchemaMember } from './objects.js';

/**
 * Expressions stored here see their table's row as the source `OWN_ROW`. Columns are positions from
 * 0.
 */
export type Relation =
  Table | View | MaterializedView | SystemView | Sequence | Index | CompositeRelation;

/** Options that only tune PostgreSQL's storage or planner. Each is absent for the default. */
export interface ColumnTuning {
  readonly storageMode?: 'plain' | 'external' | 'extended' | 'main';
  readonly compression?: 'pglz' | 'lz4';
  readonly statisticsTarget?: number;
  /** As `name=value`. */
  readonly options?: readonly string[];
}

export interface Column extends ColumnType, ColumnTuning {
  /** A dropped column keeps its position, here and in every row. */
  readonly dropped?: boolean;
  readonly notNull?: boolean;
  /** Already coerced to the column's type. */
  readonly default?: Expression;
  readonly generated?: { readonly expression: Expression; readonly stored: boolean };
  /** The OID of the default or generation expression, as in `pg_attrdef`. */
  readonly defaultOid?: Oid;
  readonly identity?: { readonly always: boolean; readonly sequence: Oid };
  readonly acl?: readonly Grant[];
  readonly comment?: string;
  /** How many pairs of brackets the type was written with. As in PostgreSQL, it is not enforced. */
  readonly dimensions?: number;
}

interface RelationBase extends SchemaMember {
  readonly kind: 'relation';
  readonly columns: readonly Column[];
  /** The composite type of the relation's rows. Sequences and indexes have none. */
  readonly rowType?: Oid;
  readonly persistence: 'permanent' | 'unlogged' | 'temporary';
  /**
   * `relfilenode`, where it differs from `storage`: PostgreSQL and pgplume do not rewrite a table
   * on the same occasions.
   */
  readonly fileNode?: Oid;
  /** WITH (...), as `name=value`. */
  readonly options?: readonly string[];
}

export interface Table extends RelationBase {
  readonly variant: 'table';
  /**
   * Names the heap. A change that rewrites or empties the table takes a new number, so the old rows
   * come back with the old catalog on a rollback. Every row in a heap has exactly one value for
   * each column, virtual ones included.
   */
  readonly storage: number;
  /**
   * A partitioned table holds no rows. Each partition has its own copies of indexes, constraints
   * and row triggers.
   */
  readonly partitionKey?: PartitionKey;
  /** A partition's columns match its parent's by name, not by position. */
  readonly partitionOf?: { readonly parent: Oid; readonly bound: PartitionBound };
  readonly rowSecurity?: boolean;
  readonly forceRowSecurity?: boolean;
  readonly onCommit?: 'delete rows' | 'drop';
  readonly ofType?: Oid;
  /**
   * The foreign keys, from or to this table, that DISABLE TRIGGER ALL has switched off for changes
   * to this table.
   */
  readonly suspendedKeys?: readonly Oid[];
  /** Absent for DEFAULT. A number is the OID of an index. */
  readonly replicaIdentity?: 'full' | 'nothing' | Oid;
}

export interface PartitionKey {
  readonly strategy: 'range' | 'list' | 'hash';
  readonly keys: readonly Expression[];
  /** Each key's operator class, or `undefined` for the default class. */
  readonly operatorClasses: readonly (string | undefined)[];
}

export type RangeBound = readonly ('minvalue' | 'maxvalue' | { readonly value: Value })[];

export type PartitionBound =
  | { readonly strategy: 'default' }
  | { readonly strategy: 'list'; readonly values: readonly Value[] }
  | { readonly strategy: 'range'; readonly from: RangeBound; readonly to: RangeBound }
  | { readonly strategy: 'hash'; readonly modulus: number; readonly remainder: number };

export interface View extends RelationBase {
  readonly variant: 'view';
  readonly query: Query;
  readonly checkOption?: 'local' | 'cascaded';
  readonly securityInvoker?: boolean;
  readonly securityBarrier?: boolean;
}

export interface MaterializedView extends RelationBase {
  readonly variant: 'materializedView';
  readonly query: Query;
  readonly storage: number;
  readonly populated: boolean;
}

export interface SystemView extends RelationBase {
  readonly variant: 'systemView';
  readonly isTable: boolean;
  /** The columns that the view can be searched by, each with about how many rows a value finds. */
  readonly keys?: Readonly<Record<string, number>>;
  /** Takes the connection, and the version of the catalog that the statement reads. */
  readonly rows: (cx: never, catalog: Catalog, search?: KeySearch) => readonly Row[];
}

/**
 * Asks a system view for the rows that have one of `values` in a key column. The view may return
 * other rows too, and keeps its usual order.
 */
export interface KeySearch {
  readonly column: string;
  readonly values: readonly Value[];
}

export interface Sequence extends RelationBase {
  readonly variant: 'sequence';
  /**
   * Names the counter, which is outside transactions. RESTART takes a new number and a new
   * `initial`.
   */
  readonly storage: number;
  readonly initial: SequenceState;
  readonly type: Oid;
  readonly start: Int8;
  readonly increment: Int8;
  readonly min: Int8;
  readonly max: Int8;
  readonly cache: Int8;
  readonly cycle: boolean;
  readonly ownedBy?: { readonly relation: Oid; readonly column: number };
}

export interface SequenceState {
  readonly last: Int8;
  readonly called: boolean;
}

export interface IndexKey extends SortKey {
  readonly operatorClass?: string;
  /** As `name=value`. If there are any, `operatorClass` is set even for the default class. */
  readonly classOptions?: readonly string[];
  /** For an exclusion constraint: the operator applied to parameters 0 and 1. */
  readonly excludes?: Expression;
}

export interface Index extends RelationBase {
  readonly variant: 'index';
  readonly table: Oid;
  readonly method: string;
  readonly keys: readonly IndexKey[];
  readonly include: readonly number[];
  readonly predicate?: Expression;
  readonly unique: boolean;
  readonly nullsNotDistinct?: boolean;
  /** The primary key, unique or exclusion constraint that the index enforces. */
  readonly constraint?: Oid;
  /** The partitioned index that this is a part of. */
  readonly parent?: Oid;
  /** Set on a partitioned index while some partition lacks its part. */
  readonly invalid?: boolean;
  readonly clustered?: boolean;
}

/** The attributes of CREATE TYPE ... AS (...). */
export interface CompositeRelation extends RelationBase {
  readonly variant: 'composite';
}

export type Constraint =
  CheckConstraint | NotNullConstraint | KeyConstraint | ForeignKey | TriggerConstraint;

interface ConstraintBase extends Identified {
  readonly kind: 'constraint';
  readonly name: string;
  /** The table or the domain. */
  readonly on: Oid;
  readonly deferrable?: boolean;
  readonly initiallyDeferred?: boolean;
  readonly notValid?: boolean;
  readonly notEnforced?: boolean;
  /** The partitioned table's constraint that this is a copy of. */
  readonly parent?: Oid;
}

export interface CheckConstraint extends ConstraintBase {
  readonly variant: 'check';
  readonly expression: Expression;
  readonly noInherit?: boolean;
}

/** This only names the rule. What is enforced is the `notNull` of the column or domain. */
export interface NotNullConstraint extends ConstraintBase {
  readonly variant: 'notNull';
  readonly column?: number;
  readonly noInherit?: boolean;
}

export interface KeyConstraint extends ConstraintBase {
  readonly variant: 'primaryKey' | 'unique' | 'exclusion';
  readonly index: Oid;
  readonly columns: readonly number[];
}

export type ReferentialAction = 'no action' | 'restrict' | 'cascade' | 'set null' | 'set default';

/**
 * A key that references a partitioned table is one constraint: there are no copies for the target's
 * partitions.
 */
export interface ForeignKey extends ConstraintBase {
  readonly variant: 'foreignKey';
  readonly columns: readonly number[];
  readonly target: Oid;
  readonly targetColumns: readonly number[];
  readonly index: Oid;
  readonly matchFull: boolean;
  readonly onUpdate: ReferentialAction;
  readonly onDelete: ReferentialAction;
  /** The list of ON DELETE SET NULL (...) or SET DEFAULT (...). */
  readonly deleteSets?: readonly number[];
  /**
   * The key's name for each partition of the target, at any depth. Absent on a copy of a key, which
   * has a `parent`.
   */
  readonly targetPartitions?: readonly { readonly partition: Oid; readonly name: string }[];
}

export interface TriggerConstraint extends ConstraintBase {
  readonly variant: 'trigger';
}

export type TriggerEvent = 'INSERT' | 'UPDATE' | 'DELETE' | 'TRUNCATE';

export interface Trigger extends Identified {
  readonly kind: 'trigger';
  readonly name: string;
  readonly on: Oid;
  readonly routine: Oid;
  readonly timing: 'BEFORE' | 'AFTER' | 'INSTEAD OF';
  readonly level: 'ROW' | 'STATEMENT';
  readonly events: readonly TriggerEvent[];
  /** UPDATE OF. */
  readonly columns: readonly number[];
  /** Sees NEW as `OWN_ROW` and OLD as `OLD_ROW`. */
  readonly when?: Expression;
  readonly args: readonly string[];
  readonly enabled: 'origin' | 'disabled' | 'replica' | 'always';
  readonly oldTable?: string;
  readonly newTable?: string;
  /** For a constraint trigger: the constraint that says whether it is deferred. */
  readonly constraint?: Oid;
  readonly referencedTable?: Oid;
  /**
   * Set on a trigger that stands for the enforcement of a key. Such triggers are listed in
   * `pg_trigger`, but are not in the catalog and never fire.
   */
  readonly internal?: Pick<KeyConstraint, 'index' | 'deferrable' | 'initiallyDeferred'>;
  readonly parent?: Oid;
}

export interface Policy extends Identified {
  readonly kind: 'policy';
  readonly name: string;
  readonly on: Oid;
  readonly command: 'ALL' | 'SELECT' | 'INSERT' | 'UPDATE' | 'DELETE';
  readonly permissive: boolean;
  readonly roles: readonly Oid[];
  readonly using?: Expression;
  readonly withCheck?: Expression;
}

/** The position of a column, or -1. */
export function columnIndex(relation: Relation, name: string): number {
  return relation.columns.findIndex((column) => column.name === name && !column.dropped);
}

/** The positions of the columns that were not dropped. */
export function liveColumns(relation: Relation): number[] {
  return relation.columns.flatMap((column, index) => (column.dropped ? [] : [index]));
}

/** The word for the relation's kind in messages. */
export function relationNoun(relation: Relation): string {
  if (relation.variant === 'systemView') return relation.isTable ? 'table' : 'view';
  if (relation.variant === 'materializedView') return 'materialized view';
  return relation.variant === 'composite' ? 'composite type' : relation.variant;
}
