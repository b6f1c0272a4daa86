/**
 * SEARCH and CYCLE are shorthand for extra columns of a recursive query, which carry the path so
 * far. This file writes those columns out.
 */
import { sqlError } from '../../errors/sql-error.js';
import { locationOf, stringsOf, type CommonTableExpr, type Node } from '../../syntax/nodes.js';
import type { NodeOf } from '../../syntax/parse-tree.js';
import { allOf, columnOf, constantOf, simpleQuery } from '../../tree/build.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import {
  newSourceId,
  sourcesOf,
  type Query,
  type SetOperationSource,
  type SourceId,
} from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { unify } from '../common-type.js';
import { quantify } from '../expressions/comparisons.js';
import { analyzeIn } from '../expressions/expression.js';
import { applyOperator } from '../operators.js';
import { rowOf } from '../scope-items.js';
import type { NamedColumn, Scope } from '../scope.js';

const DEPTH = { name: '*DEPTH*', type: TYPE.int8, typmod: NO_TYPMOD } as const;
const PATH = { type: TYPE.recordArray, typmod: NO_TYPMOD } as const;

/** The values that mark a row as closing a cycle and as not closing one, in a common type. */
function markValues(scope: Scope, cycle: NodeOf<'CTECycleClause'>): ReturnType<typeof unify> {
  const nodes = [cycle.cycle_mark_value, cycle.cycle_mark_default];
  const values = nodes.map((node) => analyzeIn(scope, 'CYCLE', node));
  return unify(scope.cx, values, 'CYCLE');
}

function listedColumns(
  noun: string,
  nodes: readonly Node[] | undefined,
  columns: readonly ColumnType[],
  location?: number,
): number[] {
  return stringsOf(nodes).map((name, i, names) => {
    const index = columns.findIndex((column) => column.name === name);
    if (index < 0)
      throw sqlError('syntax_error', `${noun} column "${name}" not in WITH query column list`, {
        location,
      });
    if (names.indexOf(name) < i)
      throw sqlError('duplicate_column', `${noun} column "${name}" specified more than once`, {
        location,
      });
    return index;
  });
}

/** The columns that SEARCH and CYCLE add to the query's own `columns`. */
export function traversalColumns(
  scope: Scope,
  node: CommonTableExpr,
  columns: readonly ColumnType[],
): ColumnType[] {
  const { search_clause: search, cycle_clause: cycle } = node;
  const added: (ColumnType & { noun: string })[] = [];
  const add = (noun: string, column: ColumnType, location: number | undefined): void => {
    if (columns.some(({ name }) => name === column.name)) {
      throw sqlError(
        'syntax_error',
        `${noun} column name "${column.name}" already used in WITH query column list`,
        { location },
      );
    }
    const twin = added.find(({ name }) => name === column.name);
    if (twin)
      throw sqlError(
        'syntax_error',
        `${twin.noun} column name and ${noun} column name are the same`,
        { location: twin === added[0] && search ? locationOf(search) : location },
      );
    added.push({ ...column, noun });
  };
  if (search) {
    const fields = [
      DEPTH,
      ...listedColumns('search', search.search_col_list, columns, locationOf(search)).map(
        (index) => columns[index],
      ),
    ];
    const type = search.search_breadth_first
      ? { type: TYPE.record, typmod: NO_TYPMOD, fields }
      : PATH;
    add('search sequence', { name: search.search_seq_column, ...type }, locationOf(search));
  }
  if (cycle) {
    const { type, typmod } = markValues(scope, cycle);
    listedColumns('cycle', cycle.cycle_col_list, columns, locationOf(cycle));
    add('cycle mark', { name: cycle.cycle_mark_column, type, typmod }, locationOf(cycle));
    add('cycle path', { name: cycle.cycle_path_column, ...PATH }, locationOf(cycle));
  }
  return added.map(({ noun, ...column }) => column);
}

/** Rewrites both sides of the recursive UNION to compute the `added` columns. */
export function addTraversalColumns(
  scope: Scope,
  node: CommonTableExpr,
  query: Query,
  cte: SourceId,
  columns: readonly ColumnType[],
  added: readonly ColumnType[],
): Query {
  const union = query.from[0] as SetOperationSource;
  for (const side of ['left', 'right'] as const) {
    if (union[side].bare && union[side].from[0].kind === 'setOperation') {
      throw sqlError(
        side === 'left' ? 'feature_not_supported' : 'syntax_error',
        `with a SEARCH or CYCLE clause, the ${side} side of the UNION must be a SELECT`,
      );
    }
  }
  const self = union.right.from
    .flatMap(sourcesOf)
    .find((source) => source.kind === 'cte' && source.cte === cte);
  if (!self) {
    const message = `with a SEARCH or CYCLE clause, the recursive reference to WITH query "${node.ctename}" must be at the top level of its right-hand SELECT`;
    throw sqlError('feature_not_supported', message);
  }
  const all = [...columns, ...added];
  const carried = added.map((column, i) => ({
    name: column.name,
    expression: columnOf(self.id, columns.length + i, column),
  }));
  const left = extend(scope, node, union.left, columns, []);
  const right = extend(
    scope,
    node,
    { ...union.right, targets: [...union.right.targets, ...carried] },
    columns,
    added,
  );
  const targets = all.map((column, i) => ({
    name: column.name,
    expression: columnOf(union.id, i, column),
  }));
  return { ...query, from: [{ ...union, left, right, columns: all }], targets };
}

/**
 * One side of the UNION with the extra columns computed. On the recursive side, `carried` are the
 * extra columns of the previous row.
 */
function extend(
  scope: Scope,
  node: CommonTableExpr,
  query: Query,
  columns: readonly ColumnType[],
  carried: readonly ColumnType[],
): Query {
  const { cx } = scope;
  const { search_clause: search, cycle_clause: cycle } = node;
  const id = newSourceId();
  const targets: NamedColumn[] = columns.map((column, i) => ({
    name: column.name,
    expression: columnOf(id, i, column),
  }));
  const previous: (Expression | undefined)[] = carried.map((column, i) =>
    columnOf(id, columns.length + i, column),
  );
  const listed = (nodes: readonly Node[] | undefined): NamedColumn[] =>
    listedColumns('', nodes, columns).map((index) => targets[index]);
  const extended = (path: Expression | undefined, step: Expression): Expression => {
    const single: Expression = { kind: 'array', elements: [step], nested: false, ...PATH };
    return path ? applyOperator(cx, ['pg_catalog', '||'], path, single) : single;
  };
  let where: Expression | undefined;
  if (search) {
    const before = previous.shift();
    const keys = listed(search.search_col_list);
    const deeper = (record: Expression): Expression =>
      applyOperator(
        cx,
        ['pg_catalog', '+'],
        { kind: 'field', record, index: 0, type: DEPTH.type, typmod: NO_TYPMOD },
        constantOf(TYPE.int8, 1),
      );
    const byLevel = (): Expression =>
      rowOf([
        { name: DEPTH.name, expression: before ? deeper(before) : constantOf(TYPE.int8, 0) },
        ...keys,
      ]);
    targets.push({
      name: search.search_seq_column,
      expression: search.search_breadth_first ? byLevel() : extended(before, rowOf(keys)),
    });
  }
  if (cycle) {
    const [mark, path] = previous;
    const { args, type, typmod } = markValues(scope, cycle);
    const [found, notFound] = args;
    const step = rowOf(listed(cycle.cycle_col_list));
    const branches = path && [
      { condition: quantify(cx, ['pg_catalog', '='], 'any', step, path), result: found },
    ];
    targets.push({
      name: cycle.cycle_mark_column,
      expression: branches
        ? { kind: 'case', branches, otherwise: notFound, type, typmod }
        : notFound,
    });
    targets.push({ name: cycle.cycle_path_column, expression: extended(path, step) });
    where = allOf([mark && applyOperator(cx, ['<>'], mark, found)]);
  }
  return simpleQuery(
    targets,
    [{ kind: 'subquery', id, query, lateral: false, alias: node.ctename }],
    where,
  );
}
