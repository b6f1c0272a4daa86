import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation, Outcome } from '../../execute/context.js';
import { nodeAs, type Node } from '../../syntax/nodes.js';
import type { CreateTableAsStmt, ExecuteStmt, SelectStmt } from '../../syntax/parse-tree.js';
import type { Query } from '../../tree/query.js';
import type { Row } from '../../types/value.js';
import type { CommandInvocation } from '../command.js';
import { requireFreeRelationName, skipsExistingRelation } from '../naming.js';
import { bindPrepared } from '../prepared/index.js';
import { createRelation, placeRelation } from '../relations/new-relation.js';
import {
  analyzeInner,
  filledWith,
  intoColumns,
  intoOptions,
  resultOf,
  type QueryRunner,
} from '../relations/query-results.js';
import { createMaterializedView } from '../views/materialized-views.js';
import { onCommitAction } from './create-table.js';

interface RowSource {
  readonly query: Query;
  readonly parameters: Row | undefined;
}

export function selectInto(
  cx: ExecutionContext,
  node: SelectStmt,
  invocation: CommandInvocation,
): Outcome | string {
  return createTableAs(cx, asCreation(node), invocation);
}

/** SELECT INTO as the CREATE TABLE AS that it means. */
export function asCreation(node: SelectStmt): CreateTableAsStmt {
  let leftmost = node;
  while (leftmost.larg) leftmost = leftmost.larg;
  const withoutInto = (select: SelectStmt): SelectStmt =>
    select.larg
      ? { ...select, larg: withoutInto(select.larg) }
      : { ...select, intoClause: undefined };
  return { into: leftmost.intoClause!, query: { SelectStmt: withoutInto(node) } };
}

export function createTableAs(
  cx: ExecutionContext,
  node: CreateTableAsStmt,
  invocation: CommandInvocation,
  rowsOf: QueryRunner = resultOf,
): Outcome | string {
  if (node.objtype === 'OBJECT_MATVIEW')
    return createMaterializedView(cx, node, invocation, rowsOf);
  const into = node.into;
  const analyzed =
    'ExecuteStmt' in node.query ? undefined : querySource(cx, node.query, invocation);
  const place = placeRelation(cx, into.rel);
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
  return filledWith(cx, table, rowsOf(cx, source.query, source.parameters));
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
