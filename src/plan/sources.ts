import { FIRST_USER_OID } from '../catalog/objects.js';
import type { Expression } from '../tree/expression.js';
import type {
  CteSource,
  FunctionSource,
  RelationSource,
  SortKey,
  Source,
  SourceId,
  SubquerySource,
  TransitionSource,
  ValuesSource,
} from '../tree/query.js';
import { findExpression } from '../tree/walk.js';
import { planTable } from './access/table.js';
import { isVolatile, outerRowsOf } from './dependence.js';
import {
  ASSUMED_REPEATS,
  ASSUMED_ROWS,
  filtered,
  restricted,
  rowsReturnedBy,
  scanning,
  SINGLE,
  streaming,
  type Demand,
  type Path,
} from './estimates.js';
import { inOrderOfCost, revealsNothing, withPolicyFirst } from './evaluation-order.js';
import { splitHashKeys } from './joins/hash-keys.js';
import type { HashKey, Plan } from './plan.js';
import type { Planner } from './planner.js';
import { canPushInto, demandWithin, pushInto } from './push-down.js';
import { planQuery } from './query.js';
import { isOn } from './rules.js';
import { planSetOperation } from './set-operations.js';
import { withWindowLimit } from './window-limits.js';

const ASSUMED_WORKING_ROWS = 10;
/** A recursive query is taken to go this many steps. */
const ASSUMED_STEPS = 10;

/**
 * One FROM item, with conditions that mention nothing which comes after it. With a `demand`, the
 * plan is in that order if it can be.
 */
export function planSource(
  planner: Planner,
  source: Source,
  conditions: readonly Expression[],
  demand?: Demand,
): Path {
  planner.cx.tick();
  const unordered = (plan: Plan): Path => ({ plan, sortedBy: 0 });
  switch (source.kind) {
    case 'relation': {
      const planWith = (tests: readonly Expression[]): Path =>
        planRelation(planner, source, tests, demand?.order);
      if (demand) return planWith(conditions);
      return unordered(
        hashedIfCorrelated(planner, source, conditions, (tests) => planWith(tests).plan),
      );
    }
    case 'subquery':
      return planSubquerySource(planner, source, conditions, demand);
    case 'setOperation':
      return planSetOperation(planner, source, conditions, demand);
    default: {
      const scan = scanOf(planner, source);
      const planWith = (tests: readonly Expression[]): Plan => restricted(planner, scan, tests);
      return unordered(hashedIfCorrelated(planner, source, conditions, planWith));
    }
  }
}

function planRelation(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order: readonly SortKey[] | undefined,
): Path {
  const { catalog } = planner.cx;
  const tests = withPolicyFirst(catalog, source, conditions);
  planner.tables.set(source.id, catalog.get('relation', source.relation));
  const wanted = order?.length ? order : undefined;
  const { scan, rows, cost, sortedBy } = planTable(planner, source, tests, wanted);
  const plan: Plan = { kind: 'tableScan', scan, alias: source.alias, rows, startup: 0, cost };
  return { plan: filtered(plan, tests), sortedBy };
}

function scanOf(
  planner: Planner,
  source: FunctionSource | ValuesSource | CteSource | TransitionSource,
): Plan {
  switch (source.kind) {
    case 'function': {
      const { catalog } = planner.cx;
      const calls = source.functions.map(({ expression }) => expression);
      const rows = Math.max(...calls.map((call) => rowsReturnedBy(catalog, call)));
      const kept = calls.map((call) => isWorthKeeping(planner, call));
      return { kind: 'functionScan', source, kept, ...scanning(rows) };
    }
    case 'values':
      return { kind: 'valuesScan', source, ...scanning(source.rows.length) };
    case 'cte':
      return { kind: 'cteScan', source, ...scanning(rowsOfCte(planner, source)) };
    case 'transition':
      return { kind: 'transitionScan', source, ...scanning(ASSUMED_ROWS) };
  }
}

/** A scan may run many times, but a function that could have effects runs once for one set of arguments. */
function isWorthKeeping(planner: Planner, call: Expression): boolean {
  const isUsers = (node: Expression): boolean =>
    node.kind === 'call' && node.routine >= FIRST_USER_OID;
  const mayHaveEffects = findExpression(call, isUsers) || isVolatile(planner.cx.catalog, call);
  return Boolean(mayHaveEffects) && outerRowsOf(planner, call).length === 0;
}

function rowsOfCte({ ctes }: Planner, { cte, recursive }: CteSource): number {
  if (recursive) return ASSUMED_WORKING_ROWS;
  const planned = ctes.get(cte);
  if (!planned) return ASSUMED_ROWS;
  return planned.plan.rows + (planned.recursion?.step.plan.rows ?? 0) * ASSUMED_STEPS;
}

function planSubquerySource(
  planner: Planner,
  { id, query, barrier }: SubquerySource,
  conditions: readonly Expression[],
  demand: Demand | undefined,
): Path {
  const { catalog } = planner.cx;
  const inside = conditions.filter(
    (each) => canPushInto(catalog, query, id, each) && (!barrier || revealsNothing(catalog, each)),
  );
  const outside = conditions.filter((condition) => !inside.includes(condition));
  const pushed = withWindowLimit(planner, pushInto(planner, query, id, inside), id, outside);
  const { plan, sortedBy } = planQuery(
    planner,
    pushed,
    id,
    demand && demandWithin(catalog, query, id, demand),
  );
  const whole = (tests: readonly Expression[]): Plan => restricted(planner, plan, tests);
  if (demand) return { plan: whole(outside), sortedBy };
  return {
    plan: hashedIfCorrelated(
      planner,
      { kind: 'subquery', id, query: pushed, lateral: false },
      outside,
      whole,
    ),
    sortedBy,
  };
}

/**
 * A scan that runs again for each outer row, with no index to help, is hashed once for the
 * statement instead.
 */
function hashedIfCorrelated(
  planner: Planner,
  source: Source,
  conditions: readonly Expression[],
  planWith: (conditions: readonly Expression[]) => Plan,
): Plan {
  const { catalog } = planner.cx;
  const direct = planWith(conditions);
  const isCheap = source.kind === 'relation' && direct.cost < ASSUMED_ROWS;
  if (isCheap || conditions.length === 0 || !isOn('hashJoins')) return direct;
  const outerRows = (tree: unknown): SourceId[] =>
    outerRowsOf(planner, tree).filter((other) => other !== source.id);
  const outer = outerRows(conditions);
  if (outer.length === 0 || outerRows(source).length > 0) return direct;
  if (source.kind !== 'relation' && isVolatile(catalog, source)) return direct;
  // Any other condition may count on the keys to keep some rows from it.
  const early = conditions.filter(
    (condition) => outerRows(condition).length === 0 && revealsNothing(catalog, condition),
  );
  const late = inOrderOfCost(
    catalog,
    conditions.filter((condition) => !early.includes(condition)),
  );
  // Every row is hashed, so only the condition that goes first may have a key that can fail.
  const keyOf = (condition: Expression, position: number): HashKey[] =>
    splitHashKeys(catalog, [condition], outer, [source.id]).keys.filter(
      (key) => position === 0 || revealsNothing(catalog, key.right),
    );
  const found = late.map(keyOf);
  const keys = found.flat();
  if (keys.length === 0) return direct;
  const right = planWith(early);
  if (direct.cost * ASSUMED_REPEATS <= right.cost) return direct;
  return {
    kind: 'joinPlan',
    type: 'inner',
    method: 'store',
    left: SINGLE,
    right,
    keys,
    conditions: late.filter((_, i) => found[i].length === 0),
    isKept: true,
    ...streaming(direct),
  };
}
