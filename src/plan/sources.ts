import { containsSetCall } from '../analyze/properties.js';
import { Catalog } from '../catalog/catalog.js';
import { orderedLeaves } from '../catalog/partition-order.js';
import { columnMap } from '../catalog/partitions.js';
import type { Table } from '../catalog/relations.js';
import { allOf, columnOf, conjunctsOf, constantOf } from '../tree/build.js';
import type { Expression } from '../tree/expression.js';
import {
  newSourceId,
  type Query,
  type RelationSource,
  type SetOperationSource,
  type SortKey,
  type Source,
  type SourceId,
} from '../tree/query.js';
import { findExpression, freeSources, sameTree, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { planScan, selectivityOf } from './access.js';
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

const ASSUMED_ROWS = 1000;
const ASSUMED_WORKING_ROWS = 10;
const ASSUMED_REPEATS = 10;

/**
 * Cheap conditions go first, which also keeps a function with side effects from seeing rows that
 * others reject.
 */
export function inOrderOfCost(
  catalog: Catalog,
  conditions: readonly Expression[],
): readonly Expression[] {
  if (conditions.length < 2) return conditions;
  const costs = new Map(conditions.map((condition) => [condition, costOf(catalog, condition)]));
  return conditions.toSorted((a, b) => costs.get(a)! - costs.get(b)!);
}

/**
 * As in PostgreSQL, the tests of an object's visibility come between other built-ins and users'
 * routines.
 */
const COST = { builtin: 1, visibility: 10, other: 100 } as const;

function costOf(catalog: Catalog, condition: Expression): number {
  let cost: number = COST.builtin;
  walk(condition, (node) => {
    const routine = node.kind === 'call' ? catalog.get('routine', node.routine) : undefined;
    if (node.kind === 'subquery' || (routine && routine.language !== 'internal')) cost = COST.other;
    else if (routine?.name.endsWith('_is_visible')) cost = Math.max(cost, COST.visibility);
    return cost < COST.other;
  });
  return cost;
}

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
    rows: Math.max(1, rows * selectivityOf(catalog, rest)),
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

export function planRelation(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): Estimate & { ordered?: boolean } {
  const { catalog } = planner.cx;
  const { id, policy, only } = source;
  const relation = catalog.get('relation', source.relation);
  const tests = [...conjunctsOf(policy), ...inOrderOfCost(catalog, conditions)];
  if (relation.variant !== 'table' || !relation.partitionKey) {
    const scan = planScan(planner, id, relation, tests, order);
    return { ...scan, plan: filtered(scan.plan, tests) };
  }
  const leaves = (only ? [] : orderedLeaves(catalog, relation)).map((leaf) =>
    planPartition(planner, id, relation, leaf, tests),
  );
  const locations = planner.located.has(id) ? leaves.map(({ scanned }) => scanned) : undefined;
  const total = (measure: 'rows' | 'cost'): number =>
    leaves.reduce((sum, leaf) => sum + leaf[measure], 1);
  return {
    plan: filtered({ kind: 'append', id, inputs: leaves, locations }, tests),
    rows: total('rows'),
    cost: total('cost'),
  };
}

/**
 * A partition's rows in its parent's layout. The conditions only choose an index; the parent
 * applies them.
 */
function planPartition(
  planner: Planner,
  id: SourceId,
  parent: Table,
  leaf: Table,
  conditions: readonly Expression[],
): QueryPlan & Estimate & { scanned: SourceId } {
  const scanned = newSourceId();
  if (planner.located.has(id)) planner.located.add(scanned);
  const expressions = columnMap(leaf, parent).map((index) =>
    index < 0 ? constantOf(TYPE.int4, null) : columnOf(scanned, index, leaf.columns[index]),
  );
  const usable = conditions.filter(
    (condition) =>
      !findExpression(
        condition,
        (node) => node.kind === 'subquery' || (node.kind === 'column' && node.index < 0),
      ),
  );
  const scan = planScan(planner, scanned, leaf, substituteColumns(usable, id, expressions));
  const output = newSourceId();
  return {
    ...scan,
    plan: { kind: 'project', id: output, input: scan.plan, expressions },
    output,
    scanned,
  };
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
