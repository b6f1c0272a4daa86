import { columnsOf } from '../../analyze/properties.js';
import { analyzeStatement } from '../../analyze/statement.js';
import type { Column, MaterializedView, Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { compileStatement } from '../../execute/executable.js';
import {
  nodeAs,
  stringsOf,
  type CreateTableAsStmt,
  type ExecuteStmt,
  type IntoClause,
  type Node,
  type SelectStmt,
} from '../../syntax/nodes.js';
import type { Query, Statement } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { CommandInvocation } from '../command.js';
import { requireFreeRelationName, skipsExistingRelation } from '../naming.js';
import { bindPrepared } from '../prepared/index.js';
import { createMaterializedView } from '../views/materialized-views.js';
import { onCommitAction } from './create-table.js';
import { createRelation, placeRelation } from './new-relation.js';
import { checkTableMethod, checkTablespace, setOptions } from './storage-options.js';
import { requireKnownCollation } from './stored-expressions.js';

interface RowSource {
  readonly query: Query;
  readonly parameters: Row | undefined;
}

export function selectInto(
  cx: ExecutionContext,
  node: SelectStmt,
  invocation: CommandInvocation,
): Outcome | string {
  let leftmost = node;
  while (leftmost.larg) leftmost = leftmost.larg;
  const withoutInto = (select: SelectStmt): SelectStmt =>
    select.larg
      ? { ...select, larg: withoutInto(select.larg) }
      : { ...select, intoClause: undefined };
  return createTableAs(
    cx,
    { into: leftmost.intoClause!, query: { SelectStmt: withoutInto(node) } },
    invocation,
  );
}

export function createTableAs(
  cx: ExecutionContext,
  node: CreateTableAsStmt,
  invocation: CommandInvocation,
): Outcome | string {
  if (node.objtype === 'OBJECT_MATVIEW') return createMaterializedView(cx, node, invocation);
  const into = node.into!;
  const analyzed = nodeAs(node.query, 'ExecuteStmt')
    ? undefined
    : querySource(cx, node.query!, invocation);
  const place = placeRelation(cx, into.rel!);
  if (skipsExistingRelation(cx, node.if_not_exists, place)) return 'CREATE TABLE AS';
  requireFreeRelationName(cx, place.schema, place.name);
  const source = analyzed ?? preparedSource(cx, nodeAs(node.query, 'ExecuteStmt')!, invocation);
  const columns = intoColumns(cx, into, source.query);
  const onCommit = onCommitAction(into.onCommit, place);
  const table = createRelation(cx, place, columns, {
    variant: 'table',
    storage: cx.newOid(),
    options: intoOptions(into),
    onCommit,
  });
  if (into.skipData) return analyzed ? 'CREATE TABLE AS' : 'SELECT 0';
  return filledWith(cx, table, resultOf(cx, source.query, source.parameters));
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

/** A query's columns under new names. `complaint` is for one whose collation is in doubt. */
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

export function intoOptions(into: IntoClause): string[] | undefined {
  checkTablespace(into.tableSpaceName);
  checkTableMethod(into.accessMethod);
  return setOptions('table', into.options);
}

/**
 * The query inside a utility statement, which may use the variables of the routine that runs it.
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

export function resultOf(cx: ExecutionContext, statement: Statement, parameters: Row = []): Row[] {
  const rows: Row[] = [];
  compileStatement(cx, statement).run(cx, parameters, (row) => void rows.push(row));
  return rows;
}

function querySource(cx: ExecutionContext, node: Node, invocation: Invocation): RowSource {
  const query = analyzeInner(cx, node, invocation) as Query;
  return { query, parameters: invocation.parameters?.() };
}

function preparedSource(
  cx: ExecutionContext,
  node: ExecuteStmt,
  invocation: Invocation,
): RowSource {
  const { executable, parameters } = bindPrepared(cx, node, invocation);
  if (executable.statement.kind !== 'select')
    throw sqlError('wrong_object_type', 'prepared statement is not a SELECT');
  return { query: executable.statement, parameters };
}
