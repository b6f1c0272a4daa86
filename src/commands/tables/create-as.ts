import { columnsOf } from '../../analyze/properties.js';
import { analyzeStatement } from '../../analyze/statement.js';
import type { Column, MaterializedView, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { compileStatement } from '../../execute/executable.js';
import { stringsOf, type CreateTableAsStmt, type IntoClause, type Node, type SelectStmt } from '../../syntax/nodes.js';
import type { ColumnType } from '../../tree/expression.js';
import type { Query, Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { CommandInvocation } from '../command.js';
import { requireFreeRelationName, skipsExistingRelation } from '../naming.js';
import { bindPrepared } from '../prepared/index.js';
import { createMaterializedView } from '../views/materialized-views.js';
import { onCommitAction } from './create-table.js';
import { createRelation, placeRelation } from './new-relation.js';
import { checkTableMethod, checkTablespace, setOptions } from './storage-options.js';

/** A query that has been analysed, or a prepared statement. */
interface RowSource {
  readonly columns: readonly ColumnType[];
  rows(): readonly Row[];
}

export function selectInto(cx: ExecutionContext, node: SelectStmt, invocation: CommandInvocation): Outcome | string {
  let leftmost = node;
  while (leftmost.larg) leftmost = leftmost.larg;
  const withoutInto = (select: SelectStmt): SelectStmt =>
    select.larg ? { ...select, larg: withoutInto(select.larg) } : { ...select, intoClause: undefined };
  return createTableAs(cx, { into: leftmost.intoClause, query: { SelectStmt: withoutInto(node) } }, invocation);
}

export function createTableAs(
  cx: ExecutionContext,
  node: CreateTableAsStmt,
  invocation: CommandInvocation,
): Outcome | string {
  if (node.objtype === 'OBJECT_MATVIEW') return createMaterializedView(cx, node, invocation);
  const into = node.into!;
  const source = rowSource(cx, node.query!, invocation);
  const place = placeRelation(cx, into.rel!);
  if (skipsExistingRelation(cx, node.if_not_exists, place)) return 'CREATE TABLE AS';
  requireFreeRelationName(cx, place.schema, place.name);
  const columns = intoColumns(into, source.columns);
  const onCommit = onCommitAction(into.onCommit, place);
  const table = createRelation(cx, place, columns, {
    variant: 'table',
    storage: cx.newOid(),
    options: intoOptions(into),
    onCommit,
  });
  if (into.skipData) return 'CREATE TABLE AS';
  return filledWith(cx, table, source.rows());
}

export function filledWith(cx: ExecutionContext, relation: Table | MaterializedView, rows: readonly Row[]): Outcome {
  const heap = cx.transaction.store.heap(relation);
  for (const row of rows) cx.transaction.insert(heap, row, cx.snapshot.command);
  return { tag: `SELECT ${rows.length}`, count: rows.length };
}

export function intoColumns(into: IntoClause, columns: readonly ColumnType[]): Column[] {
  const names = stringsOf(into.colNames);
  if (names.length > columns.length) throw sqlError('syntax_error', 'too many column names were specified');
  return renamedColumns(columns, names);
}

export function renamedColumns(columns: readonly ColumnType[], names: readonly string[]): Column[] {
  return columns.map(({ name, type, typmod, collation }, at) => ({ name: names[at] ?? name, type, typmod, collation }));
}

export function intoOptions(into: IntoClause): string[] | undefined {
  checkTablespace(into.tableSpaceName);
  checkTableMethod(into.accessMethod);
  return setOptions('table', into.options);
}

/** The query inside a utility statement, which may use the variables of the routine that runs it. */
export function analyzeInner(cx: ExecutionContext, query: Node, { variables, parameterTypes }: Invocation): Statement {
  return analyzeStatement(cx, query, { variables, parameterTypes: parameterTypes && [...parameterTypes] });
}

export function resultOf(cx: ExecutionContext, statement: Statement, parameters: Row = []): Row[] {
  const rows: Row[] = [];
  compileStatement(cx, statement).run(cx, parameters, (row) => void rows.push(row));
  return rows;
}

function rowSource(cx: ExecutionContext, query: Node, invocation: CommandInvocation): RowSource {
  if ('ExecuteStmt' in query) {
    const { executable, parameters } = bindPrepared(cx, query.ExecuteStmt, invocation);
    if (executable.statement.kind !== 'select')
      throw sqlError('wrong_object_type', 'prepared statement is not a SELECT');
    return { columns: executable.columns!, rows: () => resultOf(cx, executable.statement, parameters) };
  }
  const statement = analyzeInner(cx, query, invocation) as Query;
  return {
    columns: columnsOf(cx.catalog, statement.targets),
    rows: () => resultOf(cx, statement, invocation.parameters?.()),
  };
}
