/**
 * Analysis turns a parse tree into a typed tree (`tree/`): it resolves names against the catalog,
 * chooses among overloads and makes every conversion explicit, with PostgreSQL's errors in
 * PostgreSQL's order. It reads the catalog through an `AnalysisContext` and changes neither the
 * catalog nor any table. Utility statements, such as DDL, go to `commands` instead.
 *
 * SELECT, INSERT, UPDATE, DELETE and MERGE enter at `analyzeStatement`. A lone expression, a CALL
 * or an assignment enters at `standalone.ts`. Then:
 *
 * 1. Each level of the statement gets a `Scope`, which tracks the names in sight.
 * 2. `queries/select.ts` or a file of `modifications/` takes the clauses one by one.
 * 3. `expressions/expression.ts` dispatches on each expression.
 * 4. `overloads.ts` and `operators.ts` choose what is called, by the rules of `best-match.ts` and
 *    `polymorphism.ts`, and `coerce.ts` converts the arguments.
 *
 * The files of steps 2 and 3 import each other where the grammar recurses: an expression may hold a
 * query, and a query's WITH clause any statement. The files of step 4 never call back.
 */
import { sqlError } from '../errors/sql-error.js';
import {
  dispatch,
  nodeAs,
  tagOf,
  type Node,
  type NodeHandlers,
  type SelectStmt,
} from '../syntax/nodes.js';
import type { Expression, Parameter } from '../tree/expression.js';
import type { Statement } from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import type { Oid } from '../types/value.js';
import type { AnalysisContext, AnalysisOptions } from './analysis.js';
import { settledParameters, undeterminedParameters } from './coerce.js';
import { analyzeInsert } from './modifications/insert.js';
import { analyzeMerge } from './modifications/merge.js';
import { analyzeDelete, analyzeUpdate } from './modifications/update-delete.js';
import { analyzeSelect } from './queries/select.js';
import { Scope } from './scope.js';

const HANDLERS: NodeHandlers<Scope, Statement> = {
  SelectStmt: (scope, node) =>
    analyzeSelect(scope, node, { keepUnknown: !scope.parent && scope.options.keepUnknown }),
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

export function analyzeStatement(
  cx: AnalysisContext,
  node: Node,
  options: AnalysisOptions = {},
): Statement {
  const statement = analyzeInScope(new Scope(cx, options), node);
  if (options.inferParameters) requireSettledParameters(statement, options.parameterTypes ?? []);
  return statement;
}

/**
 * Refuses a use of a parameter that stayed untyped although a later use gave the parameter a type,
 * as in `$1 IS NULL OR id = $1`.
 */
function requireSettledParameters(statement: Statement, types: readonly Oid[]): void {
  const isLeftBehind = (node: Expression): boolean =>
    node.kind === 'parameter' &&
    undeterminedParameters.has(node) &&
    !settledParameters.has(node) &&
    types[node.index] !== TYPE.unknown;
  const parameter = findExpression(statement, isLeftBehind, true) as Parameter | undefined;
  if (!parameter) return;
  throw sqlError(
    'ambiguous_parameter',
    `could not determine data type of parameter $${parameter.index + 1}`,
    { location: parameter.location },
  );
}
