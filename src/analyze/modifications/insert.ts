import { sqlError, type SqlError } from '../../errors/sql-error.js';
import {
  itemsOf,
  locationOf,
  nodeAs,
  nodesAs,
  type InsertStmt,
  type Node,
  type OnConflictClause,
  type SelectStmt,
} from '../../syntax/nodes.js';
import { columnOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { newSourceId, type Insert, type OnConflict } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { analyzeCollate } from '../expressions/casts.js';
import { analyzeList } from '../expressions/constructors.js';
import { analyzeCondition, analyzeIn } from '../expressions/expression.js';
import { columnsOf, startOf } from '../properties.js';
import { analyzeSelect, analyzeValueRows } from '../queries/select.js';
import { analyzeWith } from '../queries/with.js';
import { relationItem } from '../scope-items.js';
import type { Scope } from '../scope.js';
import {
  analyzeSetList,
  assignColumns,
  assignValues,
  filledTargets,
  fitValue,
  insertTargets,
  overridingOf,
} from './column-writes.js';
import { analyzeReturning, analyzeTarget, type ModifiedTable } from './target.js';

export function analyzeInsert(scope: Scope, node: InsertStmt): Insert {
  const ctes = analyzeWith(scope, node.withClause);
  const table = analyzeTarget(scope, { ...node.relation, inh: true });
  const rows = analyzeRows(scope, table, node.cols, nodeAs(node.selectStmt, 'SelectStmt'));
  scope.visible = [table.visible];
  const onConflict =
    node.onConflictClause && analyzeOnConflict(scope, table, node.onConflictClause);
  const returning = analyzeReturning(scope, table, node.returningClause);
  return {
    kind: 'insert',
    id: scope.id,
    ctes,
    target: table.source,
    ...rows,
    overriding: overridingOf(node.override),
    onConflict,
    returning,
  };
}

function analyzeRows(
  scope: Scope,
  { relation }: ModifiedTable,
  columns: readonly Node[] | undefined,
  select: SelectStmt | undefined,
): Pick<Insert, 'source' | 'assignments'> {
  const listed = insertTargets(relation, columns);
  if (!select) return { assignments: [] };
  const filledBy = (values: readonly Expression[]): ReturnType<typeof filledTargets> =>
    filledTargets(listed, values, columns !== undefined);
  const id = newSourceId();
  const lists = hasOuterClauses(select) ? undefined : select.valuesLists;
  if (!lists) {
    const query = analyzeSelect(scope.child(), select, { keepUnknown: true });
    const values = columnsOf(scope.cx.catalog, query.targets).map((column, i): Expression => {
      const { expression } = query.targets[i];
      const isLiteral =
        column.type === TYPE.unknown &&
        (expression.kind === 'constant' || expression.kind === 'parameter');
      return isLiteral ? expression : { ...columnOf(id, i, column), location: startOf(expression) };
    });
    return {
      source: { kind: 'subquery', id, query, lateral: false },
      assignments: assignValues(scope, relation, filledBy(values), values),
    };
  }
  if (lists.length === 1) {
    const values = scope.with({ clause: 'single VALUES' }, () =>
      analyzeList(scope, itemsOf(lists[0]), true),
    );
    return { assignments: assignValues(scope, relation, filledBy(values), values) };
  }
  const rows = analyzeValueRows(scope, lists, true);
  const targets = filledBy(rows[0]);
  const assignments = assignColumns(scope, relation, targets, (slot, i) => {
    for (const row of rows) row[i] = fitValue(scope, targets[i], slot, row[i]);
    return columnOf(id, i, slot);
  });
  return { source: { kind: 'values', id, rows }, assignments };
}

/** VALUES with any of these clauses is analysed as a query, where DEFAULT is not allowed. */
function hasOuterClauses(select: SelectStmt): boolean {
  const { sortClause, limitCount, limitOffset, lockingClause, withClause } = select;
  return !!(sortClause || limitCount || limitOffset || lockingClause || withClause);
}

function analyzeOnConflict(scope: Scope, table: ModifiedTable, node: OnConflictClause): OnConflict {
  const { relation } = table;
  const isUpdate = node.action === 'ONCONFLICT_UPDATE';
  if (isUpdate && !node.infer) {
    throw sqlError(
      'syntax_error',
      'ON CONFLICT DO UPDATE requires inference specification or constraint name',
      { hint: 'For example, ON CONFLICT (column_name).', location: locationOf(node) },
    );
  }
  const excluded = isUpdate
    ? scope.add({ ...relationItem(relation, newSourceId(), 'excluded'), hasSystemColumns: false })
    : undefined;
  const arbiter = analyzeArbiter(scope, table, node);
  if (!excluded) return arbiter;
  const update = scope.with({ visible: [...scope.visible, excluded] }, () => ({
    excluded: excluded.item.id!,
    changes: analyzeSetList(scope, relation, node.targetList),
    where: analyzeCondition(scope, 'WHERE', node.whereClause),
  }));
  return { ...arbiter, update };
}

function orderingRefusal(words: string, location: number | undefined): SqlError {
  const message = `${words} is not allowed in ON CONFLICT clause`;
  return sqlError('invalid_column_reference', message, { location });
}

/** The constraint, or the index keys, by which ON CONFLICT detects a conflict. */
function analyzeArbiter(
  scope: Scope,
  { relation }: ModifiedTable,
  { infer }: OnConflictClause,
): OnConflict {
  if (!infer) return {};
  if (infer.conname) {
    const constraint = scope.cx.catalog
      .constraintsOn(relation.oid)
      .find(({ name }) => name === infer.conname);
    if (!constraint)
      throw sqlError(
        'undefined_object',
        `constraint "${infer.conname}" for table "${relation.name}" does not exist`,
      );
    return { constraint: constraint.oid };
  }
  const location = locationOf(infer);
  const keys = nodesAs(infer.indexElems, 'IndexElem').map(
    ({ name, expr, ordering, nulls_ordering, collation }) => {
      if (ordering !== 'SORTBY_DEFAULT') throw orderingRefusal('ASC/DESC', location);
      if (nulls_ordering !== 'SORTBY_NULLS_DEFAULT')
        throw orderingRefusal('NULLS FIRST/LAST', location);
      const arg = expr ?? { ColumnRef: { fields: [{ String: { sval: name } }], location } };
      return collation
        ? scope.with({ clause: 'index expression' }, () =>
            analyzeCollate(scope, { arg, collname: collation, location }),
          )
        : analyzeIn(scope, 'index expression', arg);
    },
  );
  return {
    keys,
    predicate: analyzeCondition(scope, 'index predicate', infer.whereClause, 'WHERE'),
  };
}
