/**
 * The typed tree, which analysis makes and the planner and the deparser read. It is plain,
 * immutable data that names objects by OID and columns by position, so the catalog can store it
 * (defaults, checks, views) and it survives renames. Implicit casts are spelled out in it. This
 * folder imports only `types`.
 *
 * This file declares expressions and `query.ts` declares statements: SELECT, INSERT, UPDATE, DELETE
 * and MERGE. Utility statements have no typed tree. `build.ts` makes common nodes, `walk.ts`
 * traverses and rewrites trees, and `open-literals.ts` lets statements that differ only in their
 * literals share a plan.
 */
import { TYPE } from '../types/oids.js';
import type { Oid, Value } from '../types/value.js';
import type { Query, SortKey, SourceId } from './query.js';

export type Expression =
  | Constant
  | ColumnReference
  | WholeRow
  | Parameter
  | FunctionCall
  | AggregateCall
  | WindowCall
  | GroupingCall
  | Logic
  | NullTest
  | BooleanTest
  | DistinctTest
  | NullIf
  | Choice
  | Case
  | Placeholder
  | Quantified
  | ArrayLiteral
  | RowConstructor
  | RowComparison
  | FieldSelection
  | FieldStore
  | Subscript
  | Cast
  | Collate
  | Subquery
  | DefaultMarker
  | CurrentOf
  | MergeAction;

export interface Typed {
  readonly type: Oid;
  readonly typmod: number;
  /** A byte offset in the text that was parsed. */
  readonly location?: number;
}

export interface Constant extends Typed {
  readonly kind: 'constant';
  readonly value: Value;
  /** The collation of the expression that was folded into this constant. */
  readonly collation?: Oid;
}

/** System columns have the negative positions that are their `attnum`. */
export const SYSTEM_COLUMN = {
  ctid: -1,
  xmin: -2,
  cmin: -3,
  xmax: -4,
  cmax: -5,
  tableoid: -6,
} as const;

export const SYSTEM_COLUMN_TYPES: Readonly<Record<keyof typeof SYSTEM_COLUMN, Oid>> = {
  ctid: TYPE.tid,
  xmin: TYPE.xid,
  cmin: TYPE.cid,
  xmax: TYPE.xid,
  cmax: TYPE.cid,
  tableoid: TYPE.oid,
};

export interface ColumnReference extends Typed {
  readonly kind: 'column';
  readonly source: SourceId;
  /** From 0, counting dropped columns. */
  readonly index: number;
  /** Present if it is not the type's default. */
  readonly collation?: Oid;
  readonly fields?: readonly ColumnType[];
}

export interface WholeRow extends Typed {
  readonly kind: 'wholeRow';
  readonly source: SourceId;
  /** The columns, when the type is `record`. */
  readonly fields?: readonly ColumnType[];
}

export interface ColumnType {
  readonly name: string;
  readonly type: Oid;
  readonly typmod: number;
  readonly collation?: Oid;
  /** Its own columns, when the type is `record` and they are known. */
  readonly fields?: readonly ColumnType[];
}

/**
 * `$1` is index 0. Routines also pass their variables this way, and a domain's check gets VALUE as
 * index 0. Planning gives negative indexes to the values that a statement computes as it starts.
 */
export interface Parameter extends Typed {
  readonly kind: 'parameter';
  readonly index: number;
  readonly collation?: Oid;
  /** The columns, when the type is `record` and they are known. */
  readonly fields?: readonly ColumnType[];
}

export interface FunctionCall extends Typed {
  readonly kind: 'call';
  readonly routine: Oid;
  /** In the order of the parameters, with defaults filled in. */
  readonly args: readonly Expression[];
  /** How it was written. `syntax` is SQL's own, as in EXTRACT(... FROM ...) or CURRENT_DATE. */
  readonly form: 'function' | 'operator' | 'syntax' | 'explicitCast' | 'implicitCast';
  readonly operator?: Oid;
  /** Whether the last argument is the array for a variadic parameter. */
  readonly variadic?: boolean;
  /** The arguments as written, if any were named or left to their defaults. */
  readonly written?: readonly { readonly position: number; readonly name?: string }[];
  readonly returnsSet?: boolean;
}

export interface AggregateCall extends Typed {
  readonly kind: 'aggregate';
  readonly routine: Oid;
  /** The query whose rows are aggregated, which may be an outer one. */
  readonly query: SourceId;
  readonly args: readonly Expression[];
  /** Present for WITHIN GROUP, where `args` are the expressions of `orderBy`. */
  readonly directArgs?: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly distinct: boolean;
  readonly filter?: Expression;
  readonly variadic?: boolean;
}

export interface WindowCall extends Typed {
  readonly kind: 'window';
  readonly routine: Oid;
  readonly args: readonly Expression[];
  readonly filter?: Expression;
  /** A position in the query's `windows`. */
  readonly window: number;
}

export interface GroupingCall extends Typed {
  readonly kind: 'grouping';
  readonly query: SourceId;
  readonly args: readonly Expression[];
}

export interface Logic extends Typed {
  readonly kind: 'logic';
  readonly operator: 'and' | 'or' | 'not';
  readonly args: readonly Expression[];
}

export interface NullTest extends Typed {
  readonly kind: 'nullTest';
  readonly arg: Expression;
  readonly negated: boolean;
  /** Whether it asks about each field of a record. */
  readonly rowwise: boolean;
}

export interface BooleanTest extends Typed {
  readonly kind: 'booleanTest';
  readonly arg: Expression;
  /** Null stands for UNKNOWN. */
  readonly expected: boolean | null;
  readonly negated: boolean;
}

export interface DistinctTest extends Typed {
  readonly kind: 'distinct';
  readonly equality: FunctionCall;
}

export interface NullIf extends Typed {
  readonly kind: 'nullIf';
  readonly equality: FunctionCall;
}

export interface Choice extends Typed {
  readonly kind: 'choice';
  readonly operator: 'coalesce' | 'greatest' | 'least';
  readonly args: readonly Expression[];
}

export interface Case extends Typed {
  readonly kind: 'case';
  /** The value after CASE, which the conditions see as their `Placeholder`. */
  readonly subject?: Expression;
  readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
  readonly otherwise: Expression;
}

/** Stands for a value that the nearest enclosing CASE, array cast or assignment supplies. */
export interface Placeholder extends Typed {
  readonly kind: 'placeholder';
  readonly collation?: Oid;
}

/** `left op ANY (array)` or ALL. The second argument of `comparison` is the array. */
export interface Quantified extends Typed {
  readonly kind: 'quantified';
  readonly quantifier: 'any' | 'all';
  readonly comparison: FunctionCall;
}

export interface ArrayLiteral extends Typed {
  readonly kind: 'array';
  readonly elements: readonly Expression[];
  /** Whether the elements are themselves arrays, which become one more dimension. */
  readonly nested: boolean;
}

export interface RowConstructor extends Typed {
  readonly kind: 'row';
  /** For a named type, one for each of its fields, dropped ones too. */
  readonly args: readonly Expression[];
  readonly names: readonly string[];
}

/** `(a, b) < (c, d)`. Equality of rows becomes AND or OR instead. */
export interface RowComparison extends Typed {
  readonly kind: 'rowComparison';
  readonly operator: '<' | '<=' | '>' | '>=';
  readonly pairs: readonly FunctionCall[];
  /** For each pair, the function behind `=` on the same operands. */
  readonly equalities: readonly Oid[];
}

export interface FieldSelection extends Typed {
  readonly kind: 'field';
  readonly record: Expression;
  readonly index: number;
  readonly collation?: Oid;
  readonly fields?: readonly ColumnType[];
}

/** A copy of `record` with one field replaced. `value` sees the old field as its `Placeholder`. */
export interface FieldStore extends Typed {
  readonly kind: 'fieldStore';
  readonly record: Expression;
  readonly index: number;
  readonly value: Expression;
}

export interface Subscript extends Typed {
  readonly kind: 'subscript';
  readonly container: Expression;
  /** A plain subscript has only `upper`. In a slice, an absent bound is the array's own. */
  readonly subscripts: readonly { readonly lower?: Expression; readonly upper?: Expression }[];
  readonly slice: boolean;
  /**
   * If present, the node is a copy of the container with the subscripted part replaced by this
   * value, which sees the old part as its `Placeholder`.
   */
  readonly value?: Expression;
}

/** A conversion that is not a call of a cast function. */
export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly arg: Expression;
  /**
   * `relabel` does nothing, `text` prints and reads, `modifiers` applies `typmod`, `domain` checks
   * constraints, and `elements` applies `element`, which sees each element of an array as its
   * `Placeholder`.
   */
  readonly method: 'relabel' | 'text' | 'modifiers' | 'domain' | 'elements';
  readonly explicit: boolean;
  readonly element?: Expression;
  /** Added by planning: the collation of the call that `arg` was inlined for. */
  readonly collation?: Oid;
}

export interface Collate extends Typed {
  readonly kind: 'collate';
  readonly arg: Expression;
  readonly collation: Oid;
}

export interface Subquery extends Typed {
  readonly kind: 'subquery';
  /**
   * `row` is a comparison with the only row. `record` is that row, for `SET (a, b) = (SELECT ...)`.
   */
  readonly mode: 'exists' | 'scalar' | 'array' | 'any' | 'all' | 'row' | 'record';
  readonly query: Query;
  /** For `any`, `all` and `row`. It sees the query's row as the source `output`. */
  readonly test?: Expression;
  readonly output: SourceId;
  /** Added by planning: the position of its plan among the statement's. */
  readonly subplan?: number;
}

/** DEFAULT in INSERT or UPDATE. Planning replaces it. */
export interface DefaultMarker extends Typed {
  readonly kind: 'default';
}

export interface CurrentOf extends Typed {
  readonly kind: 'currentOf';
  readonly source: SourceId;
  /** The cursor's name. */
  readonly cursor: Expression;
}

export interface MergeAction extends Typed {
  readonly kind: 'mergeAction';
}
