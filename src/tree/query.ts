import type { Oid } from '../types/value.js';
import type { ColumnType, Expression } from './expression.js';

/**
 * Identifies a FROM item, a WITH query or a query itself. No id is used twice, so a reference to an
 * outer query needs no count of levels.
 */
export type SourceId = number;

/**
 * The row that a stored expression is about: a check, an index key, a policy, or NEW in a trigger's
 * WHEN.
 */
export const OWN_ROW: SourceId = 1;
/** OLD in a trigger's WHEN. */
export const OLD_ROW: SourceId = 2;

let lastSourceId = OLD_ROW;

export function newSourceId(): SourceId {
  return ++lastSourceId;
}

export type Statement = Query | Insert | Update | Delete | Merge;

export interface Target {
  readonly name: string;
  readonly expression: Expression;
}

export interface SortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Query {
  readonly kind: 'select';
  readonly id: SourceId;
  readonly ctes: readonly Cte[];
  readonly from: readonly FromItem[];
  /** Set for a bare VALUES or set operation, which is then the only item of `from`. */
  readonly bare?: boolean;
  readonly where?: Expression;
  /** Present if the query aggregates, even with no GROUP BY. */
  readonly grouping?: Grouping;
  readonly windows: readonly Window[];
  readonly targets: readonly Target[];
  /** `true` for all targets, or the expressions of DISTINCT ON. */
  readonly distinct?: true | readonly Expression[];
  /** A key that equals a target is that target, evaluated once. */
  readonly orderBy: readonly SortKey[];
  readonly offset?: Expression;
  readonly limit?: Expression;
  readonly withTies?: boolean;
  /** Added by planning: its one window need see only this many rows, and their ties. */
  readonly windowLimit?: Expression;
  readonly locks: readonly RowLock[];
}

export interface Grouping {
  readonly keys: readonly Expression[];
  /** Each set lists positions in `keys`. Absent for a plain GROUP BY. */
  readonly sets?: readonly (readonly number[])[];
  /** The clause as written, when there are sets. */
  readonly written?: readonly GroupingElement[];
  /** GROUP BY DISTINCT, which `sets` has already taken into account. */
  readonly isDistinct?: boolean;
  /**
   * When there are sets: for each target, the position of the key that it equals, or -1. Analysis
   * records this because a key that has been folded looks like any other constant.
   */
  readonly targetKeys?: readonly number[];
  /** The same for each key of ORDER BY. */
  readonly orderKeys?: readonly number[];
  readonly having?: Expression;
}

export type GroupingElement =
  | { readonly kind: 'keys'; readonly keys: readonly number[] }
  | { readonly kind: 'rollup' | 'cube' | 'sets'; readonly items: readonly GroupingElement[] };

export interface Window {
  readonly name?: string;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  /** Absent for the default frame. */
  readonly frame?: WindowFrame;
}

export interface WindowFrame {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclude?: 'current row' | 'group' | 'ties';
}

export interface FrameBound {
  readonly side:
    'unbounded preceding' | 'preceding' | 'current row' | 'following' | 'unbounded following';
  readonly offset?: Expression;
  /** For a RANGE offset, the `in_range` function. */
  readonly inRange?: Oid;
}

export type RowLockStrength = 'key share' | 'share' | 'no key update' | 'update';

export interface RowLock {
  readonly source: SourceId;
  readonly strength: RowLockStrength;
  readonly wait: 'wait' | 'nowait' | 'skip locked';
}

export interface Cte {
  readonly id: SourceId;
  readonly name: string;
  readonly columns: readonly ColumnType[];
  /**
   * If `recursive`, a bare UNION whose right side refers to this. SEARCH and CYCLE are already
   * written out.
   */
  readonly statement: Statement;
  readonly recursive: boolean;
  readonly materialized?: boolean;
}

export type FromItem = Source | Join;

export interface Join {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full';
  readonly left: FromItem;
  readonly right: FromItem;
  readonly condition?: Expression;
  /** The names of USING or NATURAL, which `condition` spells out. */
  readonly using?: readonly string[];
  readonly alias?: string;
}

export type Source =
  | RelationSource
  | SubquerySource
  | FunctionSource
  | ValuesSource
  | SetOperationSource
  | CteSource
  | TransitionSource;

interface SourceBase {
  readonly id: SourceId;
  readonly alias?: string;
  readonly columnAliases?: readonly string[];
}

export interface RelationSource extends SourceBase {
  readonly kind: 'relation';
  /** Set by analysis if a column is taken from the whole row, which needs the right to read all. */
  isReadWhole?: boolean;
  readonly relation: Oid;
  readonly only?: boolean;
  readonly sample?: TableSample;
  /**
   * Added by planning: what row-level security lets through. It is tested before anything else sees
   * a row.
   */
  readonly policy?: Expression;
}

export interface TableSample {
  readonly method: 'bernoulli' | 'system';
  readonly argument: Expression;
  /** Whether the next row is in the sample. */
  readonly condition: Expression;
}

export interface SubquerySource extends SourceBase {
  readonly kind: 'subquery';
  readonly query: Query;
  readonly lateral: boolean;
  /** Added by planning, for a security_barrier view: no outer condition may move inside. */
  readonly barrier?: boolean;
}

export interface FunctionSource extends SourceBase {
  readonly kind: 'function';
  readonly functions: readonly TableFunction[];
  readonly ordinality: boolean;
  readonly lateral: boolean;
}

export interface TableFunction {
  readonly expression: Expression;
  /** For a named composite, one for each of its fields, dropped ones too. */
  readonly columns: readonly ColumnType[];
  /**
   * Whether each result is a record to take apart, and if so whether the query listed its columns.
   */
  readonly result: 'scalar' | 'record' | 'defined record';
}

export interface ValuesSource extends SourceBase {
  readonly kind: 'values';
  readonly rows: readonly (readonly Expression[])[];
}

export interface SetOperationSource extends SourceBase {
  readonly kind: 'setOperation';
  readonly operator: 'union' | 'intersect' | 'except';
  readonly all: boolean;
  /** The targets of both already have the types of `columns`. */
  readonly left: Query;
  readonly right: Query;
  readonly columns: readonly ColumnType[];
}

export interface CteSource extends SourceBase {
  readonly kind: 'cte';
  readonly cte: SourceId;
  readonly width: number;
  /** Whether this is a recursive query's reference to itself. */
  readonly recursive: boolean;
}

/** A trigger's OLD TABLE or NEW TABLE, with the columns of `relation`. */
export interface TransitionSource extends SourceBase {
  readonly kind: 'transition';
  readonly which: 'old' | 'new';
  readonly relation: Oid;
}

/**
 * One column's new value, already of its type. It sees the column's old value as its `Placeholder`.
 */
export interface Assignment {
  readonly column: number;
  readonly value: Expression;
}

export interface Returning {
  readonly targets: readonly Target[];
  /** The sources that OLD and NEW stand for. */
  readonly old: SourceId;
  readonly new: SourceId;
}

interface Modification {
  readonly id: SourceId;
  readonly ctes: readonly Cte[];
  readonly target: RelationSource;
  readonly returning?: Returning;
}

export type Overriding = 'system' | 'user';

export interface Insert extends Modification {
  readonly kind: 'insert';
  /** Where rows come from: a subquery or VALUES of several rows. Absent for a single row. */
  readonly source?: SubquerySource | ValuesSource;
  /** Over the columns of `source`. Columns that are not listed get their defaults. */
  readonly assignments: readonly Assignment[];
  readonly overriding?: Overriding;
  readonly onConflict?: OnConflict;
}

export interface OnConflict {
  /**
   * The index keys and predicate to infer from, or a constraint. With neither, any unique index
   * arbitrates.
   */
  readonly keys?: readonly Expression[];
  readonly predicate?: Expression;
  readonly constraint?: Oid;
  /** Absent for DO NOTHING. */
  readonly update?: {
    readonly excluded: SourceId;
    readonly changes: Changes;
    readonly where?: Expression;
  };
}

export interface Changes {
  /**
   * The subqueries of `SET (a, b) = (SELECT ...)`, each run once a row. `assignments` see their
   * rows as sources.
   */
  readonly rows: readonly { readonly id: SourceId; readonly subquery: Expression }[];
  readonly assignments: readonly Assignment[];
}

export interface Update extends Modification {
  readonly kind: 'update';
  readonly changes: Changes;
  readonly from: readonly FromItem[];
  readonly where?: Expression;
}

export interface Delete extends Modification {
  readonly kind: 'delete';
  readonly from: readonly FromItem[];
  readonly where?: Expression;
}

export interface Merge extends Modification {
  readonly kind: 'merge';
  readonly source: FromItem;
  readonly on: Expression;
  readonly clauses: readonly MergeClause[];
}

export interface MergeClause {
  readonly when: 'matched' | 'not matched by source' | 'not matched';
  readonly condition?: Expression;
  readonly action: 'insert' | 'update' | 'delete' | 'nothing';
  readonly changes: Changes;
  readonly overriding?: Overriding;
}

/** The columns that a statement returns, or `undefined` if it returns no rows. */
export function outputOf(statement: Statement): readonly Target[] | undefined {
  return statement.kind === 'select' ? statement.targets : statement.returning?.targets;
}

export function sourcesOf(item: FromItem): Source[] {
  return item.kind === 'join' ? [...sourcesOf(item.left), ...sourcesOf(item.right)] : [item];
}
