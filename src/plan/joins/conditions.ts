/*
 * Conditions that are written so as to hide what an index or a hash table could use.
 */

import type { Catalog } from '../../catalog/catalog.js';
import { NEGATORS } from '../../catalog/routines.js';
import { allOf, anyOf, conjunctsOf, not } from '../../tree/build.js';
import type { Expression, FunctionCall, Logic } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { freeSources, sameTree } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import type { Value } from '../../types/value.js';
import { comparisonsIn } from '../access/comparisons.js';
import { sourcesIn, type Block } from '../blocks.js';
import { isVolatile } from '../dependence.js';
import { revealsNothing } from '../evaluation-order.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';

/** The conditions that together say the same, in plainer form. */
export function simplerConditions(planner: Planner, condition: Expression): Expression[] {
  if (condition.kind === 'constant') return condition.value === true ? [] : [condition];
  const again = (part: Expression): Expression[] => simplerConditions(planner, part);
  const tested = testedBy(planner.cx.catalog, condition);
  if (tested) return again(tested);
  if (condition.kind !== 'logic') return [condition];
  if (condition.operator === 'and') return condition.args.flatMap(again);
  if (condition.operator === 'or') return withCommonPartsOut(planner, condition);
  const [arg] = condition.args;
  if (arg.kind === 'nullTest' && !arg.rowwise) return [{ ...arg, negated: !arg.negated }];
  if (arg.kind === 'call') return [negated(planner.cx.catalog, arg) ?? condition];
  if (arg.kind !== 'logic' || arg.operator === 'and') return [condition];
  return arg.operator === 'not' ? again(arg.args[0]) : arg.args.map(not).flatMap(again);
}

/** The condition inside `(...) = true` or `(...) IS TRUE`, or the negation of one that must be false. */
function testedBy(catalog: Catalog, condition: Expression): Expression | undefined {
  const asCondition = (arg: Expression, expected: Value): Expression | undefined => {
    if (arg.kind === 'column' || expected === null) return undefined;
    return expected ? arg : not(arg);
  };
  if (condition.kind === 'booleanTest' && !condition.negated)
    return asCondition(condition.arg, condition.expected);
  if (condition.kind !== 'call' || condition.args[0]?.type !== TYPE.bool) return undefined;
  const found = comparisonsIn(catalog, condition).find(({ right }) => right.kind === 'constant');
  if (found?.operator !== '=' || found.right.kind !== 'constant') return undefined;
  return asCondition(found.left, found.right.value);
}

function negated(catalog: Catalog, call: FunctionCall): FunctionCall | undefined {
  if (!call.operator) return undefined;
  const { comparison, schema, left, right } = catalog.get('operator', call.operator);
  if (!comparison) return undefined;
  const opposite = catalog
    .named('operator', NEGATORS[comparison])
    .find((each) => each.schema === schema && each.left === left && each.right === right);
  return opposite?.comparison && { ...call, operator: opposite.oid, routine: opposite.routine };
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`. */
function withCommonPartsOut(planner: Planner, or: Logic): Expression[] {
  const arms = or.args.map(conjunctsOf);
  if (arms.every((arm) => arm.length === 1)) return [or];
  if (!isOn('commonConditions') || !planner.hasLargeTables()) return [or];
  const isAmong = (parts: readonly Expression[], part: Expression): boolean =>
    parts.some((other) => sameTree(part, other));
  const common = arms[0].filter(
    (part) => arms.every((arm) => isAmong(arm, part)) && !isVolatile(planner.cx.catalog, part),
  );
  if (common.length === 0) return [or];
  const rests = arms.map((arm) => allOf(arm.filter((part) => !isAmong(common, part))));
  return rests.every((rest) => rest !== undefined) ? [...common, anyOf(rests)] : common;
}

/**
 * `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` must wait for the join, but implies
 * `a.x = 1 OR a.x = 3`, which need not.
 */
export function withImpliedConditions(planner: Planner, block: Block): Block {
  const ors = block.conditions.filter(
    (each): each is Logic => each.kind === 'logic' && each.operator === 'or',
  );
  if (ors.length === 0 || !isOn('commonConditions') || !planner.hasLargeTables()) return block;
  const own = block.members.flatMap(sourcesIn);
  const ownSourcesOf = (tree: Expression): SourceId[] =>
    [...freeSources(tree)].filter((source) => own.includes(source));
  const isAbout = (source: SourceId, part: Expression): boolean =>
    ownSourcesOf(part).join() === String(source) && revealsNothing(planner.cx.catalog, part);
  const implied = ors.flatMap((or) => {
    const sources = ownSourcesOf(or);
    if (sources.length < 2) return [];
    return sources.flatMap((source) => {
      const arms = or.args.map((arm) =>
        allOf(conjunctsOf(arm).filter((part) => isAbout(source, part))),
      );
      return arms.every((arm) => arm !== undefined) ? [anyOf(arms)] : [];
    });
  });
  return { ...block, conditions: [...block.conditions, ...implied] };
}
