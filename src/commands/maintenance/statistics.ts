import { analyzeExpression } from '../../analyze/standalone.js';
import { qualifiedName, requireSchema } from '../../catalog/namespace.js';
import type { Identified, Statistics } from '../../catalog/objects.js';
import { ownColumnsIn } from '../../catalog/references.js';
import { columnIndex, relationNoun, type Relation, type Table } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import {
  nodeAs,
  nodesAs,
  stringsOf,
  type AlterStatsStmt,
  type CreateStatsStmt,
  type Node,
  type StatsElem,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import { instantiate, sameTree } from '../../tree/walk.js';
import { baseOf } from '../../types/type.js';
import { requireOwner } from '../access/ownership.js';
import { amend, save } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { indexMethod } from '../indexes/methods.js';
import { wrongKindOfRelation } from '../kinds.js';
import { claimRelation, isSystemColumn, lookupRelation } from '../lookup.js';
import { chooseName, memberNamed } from '../naming.js';
import { failOrSkip, warn } from '../notices.js';
import { isVirtual } from '../relations/columns.js';
import { mapColumns } from '../relations/stored-expressions.js';

const KINDS = ['ndistinct', 'dependencies', 'mcv'];
const MAX_COLUMNS = 8;

export function findStatistics(
  cx: ExecutionContext,
  names: readonly string[],
): Statistics | undefined {
  const { schema, name } = qualifiedName(cx, names);
  const schemas = schema === undefined ? cx.searchPath.schemas : [requireSchema(cx, schema).oid];
  return schemas.map((each) => memberNamed(cx, 'statistics', each, name)).find((found) => found);
}

export function createStatistics(cx: ExecutionContext, node: CreateStatsStmt): string {
  const source = node.relations.length === 1 ? nodeAs(node.relations[0], 'RangeVar') : undefined;
  if (!source)
    throw sqlError(
      'feature_not_supported',
      'only a single relation is allowed in CREATE STATISTICS',
    );
  const table = lookupRelation(cx, source);
  if (!['table', 'materialized view'].includes(relationNoun(table))) {
    throw wrongKindOfRelation(cx, table, `cannot define statistics for relation "${table.name}"`);
  }
  claimRelation(cx, table, LOCK_MODE.shareUpdateExclusive);
  const elements = nodesAs(node.exprs, 'StatsElem');
  const given = node.defnames && qualifiedName(cx, stringsOf(node.defnames));
  const schema = given ? creationSchema(cx, given) : table.schema;
  const name =
    given?.name ??
    chooseStatisticsName(
      cx,
      table,
      elements.map((element) => element.name ?? 'expr'),
    );
  if (memberNamed(cx, 'statistics', schema, name)) {
    failOrSkip(
      cx,
      node.if_not_exists,
      'duplicate_object',
      `statistics object "${name}" already exists`,
    );
    return 'CREATE STATISTICS';
  }
  if (elements.length > MAX_COLUMNS)
    throw sqlError(
      'too_many_columns',
      `cannot have more than ${MAX_COLUMNS} columns in statistics`,
    );
  const expressions = elements.map((element) => statisticsExpression(cx, table, element));
  for (const expression of expressions)
    if (expression.kind === 'column' || expressions.length > 1)
      requireSortable(cx, table, expression);
  if (node.stat_types && expressions.length === 1 && expressions[0].kind !== 'column')
    throw sqlError(
      'feature_not_supported',
      'when building statistics on a single expression, statistics kinds may not be specified',
    );
  const kind = stringsOf(node.stat_types).find((each) => !KINDS.includes(each));
  if (kind) throw sqlError('syntax_error', `unrecognized statistics kind "${kind}"`);
  if (expressions.length < 2 && expressions[0].kind === 'column')
    throw sqlError('invalid_object_definition', 'extended statistics require at least 2 columns');
  const repeated = expressions.find((expression, at) =>
    expressions.slice(0, at).some((other) => sameTree(other, expression)),
  );
  if (repeated)
    throw sqlError(
      'duplicate_column',
      `duplicate ${repeated.kind === 'column' ? 'column name' : 'expression'} in statistics definition`,
    );
  const chosen = KINDS.filter((each) => stringsOf(node.stat_types).includes(each));
  const kinds = chosen.length > 0 && chosen.length < KINDS.length ? chosen : undefined;
  save(cx, {
    kind: 'statistics',
    oid: cx.newOid(),
    name,
    schema,
    owner: cx.currentRole,
    on: table.oid,
    expressions,
    kinds,
  });
  return 'CREATE STATISTICS';
}

function requireSortable(cx: ExecutionContext, table: Relation, expression: Expression): void {
  if (indexMethod('btree').handles(baseOf(cx.type(expression.type)))) return;
  const subject =
    expression.kind === 'column'
      ? `column "${table.columns[expression.index].name}" cannot be used in`
      : 'expression cannot be used in multivariate';
  throw sqlError(
    'feature_not_supported',
    `${subject} statistics because its type ${cx.typeName(expression.type)} has no default btree operator class`,
  );
}

function chooseStatisticsName(
  cx: ExecutionContext,
  table: Relation,
  columns: readonly string[],
): string {
  return chooseName(
    table.name,
    columns.join('_'),
    'stat',
    (name) => !!memberNamed(cx, 'statistics', table.schema, name),
  );
}

function statisticsExpression(
  cx: ExecutionContext,
  table: Relation,
  { name, expr }: StatsElem,
): Expression {
  if (name !== undefined && columnIndex(table, name) < 0 && !isSystemColumn(name))
    throw sqlError('undefined_column', `column "${name}" does not exist`);
  const node = expr ?? { ColumnRef: { fields: [{ String: { sval: name } }], location: -1 } };
  const expression = instantiate(
    analyzeExpression(cx, node, { clause: 'index expression', relation: table }),
  );
  for (const column of ownColumnsIn(expression)) {
    const kind = column < 0 ? 'system' : isVirtual(table.columns[column]) && 'virtual generated';
    if (kind)
      throw sqlError(
        'feature_not_supported',
        `statistics creation on ${kind} columns is not supported`,
      );
  }
  return expression;
}

export function alterStatistics(cx: ExecutionContext, node: AlterStatsStmt): string {
  const statisticsTarget = checkStatisticsTarget(cx, node.stxstattarget);
  const names = stringsOf(node.defnames);
  const statistics = findStatistics(cx, names);
  if (statistics) {
    requireOwner(cx, statistics);
    amend(cx, statistics, { statisticsTarget });
  } else
    failOrSkip(
      cx,
      node.missing_ok,
      'undefined_object',
      `statistics object "${names.join('.')}" does not exist`,
    );
  return 'ALTER STATISTICS';
}

export function copyStatistics(
  cx: ExecutionContext,
  source: Relation,
  table: Table,
  commentOf: (object: Identified) => string | undefined,
): void {
  for (const statistics of cx.catalog.statisticsOn(source.oid)) {
    const expressions = mapColumns(source, table, statistics.expressions);
    const name = chooseStatisticsName(
      cx,
      table,
      expressions.map((each) => (each.kind === 'column' ? table.columns[each.index].name : 'expr')),
    );
    const { schema, owner } = table;
    save(cx, {
      kind: 'statistics',
      oid: cx.newOid(),
      name,
      schema,
      owner,
      on: table.oid,
      expressions,
      comment: commentOf(statistics),
    });
  }
}

const MAX_STATISTICS_TARGET = 10_000;

/** The target that SET STATISTICS gives, or `undefined` for the default. */
export function checkStatisticsTarget(
  cx: ExecutionContext,
  node: Node | undefined,
): number | undefined {
  const target = node ? (nodeAs(node, 'Integer')?.ival ?? 0) : -1;
  if (target < -1)
    throw sqlError('invalid_parameter_value', `statistics target ${target} is too low`);
  if (target > MAX_STATISTICS_TARGET)
    warn(cx, `lowering statistics target to ${MAX_STATISTICS_TARGET}`, 'invalid_parameter_value');
  return target < 0 ? undefined : Math.min(target, MAX_STATISTICS_TARGET);
}
