/* Running the query inside a statement such as CREATE TABLE AS or COPY, and storing its result. */

import { columnsOf } from '../../analyze/properties.js';
import { analyzeStatement } from '../../analyze/statement.js';
import type { Column, MaterializedView, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { compileStatement } from '../../execute/executable.js';
import { stringsOf, type Node } from '../../syntax/nodes.js';
import type { IntoClause } from '../../syntax/parse-tree.js';
import type { Query, Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import { checkTableMethod, checkTablespace, setOptions } from './storage-options.js';
import { requireKnownCollation } from './stored-expressions.js';

/**
 * Analyses the query inside a utility statement, which may read the variables of the routine that
 * runs it.
 */
export function analyzeInner(
  cx: ExecutionContext,
  query: Node,
  { variables, parameterTypes }: Invocation,
): Statement {
  return analyzeStatement(cx, query, {
    variables,
    parameterTypes: parameterTypes && [...parameterTypes],
  });
}

export type QueryRunner = typeof resultOf;

export function resultOf(cx: ExecutionContext, statement: Statement, parameters: Row = []): Row[] {
  const rows: Row[] = [];
  compileStatement(cx, statement).run(cx, parameters, (row) => {
    rows.push(row);
  });
  return rows;
}

/**
 * A query's columns, renamed by `names`. `complaint` words the error for a column whose collation
 * cannot be derived.
 */
export function resultColumns(
  cx: ExecutionContext,
  { targets }: Query,
  names: readonly string[],
  complaint: (column: Column) => string,
): Column[] {
  return columnsOf(cx.catalog, targets).map(({ name, type, typmod, collation }, at) => {
    const column = { name: names[at] ?? name, type, typmod, collation };
    requireKnownCollation(cx, targets[at].expression, () => complaint(column));
    return column;
  });
}

export function intoColumns(cx: ExecutionContext, into: IntoClause, query: Query): Column[] {
  const names = stringsOf(into.colNames);
  const columns = resultColumns(
    cx,
    query,
    names,
    ({ name, type }) =>
      `no collation was derived for column "${name}" with collatable type ${cx.typeName(type)}`,
  );
  if (names.length > columns.length)
    throw sqlError('syntax_error', 'too many column names were specified');
  return columns;
}

export function intoOptions(into: IntoClause): string[] | undefined {
  checkTablespace(into.tableSpaceName);
  checkTableMethod(into.accessMethod);
  return setOptions('table', into.options);
}

export function filledWith(
  cx: ExecutionContext,
  relation: Table | MaterializedView,
  rows: readonly Row[],
): Outcome {
  const heap = cx.transaction.store.heap(relation);
  for (const row of rows) cx.transaction.insert(heap, row, cx.snapshot.command);
  return { tag: `SELECT ${rows.length}`, count: rows.length };
}
