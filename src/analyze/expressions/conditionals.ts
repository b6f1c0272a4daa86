import {
  locationOf,
  nodesAs,
  type BooleanTest,
  type BoolExpr,
  type CaseExpr,
  type CoalesceExpr,
  type NullTest,
} from '../../syntax/nodes.js';
import { BOOLEAN, placeholderOf } from '../../tree/build.js';
import type { Choice, Expression } from '../../tree/expression.js';
import { TYPE } from '../../types/oids.js';
import { isComposite } from '../cast-path.js';
import { coerceToBoolean, resolveUnknown } from '../coerce.js';
import { coerceToCommon, commonType, commonTypmod, unify } from '../common-type.js';
import { applyOperator } from '../operators.js';
import { collationOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { analyze } from './expression.js';
import { NULL_LITERAL } from './leaves.js';
import { withoutSets } from './set-calls.js';

const LOGIC_OPERATORS = { AND_EXPR: 'and', OR_EXPR: 'or', NOT_EXPR: 'not' } as const;

export function analyzeLogic(scope: Scope, node: BoolExpr): Expression {
  const operator = LOGIC_OPERATORS[node.boolop];
  const args = node.args.map((arg) =>
    coerceToBoolean(scope.cx, analyze(scope, arg), operator.toUpperCase()),
  );
  return { kind: 'logic', operator, args, ...BOOLEAN, location: locationOf(node) };
}

export function analyzeNullTest(scope: Scope, node: NullTest): Expression {
  const arg = analyze(scope, node.arg);
  const rowwise = arg.type === TYPE.record || isComposite(scope.cx.type(arg.type));
  return {
    kind: 'nullTest',
    arg,
    negated: node.nulltesttype === 'IS_NOT_NULL',
    rowwise,
    ...BOOLEAN,
    location: locationOf(node),
  };
}

export function analyzeBooleanTest(scope: Scope, node: BooleanTest): Expression {
  const test = node.booltesttype;
  const arg = coerceToBoolean(scope.cx, analyze(scope, node.arg), test.replaceAll('_', ' '));
  const expected = test.endsWith('UNKNOWN') ? null : test.endsWith('TRUE');
  return {
    kind: 'booleanTest',
    arg,
    expected,
    negated: test.includes('NOT'),
    ...BOOLEAN,
    location: locationOf(node),
  };
}

export function analyzeCase(scope: Scope, node: CaseExpr): Expression {
  const { cx } = scope;
  return withoutSets(scope, 'CASE', () => {
    const subject = node.arg && resolveUnknown(cx, analyze(scope, node.arg));
    const tested = subject && {
      ...placeholderOf(subject.type, subject.typmod),
      collation: collationOf(cx.catalog, subject),
    };
    const written = nodesAs(node.args, 'CaseWhen').map((when) => {
      const value = analyze(scope, when.expr);
      const condition = coerceToBoolean(
        cx,
        tested ? applyOperator(cx, ['='], tested, value, locationOf(when)) : value,
        'CASE/WHEN',
      );
      return { condition, result: analyze(scope, when.result) };
    });
    const fallback = node.defresult ? analyze(scope, node.defresult) : NULL_LITERAL;
    const type = commonType(cx, [fallback, ...written.map(({ result }) => result)], 'CASE');
    const otherwise = coerceToCommon(cx, fallback, type, 'CASE/ELSE');
    const branches = written.map(({ condition, result }) => ({
      condition,
      result: coerceToCommon(cx, result, type, 'CASE/WHEN'),
    }));
    const typmod = commonTypmod([otherwise, ...branches.map(({ result }) => result)]);
    return { kind: 'case', subject, branches, otherwise, type, typmod, location: locationOf(node) };
  });
}

export function analyzeChoice(
  scope: Scope,
  operator: Choice['operator'],
  node: CoalesceExpr,
): Expression {
  const build = (): Expression => ({
    kind: 'choice',
    operator,
    ...unify(
      scope.cx,
      node.args.map((arg) => analyze(scope, arg)),
      operator.toUpperCase(),
    ),
    location: locationOf(node),
  });
  return operator === 'coalesce' ? withoutSets(scope, 'COALESCE', build) : build();
}
