import { nodeAs, type DeleteStmt, type Node, type UpdateStmt } from '../../syntax/nodes.js';
import { BOOLEAN, constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Delete, FromItem, Update } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { analyzeCondition } from '../expressions/expression.js';
import { analyzeFrom } from '../queries/from.js';
import { analyzeWith } from '../queries/with.js';
import type { Scope } from '../scope.js';
import { analyzeSetList } from './column-writes.js';
import { analyzeReturning, analyzeTarget, type ModifiedTable } from './target.js';

export function analyzeUpdate(scope: Scope, node: UpdateStmt): Update {
  const ctes = analyzeWith(scope, node.withClause);
  const table = analyzeTarget(scope, node.relation);
  const rows = analyzeAffectedRows(scope, table, node.fromClause, node.whereClause);
  const returning = analyzeReturning(scope, table, node.returningClause);
  return {
    kind: 'update',
    id: scope.id,
    ctes,
    target: table.source,
    ...rows,
    changes: analyzeSetList(scope, table.relation, node.targetList),
    returning,
  };
}

export function analyzeDelete(scope: Scope, node: DeleteStmt): Delete {
  const ctes = analyzeWith(scope, node.withClause);
  const table = analyzeTarget(scope, node.relation);
  const rows = analyzeAffectedRows(scope, table, node.usingClause, node.whereClause);
  return {
    kind: 'delete',
    id: scope.id,
    ctes,
    target: table.source,
    ...rows,
    returning: analyzeReturning(scope, table, node.returningClause),
  };
}

function analyzeAffectedRows(
  scope: Scope,
  table: ModifiedTable,
  others: readonly Node[] | undefined,
  where: Node | undefined,
): { from: FromItem[]; where?: Expression } {
  scope.visible = [{ ...table.visible, lateral: 'forbidden' }];
  const from = analyzeFrom(scope, others);
  const name = nodeAs(where, 'CurrentOfExpr')?.cursor_name;
  if (name === undefined) return { from, where: analyzeCondition(scope, 'WHERE', where) };
  const variable = scope.options.variables?.variable([name], false, undefined, false);
  const cursor = variable?.type === TYPE.refcursor ? variable : constantOf(TYPE.refcursor, name);
  return { from, where: { kind: 'currentOf', source: table.source.id, cursor, ...BOOLEAN } };
}
