/*
 * When and how often an expression runs. SQL leaves that open, but people rely on what PostgreSQL
 * does, to guard a cast or a division and to count side effects. These are its rules, and ours.
 *
 * Before any row is read (`simplify/`):
 * 1. Simple subqueries, views and SQL functions are merged into the query. An output column that
 *    nobody reads is dropped, unless it is volatile or returns a set.
 * 2. Immutable operations on constants are computed, and so are those on parameters, each time the
 *    statement starts. Their errors come even with no rows, except in a branch of CASE, COALESCE,
 *    AND or OR that an earlier constant or parameter rules out.
 * 3. A stable expression that a column is compared with is tried once, for its errors.
 *
 * Conditions:
 * 4. One that reads no row and is not volatile is tested once, before the scans (`joins/search.ts`).
 * 5. Any other is tested as soon as its tables are there. It moves into a subquery where that cannot
 *    change the answer (`push-down.ts`), and from HAVING to WHERE if it has no aggregate
 *    (`grouping.ts`). With `a = b` and `a = 1`, b's table is tested for `b = 1` (`joins/equalities.ts`).
 * 6. Conditions that are tested together go cheapest first, and stop at one that is not true. Among
 *    equals, `=` goes last, and otherwise they keep the order written. Row-level security goes before
 *    all but plain comparisons, which can reveal nothing. This file has the prices.
 *
 * Outputs (`query.ts`):
 * 7. They are computed once for each row that reaches LIMIT, those that OFFSET skips included.
 *    Under a sort, cheap casts and divisions are computed for every row that is sorted.
 * 8. Those beside a set-returning call are computed once more, when the set runs out.
 *
 * Subqueries and functions in FROM:
 * 9. One that reads no outer row runs once in a statement, when it is first needed. One that does is
 *    run again when that row changes (`subplans.ts`, `joins/methods.ts`).
 */

import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Routine } from '../catalog/routines.js';
import { conjunctsOf } from '../tree/build.js';
import type { Expression, FunctionCall, Quantified } from '../tree/expression.js';
import type { RelationSource } from '../tree/query.js';
import { findExpression, freeSources, isExpression, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import type { ArrayValue } from '../types/value.js';
import { isVolatile, readsOuterRow } from './dependence.js';

/** In calls of a built-in operator. */
const PRICE = {
  builtin: 1,
  visibility: 10,
  routine: 100,
  textCast: 2,
  hashedList: 2,
  subqueryOfNoTable: 4,
  subquery: 3000,
  /** Too little to outweigh any call. */
  equalityLast: 0.01,
  cheap: 10,
} as const;

const ASSUMED_ELEMENTS = 10;
/** A list of constants that is longer than this is looked up in a set. */
export const LONGEST_SEARCHED_LIST = 8;

export function inOrderOfCost(
  catalog: Catalog,
  conditions: readonly Expression[],
): readonly Expression[] {
  if (conditions.length < 2) return conditions;
  const priced = conditions.map((condition) => {
    const tieBreak = isEquality(catalog, condition) ? PRICE.equalityLast : 0;
    return { condition, price: priceOf(catalog, condition) + tieBreak };
  });
  return priced.sort((a, b) => a.price - b.price).map(({ condition }) => condition);
}

/** The order of all the tests of a table's rows, its policy's among them. */
export function withPolicyFirst(
  catalog: Catalog,
  { policy, sample }: RelationSource,
  conditions: readonly Expression[],
): readonly Expression[] {
  if (!policy) return inOrderOfCost(catalog, conditions);
  // A sample draws a number for each row, whatever the conditions say.
  if (sample) return [...conjunctsOf(policy), ...inOrderOfCost(catalog, conditions)];
  const mayGoFirst = (condition: Expression): boolean =>
    revealsNothing(catalog, condition) && priceOf(catalog, condition) < PRICE.cheap;
  const first = [...conjunctsOf(policy), ...conditions.filter(mayGoFirst)];
  const last = conditions.filter((condition) => !first.includes(condition));
  return [...inOrderOfCost(catalog, first), ...inOrderOfCost(catalog, last)];
}

/**
 * Whether a condition can neither fail on a row nor tell anyone of it: it only compares columns
 * with each other, or with values that do not depend on the row.
 */
export function revealsNothing(catalog: Catalog, node: Expression): boolean {
  const isSafe = (operand: Expression): boolean => revealsNothing(catalog, operand);
  switch (node.kind) {
    case 'column':
    case 'constant':
    case 'parameter':
      return true;
    case 'logic':
      return node.args.every(isSafe);
    case 'nullTest':
    case 'booleanTest':
      return isSafe(node.arg);
    case 'quantified':
      return isSafe(node.comparison);
    case 'distinct':
      return isSafe(node.equality);
  }
  if (node.kind === 'cast' && node.method === 'relabel') return isSafe(node.arg);
  if (node.kind === 'call' && isLeakproof(catalog, node)) return node.args.every(isSafe);
  return freeSources(node).size === 0 && !isVolatile(catalog, node);
}

function isLeakproof(catalog: Catalog, { operator, routine }: FunctionCall): boolean {
  if (operator && catalog.get('operator', operator).comparison) return true;
  return catalog.get('routine', routine).leakproof === true;
}

function isEquality(catalog: Catalog, condition: Expression): boolean {
  if (condition.kind !== 'call' || !condition.operator) return false;
  return catalog.get('operator', condition.operator).comparison === '=';
}

/** Whether an output is one that PostgreSQL computes before sorting, and that has a cast or a division. */
export function isCheapAndMayFail(catalog: Catalog, output: Expression): boolean {
  const mayFail = (node: Expression): boolean => {
    if (node.kind === 'cast') return node.method === 'text' && node.type !== TYPE.text;
    if (node.kind !== 'call' || !node.operator) return false;
    return ['/', '%'].includes(catalog.get('operator', node.operator).name);
  };
  return (
    findExpression(output, mayFail) !== undefined &&
    isCheap(catalog, output) &&
    !containsSetCall(output) &&
    !isVolatile(catalog, output)
  );
}

export function isCheap(catalog: Catalog, expression: Expression): boolean {
  return priceOf(catalog, expression) <= PRICE.cheap;
}

/** What one evaluation costs, as PostgreSQL counts it. */
function priceOf(catalog: Catalog, expression: Expression): number {
  let price = 0;
  walk(expression, (node) => {
    if (!isExpression(node)) return false;
    if (node.kind !== 'quantified') {
      price += ownPrice(catalog, node);
      return true;
    }
    const [value, list] = node.comparison.args;
    price += searchPrice(catalog, node) + priceOf(catalog, value) + priceOf(catalog, list);
    return false;
  });
  return price;
}

/** Without the price of its operands. */
function ownPrice(catalog: Catalog, node: Expression): number {
  switch (node.kind) {
    case 'call':
      return routinePrice(catalog.get('routine', node.routine));
    case 'cast':
      if (node.method === 'relabel' || node.method === 'elements') return 0;
      return node.method === 'text' ? PRICE.textCast : PRICE.builtin;
    case 'choice':
      return node.operator === 'coalesce' ? 0 : PRICE.builtin;
    case 'subquery':
      if (!readsOuterRow(node.query)) return 0;
      return node.query.from.length > 0 ? PRICE.subquery : PRICE.subqueryOfNoTable;
    default:
      return 0;
  }
}

function routinePrice({ cost, language, name }: Routine): number {
  if (cost !== undefined) return cost;
  if (language !== 'internal' || name.endsWith('_description')) return PRICE.routine;
  return name.endsWith('_is_visible') ? PRICE.visibility : PRICE.builtin;
}

/** A search of a list is taken to stop half-way. */
function searchPrice(catalog: Catalog, { comparison }: Quantified): number {
  const list = comparison.args[1];
  const each = ownPrice(catalog, comparison);
  if (list.kind === 'array') return (each * list.elements.length) / 2;
  if (list.kind !== 'constant') return (each * ASSUMED_ELEMENTS) / 2;
  const length = (list.value as ArrayValue | null)?.elements.length ?? 0;
  const operator = comparison.operator && catalog.get('operator', comparison.operator).comparison;
  const isHashed = length > LONGEST_SEARCHED_LIST && (operator === '=' || operator === '<>');
  return isHashed ? PRICE.hashedList : (each * length) / 2;
}
