/*
 * PostgreSQL plans a statement's first runs for the values that its parameters have, so what depends
 * on those alone is computed before any row is read, and may fail where no row would have reached
 * it. Our plans serve all values, so they compute the same things as they start.
 */

import { columnTypeOf, volatilityOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { allOf, anyOf, BOOLEAN, isNull, not, parameterOf } from '../../tree/build.js';
import type { Case, Expression, Parameter } from '../../tree/expression.js';
import {
  findExpression,
  freeSources,
  isExpression,
  mapChildren,
  type TreeNode,
} from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { onlyIf } from '../columns.js';
import { withSubject } from './fold.js';

/** Conditions on parameters that must all be true for a node to be reached. */
type Guards = readonly Expression[];

export function withEarlyValues<T>(
  catalog: Catalog,
  statement: T,
): { statement: T; earlyValues: Expression[] } {
  const finder = new EarlyValues(catalog);
  const replaced = mapChildren([statement], (node) => finder.visit(node, []))[0];
  return { statement: replaced, earlyValues: finder.values };
}

class EarlyValues {
  readonly values: Expression[] = [];

  constructor(private readonly catalog: Catalog) {}

  visit(node: TreeNode, guards: Guards, isCondition = false): TreeNode {
    if (isExpression(node)) return this.visitExpression(node, guards, isCondition);
    // Grouping sets tell their keys from equal constants, and VALUES has nothing to gain.
    if (node.kind === 'values' || (node.kind === 'select' && node.grouping?.sets)) return node;
    return mapChildren(node, (child) => this.visit(child, guards, child === conditionOf(node)));
  }

  private visitExpression(node: Expression, guards: Guards, isCondition = false): Expression {
    if (node.kind === 'column' || node.kind === 'constant' || node.kind === 'parameter')
      return node;
    if (dependsOnParametersAlone(this.catalog, node))
      return findExpression(node, takesWork) ? this.computeEarly(node, guards) : node;
    const visitAll = <T>(tree: T): T => mapChildren(tree, (child) => this.visit(child, guards));
    if (isCondition) this.tryComparedValue(node, guards);
    switch (node.kind) {
      case 'logic': {
        const decisive = node.operator === 'or';
        const decides = (arg: Expression): Expression | undefined => this.knownAs(arg, decisive);
        return { ...node, args: this.inTurn(node.args, guards, decides, isCondition) };
      }
      case 'choice':
        if (node.operator !== 'coalesce') return visitAll(node);
        return { ...node, args: this.inTurn(node.args, guards, (arg) => this.knownPresent(arg)) };
      case 'case':
        return this.visitCase(node, guards);
      // These hold calls that must stay calls.
      case 'quantified':
        return { ...node, comparison: visitAll(node.comparison) };
      case 'distinct':
      case 'nullIf':
        return { ...node, equality: visitAll(node.equality) };
      case 'rowComparison':
        return { ...node, pairs: node.pairs.map(visitAll) };
      default:
        return visitAll(node);
    }
  }

  /** Visits operands that are skipped once an earlier one `decides` the result. */
  private inTurn(
    operands: readonly Expression[],
    guards: Guards,
    decides: (operand: Expression) => Expression | undefined,
    isCondition = false,
  ): Expression[] {
    let reached = guards;
    return operands.map((written) => {
      const operand = this.visitExpression(written, reached, isCondition);
      reached = unless(reached, decides(operand));
      return operand;
    });
  }

  private visitCase(node: Case, guards: Guards): Case {
    const subject = node.subject && this.visitExpression(node.subject, guards);
    let reached = guards;
    const branches = node.branches.map((branch) => {
      const condition = this.visitExpression(branch.condition, reached);
      const test = subject ? withSubject(condition, subject) : condition;
      const isSettled = dependsOnParametersAlone(this.catalog, test);
      const taken = isSettled ? [...reached, test] : unless(reached, this.knownAs(test, false));
      const result = this.visitExpression(branch.result, taken);
      reached = unless(reached, this.knownAs(test, true));
      return { condition, result };
    });
    return { ...node, subject, branches, otherwise: this.visitExpression(node.otherwise, reached) };
  }

  /** A test of the parameters which, if it is true, gives `condition` this value for every row. */
  private knownAs(condition: Expression, value: boolean): Expression | undefined {
    if (dependsOnParametersAlone(this.catalog, condition))
      return value ? condition : not(condition);
    if (condition.kind !== 'logic') return undefined;
    if (condition.operator === 'not') return this.knownAs(condition.args[0], !value);
    const tests = condition.args.map((arg) => this.knownAs(arg, value));
    const known = tests.filter((test) => test !== undefined);
    if (value === (condition.operator === 'or')) return known.length > 0 ? anyOf(known) : undefined;
    return known.length === tests.length ? allOf(known) : undefined;
  }

  private knownPresent(arg: Expression): Expression | undefined {
    return dependsOnParametersAlone(this.catalog, arg) ? not(isNull(arg)) : undefined;
  }

  /** PostgreSQL computes the stable side of a comparison to estimate how many rows will match. */
  private tryComparedValue(condition: Expression, guards: Guards): void {
    const call = condition.kind === 'quantified' ? condition.comparison : condition;
    if (call.kind !== 'call' || call.operator === undefined || call.args.length !== 2) return;
    const value = call.args.find((arg) => !findExpression(arg, readsRows));
    if (!value || value.kind === 'constant' || value.kind === 'parameter') return;
    const cannotFail = value.kind === 'call' && value.routine < FIRST_USER_OID && !value.args[0];
    if (cannotFail || volatilityOf(this.catalog, value) !== 'stable') return;
    if (freeSources(call).size === 1) this.computeEarly(value, guards);
  }

  private computeEarly(node: Expression, guards: Guards): Parameter {
    const guard = guards.reduceRight((value, each) => onlyIf(each, value), node);
    const known = this.values.indexOf(guard);
    if (known < 0) this.values.push(guard);
    const position = known < 0 ? this.values.length - 1 : known;
    const { collation } = columnTypeOf(this.catalog, '', node);
    return { ...parameterOf(-1 - position, node.type, node.typmod), collation };
  }
}

function unless(guards: Guards, test: Expression | undefined): Guards {
  if (!test) return guards;
  return [...guards, { kind: 'booleanTest', arg: test, expected: true, negated: true, ...BOOLEAN }];
}

/** The WHERE, ON or policy of a node. */
export function conditionOf(node: TreeNode): Expression | undefined {
  if (node.kind === 'join') return node.condition;
  if (node.kind === 'relation') return node.policy;
  if (node.kind === 'merge') return node.on;
  return 'where' in node ? node.where : undefined;
}

const ROW_FREE_KINDS: ReadonlySet<Expression['kind']> = new Set([
  'constant',
  'parameter',
  'call',
  'logic',
  'nullTest',
  'booleanTest',
  'distinct',
  'nullIf',
  'choice',
  'case',
  'quantified',
  'array',
  'field',
  'subscript',
  'cast',
] as const);

function readsRows(node: Expression): boolean {
  return !ROW_FREE_KINDS.has(node.kind) || (node.kind === 'call' && node.returnsSet === true);
}

function takesWork(node: Expression): boolean {
  if (node.kind === 'cast') return node.method !== 'relabel';
  return node.kind === 'call' || node.kind === 'array';
}

export function dependsOnParametersAlone(catalog: Catalog, expression: Expression): boolean {
  const isLeftForRunTime = (node: Expression): boolean =>
    readsRows(node) ||
    (node.kind === 'call' && node.type === TYPE.record) ||
    (node.kind === 'cast' && node.method === 'domain');
  return (
    expression.type !== TYPE.record &&
    !findExpression(expression, isLeftForRunTime) &&
    volatilityOf(catalog, expression) === 'immutable'
  );
}
