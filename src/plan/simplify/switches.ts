/*
 * `$1 IS NULL OR id = $1` wants an index for some values of its parameter and a scan for others, and
 * in a join they may want different orders too. Such a test of a parameter is a *switch*, and the
 * statement gets a plan for each setting of its switches that it is run with.
 */

import type { Catalog } from '../../catalog/catalog.js';
import { constantOf, isNull } from '../../tree/build.js';
import type { Case, Expression } from '../../tree/expression.js';
import type { Statement } from '../../tree/query.js';
import { forEachExpression, isExpression, rewrite, walk } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import type { Value } from '../../types/value.js';
import { conditionOf } from './early-values.js';

export interface Switch {
  readonly node: Expression;
  /** A condition on the parameters that cannot fail. */
  readonly test: Expression;
}

/** Their settings must fit in a small integer, as digits in base 3. */
const MOST_SWITCHES = 16;

export function switchesOf(catalog: Catalog, statement: Statement): Switch[] {
  const switches: Switch[] = [];
  const consider = (node: Expression): void => {
    if (node.kind === 'logic') node.args.forEach(consider);
    else if (isPlainTest(catalog, node)) switches.push({ node, test: node });
  };
  const search = (node: Expression): void => {
    if (node.kind === 'logic' && node.operator === 'or') node.args.forEach(consider);
    if (node.kind === 'case') for (const test of testsOf(node)) consider(test);
    if (node.kind === 'choice' && node.operator === 'coalesce' && isParameter(node.args[0]))
      switches.push({ node, test: isNull(node.args[0]) });
  };
  walk(statement, (node) => {
    if (isExpression(node)) return;
    forEachExpression([conditionOf(node), node.kind === 'select' && node.orderBy], search);
  });
  const distinct = new Map(switches.map((each) => [each.node, each]));
  return [...distinct.values()].slice(0, MOST_SWITCHES);
}

function testsOf({ subject, branches }: Case): Expression[] {
  return subject ? [] : branches.map(({ condition }) => condition);
}

function isParameter(node: Expression): boolean {
  if (node.kind === 'cast' && node.method === 'relabel') return isParameter(node.arg);
  return node.kind === 'parameter';
}

function isPlainTest(catalog: Catalog, node: Expression): boolean {
  if (node.kind === 'nullTest' || node.kind === 'booleanTest') return isParameter(node.arg);
  if (node.kind !== 'call') return isParameter(node);
  return (
    node.operator !== undefined &&
    catalog.get('operator', node.operator).comparison !== undefined &&
    node.args.some(isParameter) &&
    node.args.every((arg) => isParameter(arg) || arg.kind === 'constant')
  );
}

/** The statement as it is when the switches' tests have these results. It has yet to be folded. */
export function withSwitchesSet(
  statement: Statement,
  switches: readonly Switch[],
  results: readonly Value[],
): Statement {
  const replace = (node: Expression): Expression | undefined => {
    const position = switches.findIndex((each) => each.node === node);
    if (position < 0) return undefined;
    if (node.kind !== 'choice') return constantOf(TYPE.bool, results[position]);
    return results[position]
      ? { ...node, args: rewrite(node.args.slice(1), replace) }
      : node.args[0];
  };
  return rewrite(statement, replace);
}
