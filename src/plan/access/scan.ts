import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import type { Oid } from '../../types/value.js';

export interface Scan {
  readonly kind: 'scan';
  readonly id: SourceId;
  readonly relation: Oid;
  readonly located: boolean;
  /**
   * The searches that find its rows: several for the arms of an OR, and none to read the whole
   * table.
   */
  readonly searches: readonly IndexAccess[];
  /** What a system view has in place of those. */
  readonly key?: KeyAccess;
  /** A partitioned table's rows are those of these scans. */
  readonly partitions?: readonly Scan[];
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

export interface IndexAccess {
  readonly index: Oid;
  /** For the index's leading keys. */
  readonly equal: readonly Expression[];
  /**
   * For the key after those: an array of wanted values, or bounds. Bounds are inclusive; a filter
   * does the rest.
   */
  readonly anyOf?: Expression;
  readonly low?: Expression;
  readonly high?: Expression;
  /** Rows come in the heap's order unless this asks for the index's. */
  readonly order?: 'ascending' | 'descending';
}
