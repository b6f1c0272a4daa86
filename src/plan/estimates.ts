/*
 * The planner's model of work. Everything is in memory, so there are no pages to count: the unit is
 * one row scanned in sequence, and the rest are rough multiples of that.
 */

import type { Catalog } from '../catalog/catalog.js';
import { FIRST_USER_OID } from '../catalog/objects.js';
import type { Expression } from '../tree/expression.js';
import type { SortKey } from '../tree/query.js';
import { distinctValuesOf, selectivityOf } from './access/selectivity.js';
import { inOrderOfCost } from './evaluation-order.js';
import type { Estimate, Plan } from './plan.js';
import type { Planner } from './planner.js';

export const COST = { store: 2, probe: 1.5, group: 3, sort: 6, boundedSort: 1.5 } as const;

/** For a set whose size is not known. */
export const ASSUMED_ROWS = 1000;
/** How often a subquery that reads an outer row is taken to run. */
export const ASSUMED_REPEATS = 10;
const ASSUMED_GROUP_SIZE = 10;
/** For a built-in that takes an array, a document or a text apart. */
const ASSUMED_ELEMENTS = 100;

export const SINGLE: Plan = { kind: 'single', rows: 1, startup: 0, cost: 0 };

/** A plan, and how many leading keys of the order that was asked for its tuples come in. */
export interface Path {
  readonly plan: Plan;
  readonly sortedBy: number;
}

/** What the consumer of a plan wants, if that is only its first few rows. */
export interface Demand {
  readonly rows: number;
  /** The order in which they are first. Empty if any rows will do. */
  readonly order: readonly SortKey[];
  /** If present, `rows` counts groups with these keys. */
  readonly groupedBy?: readonly Expression[];
}

export function scanning(rows: number): Estimate {
  return { rows: Math.max(1, rows), startup: 0, cost: rows };
}

/** For a stage that passes tuples on as they come. */
export function streaming(input: Estimate, rows = input.rows): Estimate {
  return { rows: Math.max(1, rows), startup: input.startup, cost: input.cost };
}

/** For a stage that takes in all its input before it gives any output. */
export function blocking(input: Estimate, costPerRow: number, rows = input.rows): Estimate {
  const cost = input.cost + input.rows * costPerRow;
  return { rows: Math.max(1, rows), startup: cost, cost };
}

/** The work for the first `share` of a plan's tuples. */
export function costOfShare({ startup, cost }: Estimate, share: number): number {
  return startup + (cost - startup) * share;
}

/** `conditions` must be in the order of testing. */
export function filtered(input: Plan, conditions: readonly Expression[], rows = input.rows): Plan {
  if (conditions.length === 0) return input;
  const { startup, cost } = input;
  return { kind: 'filter', input, conditions, rows: Math.max(1, rows), startup, cost };
}

/** Tests conditions in their proper order, and estimates what they leave. */
export function restricted(planner: Planner, input: Plan, conditions: readonly Expression[]): Plan {
  if (conditions.length === 0) return input;
  const ordered = inOrderOfCost(planner.cx.catalog, conditions);
  return filtered(input, ordered, input.rows * selectivityOf(planner, conditions));
}

/** Small tables are not worth asking about. */
export function knownDistinct(planner: Planner, key: Expression): number | undefined {
  return planner.hasLargeTables() ? distinctValuesOf(planner, key) : undefined;
}

/** How many different keys to expect among some rows. */
export function groupCount(planner: Planner, keys: readonly Expression[], rows: number): number {
  if (keys.length === 0) return 1;
  let count = 1;
  for (const key of keys)
    count *= knownDistinct(planner, key) ?? Math.max(1, rows / ASSUMED_GROUP_SIZE);
  return Math.max(1, Math.min(count, rows));
}

export function rowsReturnedBy(catalog: Catalog, call: Expression): number {
  if (call.kind !== 'call' || !call.returnsSet) return 1;
  const { rows, oid, name } = catalog.get('routine', call.routine);
  const isSeries = oid >= FIRST_USER_OID || name === 'generate_series';
  return rows ?? (isSeries ? ASSUMED_ROWS : ASSUMED_ELEMENTS);
}
