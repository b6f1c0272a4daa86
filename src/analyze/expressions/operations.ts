import { sqlError } from '../../errors/sql-error.js';
import { itemsOf, locationOf, nodeAs, stringsOf, type Node } from '../../syntax/nodes.js';
import type { A_Expr } from '../../syntax/parse-tree.js';
import { allOf, anyOf, BOOLEAN, not } from '../../tree/build.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { freeSources } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { findCommonType } from '../cast-path.js';
import { canCoerce, coerceToBoolean } from '../coerce.js';
import { coerceToCommon } from '../common-type.js';
import { applyOperator } from '../operators.js';
import type { Scope } from '../scope.js';
import { compareRows, quantify, requireSameWidth } from './comparisons.js';
import { analyze } from './expression.js';
import { noteSetCall } from './set-calls.js';
import { analyzeSubquery } from './subqueries.js';

const LONGEST_CHAIN = 100;

type Location = number | undefined;

export function analyzeOperation(scope: Scope, node: A_Expr): Expression {
  const { cx } = scope;
  const names = stringsOf(node.name);
  const location = locationOf(node);
  const operands = (): [Expression, Expression] => [
    analyze(scope, node.lexpr!),
    analyze(scope, node.rexpr),
  ];
  switch (node.kind) {
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return quantify(
        cx,
        names,
        node.kind === 'AEXPR_OP_ANY' ? 'any' : 'all',
        ...operands(),
        location,
      );
    case 'AEXPR_DISTINCT':
      return analyzeDistinct(scope, node);
    case 'AEXPR_NOT_DISTINCT':
      return { ...not(analyzeDistinct(scope, node)), location };
    case 'AEXPR_NULLIF': {
      const equality = requireBoolean(applyOperator(cx, names, ...operands(), location), 'NULLIF');
      return {
        kind: 'nullIf',
        equality,
        type: equality.args[0].type,
        typmod: equality.args[0].typmod,
        location,
      };
    }
    case 'AEXPR_IN':
      return analyzeInList(scope, node);
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return analyzeBetween(scope, node);
    default:
      return analyzeOperator(scope, names, node.lexpr, node.rexpr, location);
  }
}

function analyzeOperator(
  scope: Scope,
  names: readonly string[],
  leftNode: Node | undefined,
  rightNode: Node,
  location: Location,
): Expression {
  const isRow = nodeAs(leftNode, 'RowExpr') !== undefined;
  const subquery = nodeAs(rightNode, 'SubLink');
  if (isRow && subquery?.subLinkType === 'EXPR_SUBLINK') {
    const operName = names.map((sval) => ({ String: { sval } }));
    return analyzeSubquery(scope, {
      ...subquery,
      subLinkType: 'ROWCOMPARE_SUBLINK',
      testexpr: leftNode,
      operName,
      location,
    });
  }
  const setCallBefore = scope.lastSetCall;
  const left = leftNode && analyze(scope, leftNode);
  const right = analyze(scope, rightNode);
  if (isRow && 'RowExpr' in rightNode && left?.kind === 'row' && right.kind === 'row') {
    return compareRows(scope.cx, names, left.args, right.args, location);
  }
  return noteSetCall(scope, applyOperator(scope.cx, names, left, right, location), setCallBefore);
}

function requireBoolean(call: FunctionCall, construct: string): FunctionCall {
  const { location } = call;
  if (call.type !== TYPE.bool)
    throw sqlError('datatype_mismatch', `${construct} requires = operator to yield boolean`, {
      location,
    });
  if (call.returnsSet)
    throw sqlError('datatype_mismatch', `${construct} must not return a set`, { location });
  return call;
}

function analyzeDistinct(scope: Scope, node: A_Expr): Expression {
  const location = locationOf(node);
  const leftNode = node.lexpr!;
  const isNull = (operand: Node): boolean => nodeAs(operand, 'A_Const')?.isnull === true;
  const isNotNull = (operand: Node): Expression => ({
    kind: 'nullTest',
    arg: analyze(scope, operand),
    negated: true,
    rowwise: false,
    ...BOOLEAN,
    location,
  });
  if (isNull(node.rexpr)) return isNotNull(leftNode);
  if (isNull(leftNode)) return isNotNull(node.rexpr);
  const left = analyze(scope, leftNode);
  const right = analyze(scope, node.rexpr);
  const differ = (a: Expression, b: Expression): Expression => {
    const equality = requireBoolean(
      applyOperator(scope.cx, ['='], a, b, location),
      'IS DISTINCT FROM',
    );
    return { kind: 'distinct', equality, ...BOOLEAN, location };
  };
  if (
    left.kind !== 'row' ||
    right.kind !== 'row' ||
    left.type !== TYPE.record ||
    right.type !== TYPE.record
  )
    return differ(left, right);
  requireSameWidth(left.args, right.args, location);
  return chained(
    anyOf,
    left.args.map((arg, i) => differ(arg, right.args[i])),
  );
}

/**
 * `x IN (...)`. The items that do not depend on the row become one `= ANY (array)` if they have a
 * common type; each other item is compared by itself.
 */
function analyzeInList(scope: Scope, node: A_Expr): Expression {
  const { cx } = scope;
  const names = stringsOf(node.name);
  const location = locationOf(node);
  const isNegated = names[0] === '<>';
  const left = analyze(scope, node.lexpr!);
  let items = itemsOf(node.rexpr).map((item) => analyze(scope, item));
  const tests: Expression[] = [];
  const fixed = items.filter(
    (item) =>
      item.kind === 'constant' || ![...freeSources(item)].some((source) => scope.owns(source)),
  );
  const { type, misfit } = findCommonType(
    cx.catalog,
    [left, ...fixed].map((each) => each.type),
  );
  const arrayType = misfit === undefined && type !== TYPE.record ? cx.type(type).array : undefined;
  if (
    fixed.length > 1 &&
    arrayType &&
    [left, ...fixed].every((each) => canCoerce(cx, each.type, type, 'implicit'))
  ) {
    const elements = fixed.map((item) => coerceToCommon(cx, item, type, 'IN'));
    const array: Expression = {
      kind: 'array',
      elements,
      nested: false,
      type: arrayType,
      typmod: NO_TYPMOD,
    };
    tests.push(quantify(cx, names, isNegated ? 'all' : 'any', left, array, location));
    const taken = new Set(fixed);
    items = items.filter((item) => !taken.has(item));
  }
  for (const item of items) {
    const areRows = left.kind === 'row' && item.kind === 'row';
    const test = areRows
      ? compareRows(cx, names, left.args, item.args, location)
      : applyOperator(cx, names, left, item, location);
    tests.push(coerceToBoolean(cx, test, 'IN'));
  }
  return chained(isNegated ? allOf : anyOf, tests);
}

/**
 * Joins tests two at a time, as PostgreSQL does, which shows in the parentheses of their text. A long
 * list stays flat, since each link costs stack in every later phase.
 */
function chained(
  join: (tests: readonly [Expression, ...Expression[]]) => Expression,
  tests: readonly Expression[],
): Expression {
  const [first, ...rest] = tests;
  if (!first) return anyOf([]);
  if (tests.length > LONGEST_CHAIN) return join([first, ...rest]);
  return rest.reduce((chain, test) => join([chain, test]), first);
}

function analyzeBetween(scope: Scope, node: A_Expr): Expression {
  const [low, high] = itemsOf(node.rexpr);
  const isNegated = node.kind.includes('NOT');
  const compare = (symbol: string, bound: Node): Expression =>
    coerceToBoolean(
      scope.cx,
      analyzeOperator(scope, [symbol], node.lexpr, bound, locationOf(node)),
      isNegated ? 'OR' : 'AND',
    );
  const between = (a: Node, b: Node): Expression =>
    isNegated
      ? anyOf([compare('<', a), compare('>', b)])
      : allOf([compare('>=', a), compare('<=', b)]);
  if (!node.kind.endsWith('SYM')) return between(low, high);
  const bothWays = [between(low, high), between(high, low)] as const;
  return isNegated ? allOf(bothWays) : anyOf(bothWays);
}
