/*
 * How one table is read. `table.ts` is the door: it turns conditions into `restrictions.ts`, offers
 * them to each index (`searches.ts`) and to the partition keys (`partitions.ts`), and picks by the
 * estimates of `selectivity.ts`. The result is the plain data below, which `execute/indexes/` runs.
 *
 * A scan only narrows down the rows. It may find too many, and the conditions are tested afterwards.
 * The expressions in it are computed once, before it starts.
 */
import type { Expression } from '../../tree/expression.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import type { Oid } from '../../types/value.js';

export interface Scan {
  readonly kind: 'scan';
  readonly id: SourceId;
  readonly relation: Oid;
  readonly located: boolean;
  /** Absent to read the whole table. */
  readonly search?: Search;
  /** What a system view has in place of a search. */
  readonly key?: KeyAccess;
  /** What a partitioned table has in place of one. */
  readonly partitions?: Partitions;
}

/**
 * The rows of a system view that have, in a key column, one of `values` or an element of one of the
 * arrays `lists`.
 */
export interface KeyAccess {
  readonly column: string;
  readonly values: readonly Expression[];
  readonly lists: readonly Expression[];
}

export type Search =
  | KeySearch
  | OperatorSearch
  | TidSearch
  | { readonly by: 'cursor' }
  | { readonly by: 'any' | 'all'; readonly searches: readonly Search[] };

interface Answering {
  /** The conditions that it was made from, for EXPLAIN. */
  readonly conditions: readonly Expression[];
}

/**
 * A search by the values of an index's keys. An index is a cache that can be kept in any form, so
 * the search says which keys it wants it arranged by.
 */
export interface KeySearch extends Answering {
  readonly by: 'keys';
  readonly index: Oid;
  readonly parts: readonly KeyPart[];
  readonly test: KeyTest;
  /** Set if the rows must come in the order of `parts`, or in its reverse. */
  readonly direction?: 'forward' | 'backward';
}

export interface KeyPart {
  /** A position among the index's keys. */
  readonly key: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Whether strings are in code-point order, where the key's own order is another. */
  readonly byCodePoint?: boolean;
}

/** A search that an operator declares, by the terms or the extents of one key. */
export interface OperatorSearch extends Answering {
  readonly by: 'terms' | 'extents';
  readonly index: Oid;
  readonly key: number;
  readonly operand: OperatorOperand;
  /** For extents: the other keys whose values are known. */
  readonly equal: readonly { readonly key: number; readonly value: Expression }[];
}

export interface TidSearch extends Answering {
  readonly by: 'tid';
  readonly test: KeyTest;
}

/** What is asked of a row of keys: a match for each leading one, and limits on the next. */
export interface KeyTest {
  readonly matches: readonly Match[];
  /** If present, even with nothing in it, the key is not null. */
  readonly limits?: readonly Limit[];
}

/** A key is one of `values`, or an element of one of the arrays `lists`, or perhaps null. */
export interface Match {
  readonly values: readonly Expression[];
  readonly lists: readonly Expression[];
  readonly orNull: boolean;
}

export type Limit = Bound | OperatorOperand;

export interface Bound {
  readonly side: 'low' | 'high';
  /** Several for a comparison of rows, which goes on to the following keys. */
  readonly values: readonly Expression[];
  readonly inclusive: boolean;
}

/** A call of `routine` on the key, which is its argument number `indexed`, and on `value`. */
export interface OperatorOperand {
  readonly routine: Oid;
  readonly indexed: 0 | 1;
  readonly value: Expression;
}

export interface Partitions {
  /** The partitions to be read, if pruning keeps them. Those of a group have the same indexes. */
  readonly groups: readonly PartitionGroup[];
  readonly pruning: readonly Pruning[];
  /** Set if every group's search delivers this order, and the rows are to be merged in it. */
  readonly order?: readonly SortKey[];
  /** Whether the partitions' bounds, but for the default one, follow that order or its reverse. */
  readonly boundsRun?: 'forward' | 'backward';
}

export interface PartitionGroup {
  readonly leaves: readonly Oid[];
  /** An index that it names may be a partitioned one, of which each leaf has its own part. */
  readonly search?: Search;
}

/** The rows wanted of one partitioned table have partition keys that pass one of `tests`. */
export interface Pruning {
  readonly table: Oid;
  readonly tests: readonly KeyTest[];
}
