import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { allOf, columnOf, constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import type { Query, SetOperationSource, Source, SourceId } from '../tree/query.js';
import { findExpression, freeSources, sameTree } from '../tree/walk.js';
import { selectivityOf } from './access/selectivity.js';
import { inOrderOfCost } from './evaluation-order.js';
import { splitHashKeys } from './joins.js';
import { filtered, SINGLE, type Plan, type QueryPlan } from './plan.js';
import {
  columnsRead,
  isVolatile,
  substituteColumns,
  type Estimate,
  type Planner,
} from './planner.js';
import { planQuery } from './query.js';
import { planRelation } from './relations.js';

const ASSUMED_ROWS = 1000;
const ASSUMED_WORKING_ROWS = 10;
const ASSUMED_REPEATS = 10;

/**
 * One FROM item with conditions that mention nothing which comes after it. `read` are its columns
 * that are needed.
 */
export function planSource(
  planner: Planner,
  source: Source,
  conditions: readonly Expression[],
  read?: ReadonlySet<number | 'all'>,
): Estimate {
  const { catalog } = planner.cx;
  const estimate = (plan: Plan, rows: number, rest = conditions): Estimate => ({
    plan: filtered(plan, inOrderOfCost(catalog, rest)),
    rows: Math.max(1, rows * selectivityOf(planner, rest)),
    cost: rows,
  });
  switch (source.kind) {
    case 'relation':
      return hashedIfCorrelated(catalog, source.id, conditions, (tests) =>
        planRelation(planner, source, tests),
      );
    case 'function':
      return estimate(
        { kind: 'functionScan', source },
        source.functions.some(({ expression }) => containsSetCall(expression)) ? ASSUMED_ROWS : 1,
      );
    case 'values':
      return estimate({ kind: 'valuesScan', source }, source.rows.length);
    case 'cte':
      if (source.recursive) return estimate({ kind: 'cteScan', source }, ASSUMED_WORKING_ROWS);
      return hashedIfCorrelated(catalog, source.id, conditions, (tests) =>
        estimate({ kind: 'cteScan', source }, ASSUMED_ROWS, tests),
      );
    case 'transition':
      return estimate({ kind: 'transitionScan', source }, ASSUMED_ROWS);
    case 'subquery': {
      const inside = source.barrier
        ? []
        : conditions.filter((condition) =>
            canPushInto(catalog, source.query, source.id, condition),
          );
      const pushed = pushInto(source.query, source.id, inside);
      const { plan, rows } = planQuery(
        planner,
        read ? withoutUnread(catalog, pushed, read) : pushed,
        source.id,
      );
      return estimate(
        plan,
        rows,
        conditions.filter((condition) => !inside.includes(condition)),
      );
    }
    case 'setOperation': {
      const sides = [source.left, source.right];
      const inside = conditions.filter(
        (condition) =>
          source.operator === 'union' &&
          sides.every((side) => canPushInto(catalog, side, source.id, condition)),
      );
      const [left, right] = sides.map((side) =>
        planQuery(planner, pushInto(side, source.id, inside)),
      );
      return estimate(
        combine(source, left, right),
        left.rows + right.rows,
        conditions.filter((condition) => !inside.includes(condition)),
      );
    }
  }
}

function combine(
  { id, operator, all, columns }: SetOperationSource,
  left: QueryPlan,
  right: QueryPlan,
): Plan {
  if (operator !== 'union') return { kind: 'setPlan', id, operator, all, left, right, columns };
  const input: Plan = { kind: 'append', id, inputs: [left, right] };
  return all
    ? input
    : { kind: 'unique', input, keys: columns.map((column, index) => columnOf(id, index, column)) };
}

function canPushInto(catalog: Catalog, query: Query, id: SourceId, condition: Expression): boolean {
  const read = columnsRead(condition).get(id);
  if (
    !read ||
    read.has('all') ||
    query.limit ||
    query.offset ||
    query.grouping?.sets ||
    Array.isArray(query.distinct)
  )
    return false;
  const values = query.targets.filter((_, i) => read.has(i)).map(({ expression }) => expression);
  const isUnsafe = (node: Expression): boolean =>
    node.kind === 'subquery' || node.kind === 'window' || node.kind === 'aggregate';
  const keepsPartitions = query.windows.every(({ partitionBy }) =>
    values.every((value) => partitionBy.some((key) => sameTree(key, value))),
  );
  return (
    keepsPartitions &&
    !findExpression([condition, values], isUnsafe) &&
    !containsSetCall(query.targets) &&
    !isVolatile(catalog, [condition, query.targets]) &&
    query.grouping?.keys.length !== 0
  );
}

function pushInto(query: Query, id: SourceId, conditions: readonly Expression[]): Query {
  if (conditions.length === 0) return query;
  return {
    ...query,
    where: allOf([
      query.where,
      ...substituteColumns(
        conditions,
        id,
        query.targets.map(({ expression }) => expression),
      ),
    ]),
  };
}

/** What nobody reads is not computed, so it cannot fail either. */
function withoutUnread(catalog: Catalog, query: Query, read: ReadonlySet<number | 'all'>): Query {
  if (read.has('all') || query.distinct) return query;
  const isNeeded = (expression: Expression, i: number): boolean =>
    read.has(i) ||
    expression.kind === 'column' ||
    containsSetCall(expression) ||
    isVolatile(catalog, expression);
  return {
    ...query,
    targets: query.targets.map((target, i) =>
      isNeeded(target.expression, i)
        ? target
        : { ...target, expression: constantOf(target.expression.type, null) },
    ),
  };
}

/**
 * A scan that runs again for each outer row, with no index to help, is hashed once for the
 * statement instead.
 */
function hashedIfCorrelated(
  catalog: Catalog,
  id: SourceId,
  conditions: readonly Expression[],
  planWith: (conditions: readonly Expression[]) => Estimate,
): Estimate {
  const direct = planWith(conditions);
  if (direct.cost < ASSUMED_ROWS) return direct;
  const outerSources = (tree: unknown): SourceId[] =>
    [...freeSources(tree)].filter((source) => source !== id);
  const varying = conditions.filter(
    (condition) => outerSources(condition).length > 0 || isVolatile(catalog, condition),
  );
  if (varying.length === 0) return direct;
  const { keys, rest } = splitHashKeys(catalog, varying, outerSources(varying), [id]);
  if (keys.length === 0) return direct;
  const right = planWith(conditions.filter((condition) => !varying.includes(condition)));
  if (direct.cost * ASSUMED_REPEATS <= right.cost) return direct;
  return {
    ...direct,
    plan: {
      kind: 'joinPlan',
      type: 'inner',
      method: 'store',
      left: SINGLE,
      right: right.plan,
      keys,
      conditions: inOrderOfCost(catalog, rest),
    },
  };
}
