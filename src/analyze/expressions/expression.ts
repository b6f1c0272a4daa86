/**
 * Dispatches on the kind of an expression. Each family of expressions has a file in this folder,
 * which calls `analyze` again for its operands.
 */
import { sqlError, unsupported } from '../../errors/sql-error.js';
import {
  dispatch,
  locationOf,
  type Node,
  type NodeHandlers,
  type NodeTag,
} from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { Clause } from '../clauses.js';
import { coerceToBoolean } from '../coerce.js';
import type { Scope } from '../scope.js';
import { analyzeGrouping } from './aggregates.js';
import { analyzeCall } from './calls.js';
import { analyzeCollate, analyzeTypeCast } from './casts.js';
import { analyzeColumnRef } from './columns.js';
import {
  analyzeBooleanTest,
  analyzeCase,
  analyzeChoice,
  analyzeLogic,
  analyzeNullTest,
} from './conditionals.js';
import { analyzeArray, analyzeRow } from './constructors.js';
import { analyzeIndirection } from './indirection.js';
import { analyzeKeyword, analyzeLiteral, analyzeMergeAction, analyzeParameter } from './leaves.js';
import { analyzeOperation } from './operations.js';
import { SQL_JSON_HANDLERS } from './sql-json.js';
import { analyzeSubquery } from './subqueries.js';

const HANDLERS: NodeHandlers<Scope, Expression> = {
  A_Const: (scope, node) => analyzeLiteral(scope, node),
  ParamRef: (scope, node) => analyzeParameter(scope, node),
  SQLValueFunction: (scope, node) => analyzeKeyword(scope, node),
  MergeSupportFunc: (scope, node) => analyzeMergeAction(scope, locationOf(node)),
  ColumnRef: (scope, node) => analyzeColumnRef(scope, node),
  A_Indirection: (scope, node) => analyzeIndirection(scope, node),
  A_Expr: (scope, node) => analyzeOperation(scope, node),
  FuncCall: (scope, node) => analyzeCall(scope, node),
  GroupingFunc: (scope, node) => analyzeGrouping(scope, node),
  TypeCast: (scope, node) => analyzeTypeCast(scope, node),
  CollateClause: (scope, node) => analyzeCollate(scope, node),
  BoolExpr: (scope, node) => analyzeLogic(scope, node),
  NullTest: (scope, node) => analyzeNullTest(scope, node),
  BooleanTest: (scope, node) => analyzeBooleanTest(scope, node),
  CaseExpr: (scope, node) => analyzeCase(scope, node),
  CoalesceExpr: (scope, node) => analyzeChoice(scope, 'coalesce', node),
  MinMaxExpr: (scope, node) =>
    analyzeChoice(scope, node.op === 'IS_GREATEST' ? 'greatest' : 'least', node),
  A_ArrayExpr: (scope, node) => analyzeArray(scope, node),
  RowExpr: (scope, node) => analyzeRow(scope, node),
  SubLink: (scope, node) => analyzeSubquery(scope, node),
  JsonFuncExpr: (_, node) => {
    throw unsupported(`jsonpath (${node.op.replace(/_OP$/, '')})`, locationOf(node));
  },
  SetToDefault: (_, node) => {
    throw sqlError('syntax_error', 'DEFAULT is not allowed in this context', {
      location: locationOf(node),
    });
  },
};

function refuse(tag: NodeTag): never {
  if (tag.startsWith('Xml')) throw unsupported('XML');
  throw unsupported(tag.startsWith('Json') ? 'SQL/JSON syntax' : `the expression ${tag}`);
}

export function analyze(scope: Scope, node: Node): Expression {
  return dispatch(HANDLERS, scope, node, () => dispatch(SQL_JSON_HANDLERS, scope, node, refuse));
}

export function analyzeIn(scope: Scope, clause: Clause, node: Node): Expression {
  return scope.with({ clause }, () => analyze(scope, node));
}

export function analyzeCondition(
  scope: Scope,
  clause: Clause,
  node: Node | undefined,
  construct: string = clause,
): Expression | undefined {
  return node && coerceToBoolean(scope.cx, analyzeIn(scope, clause, node), construct);
}
