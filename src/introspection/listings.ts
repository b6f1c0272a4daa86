import type { ColumnType } from '../tree/expression.js';
import type { Int8, Oid } from '../types/value.js';

export interface ListedCursor {
  readonly name: string;
  readonly text: string;
  readonly holdable: boolean;
  readonly binary: boolean;
  readonly scrollable: boolean;
  readonly createdAt: Int8;
}

export interface ListedStatement {
  readonly name: string;
  readonly text: string;
  readonly preparedAt: Int8;
  readonly parameterTypes: readonly Oid[];
  readonly columns: readonly ColumnType[] | undefined;
  readonly fromSql: boolean;
  readonly executions: number;
}

/**
 * The sources of `pg_cursors` and `pg_prepared_statements`. Cursors and statements are kept by
 * higher layers, which register their lists in `cx.state(Listings)`.
 */
export class Listings {
  readonly cursors: (() => readonly ListedCursor[])[] = [];
  readonly statements: (() => readonly ListedStatement[])[] = [];
}
