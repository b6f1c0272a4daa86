/*
 * Plans FROM and WHERE. The block is first put in the form that leaves the most freedom, and then
 * `search.ts` chooses an order for its members.
 */

import type { Catalog } from '../../catalog/catalog.js';
import type { Expression } from '../../tree/expression.js';
import type { RelationSource } from '../../tree/query.js';
import { freeSources } from '../../tree/walk.js';
import type { Block } from '../blocks.js';
import { variesByEvaluation } from '../dependence.js';
import { COST, costOfShare, groupCount, type Demand, type Path } from '../estimates.js';
import type { Plan } from '../plan.js';
import type { Planner } from '../planner.js';
import { planSource } from '../sources.js';
import { simplerConditions, withImpliedConditions } from './conditions.js';
import { withDerivedEqualities } from './equalities.js';
import { withOuterJoinsReduced, withoutUnreadJoins } from './outer-joins.js';
import { JoinSearch } from './search.js';
import { withSemiJoins } from './semi-joins.js';

/**
 * `outputs` is any tree with all the expressions that will read the block's tuples. With a `demand`,
 * the plan may be one that is slower in all but gives those rows sooner.
 */
export function planBlock(
  planner: Planner,
  written: Block,
  outputs: unknown,
  demand?: Demand,
): Path {
  const block = normalized(planner, written, outputs);
  const source = loneTableOf(planner.cx.catalog, block);
  if (!source) {
    const search = new JoinSearch(planner, block, outputs);
    const whole = search.best();
    if (!demand) return { plan: whole, sortedBy: 0 };
    const share = shareWanted(planner, demand, whole.rows);
    return sooner(planner, whole, search.bestForFirst(demand.order, share), demand, share);
  }
  const whole = planSource(planner, source, block.conditions);
  if (!demand || demand.order.length === 0) return whole;
  const share = shareWanted(planner, demand, whole.plan.rows);
  const ordered = planSource(planner, source, block.conditions, demand);
  return sooner(planner, whole.plan, ordered.sortedBy > 0 ? ordered : undefined, demand, share);
}

function normalized(planner: Planner, written: Block, outputs: unknown): Block {
  const { catalog } = planner.cx;
  const { members } = written;
  const conditions = written.conditions.flatMap((condition) =>
    simplerConditions(planner, condition),
  );
  const block = withSemiJoins(catalog, { members, conditions });
  if (block.members.length === 1 && block.members[0].role === 'source') return block;
  const reduced = withOuterJoinsReduced(catalog, withoutUnreadJoins(planner, block, outputs));
  // The conditions of an outer join that has become an inner one are now the block's own.
  const joined = withSemiJoins(catalog, reduced);
  return withDerivedEqualities(catalog, withImpliedConditions(planner, joined));
}

/** Most blocks are one table with conditions on it, which leaves nothing to search for. */
function loneTableOf(catalog: Catalog, { members, conditions }: Block): RelationSource | undefined {
  const [member] = members;
  if (members.length !== 1 || member.role !== 'source') return undefined;
  const { source } = member;
  if (source.kind !== 'relation') return undefined;
  const isPerRow = (condition: Expression): boolean =>
    freeSources(condition).has(source.id) || variesByEvaluation(catalog, condition);
  return conditions.every(isPerRow) ? source : undefined;
}

function shareWanted(planner: Planner, { rows, groupedBy }: Demand, total: number): number {
  return Math.min(1, rows / (groupedBy ? groupCount(planner, groupedBy, total) : total));
}

/** Of a plan that must be read whole and sorted, and one that may be stopped, the cheaper. */
function sooner(
  planner: Planner,
  whole: Plan,
  early: Path | undefined,
  { order }: Demand,
  share: number,
): Path {
  const unsorted = { plan: whole, sortedBy: 0 };
  if (!early) return unsorted;
  if (order.length === 0)
    return costOfShare(early.plan, share) < costOfShare(whole, share) ? early : unsorted;
  // Sorting by the remaining keys takes a whole run of the leading ones.
  const leading = order.slice(0, early.sortedBy).map(({ expression }) => expression);
  const run = early.sortedBy < order.length ? 1 / groupCount(planner, leading, whole.rows) : 0;
  const sorting = whole.rows * (share < 1 ? COST.boundedSort : COST.sort);
  const read = Math.min(1, share + run);
  const finishing = run > 0 ? sorting * read : 0;
  return costOfShare(early.plan, read) + finishing < whole.cost + sorting ? early : unsorted;
}
