import { sqlError } from '../errors/sql-error.js';
import { dispatch, nodeAs, tagOf, type Node, type NodeHandlers, type SelectStmt } from '../syntax/nodes.js';
import type { Statement } from '../tree/query.js';
import type { AnalysisContext, AnalysisOptions } from './analysis.js';
import { analyzeInsert } from './modifications/insert.js';
import { analyzeMerge } from './modifications/merge.js';
import { analyzeDelete, analyzeUpdate } from './modifications/update-delete.js';
import { analyzeSelect } from './queries/select.js';
import { Scope } from './scope.js';

const HANDLERS: NodeHandlers<Scope, Statement> = {
  SelectStmt: (scope, node) => analyzeSelect(scope, node, { keepUnknown: !scope.parent && scope.options.keepUnknown }),
  InsertStmt: (scope, node) => analyzeInsert(scope, node),
  UpdateStmt: (scope, node) => analyzeUpdate(scope, node),
  DeleteStmt: (scope, node) => analyzeDelete(scope, node),
  MergeStmt: (scope, node) => analyzeMerge(scope, node),
};

function hasInto(select: SelectStmt): boolean {
  return select.larg ? hasInto(select.larg) : select.intoClause !== undefined;
}

/** Whether a statement goes through analysis and planning. All others are utility statements. */
export function isPlannable(node: Node): boolean {
  const select = nodeAs(node, 'SelectStmt');
  return select ? !hasInto(select) : tagOf(node) in HANDLERS;
}

export function analyzeInScope(scope: Scope, node: Node): Statement {
  return dispatch(HANDLERS, scope, node, () => {
    throw sqlError('feature_not_supported', 'a utility statement is not allowed here');
  });
}

export function analyzeStatement(cx: AnalysisContext, node: Node, options: AnalysisOptions = {}): Statement {
  return analyzeInScope(new Scope(cx, options), node);
}
