/*
 * Planning turns a typed tree into one whole `StatementPlan` (`plan.ts`), which `execute` compiles
 * and EXPLAIN prints. It reads the catalog, the sizes of tables and samples of their rows, and
 * writes nothing. `evaluation-order.ts` says when and how often each expression then runs, and
 * `rules.ts` lists the optimisations.
 *
 * 1. `rewrite/` opens views, fills in defaults, adds row-level security and checks privileges.
 * 2. `simplify/` merges simple subqueries into their queries, drops unread columns, inlines SQL
 *    functions and computes constants.
 * 3. `query.ts` stacks up a query's stages, and `writes.ts` those of a write. FROM and WHERE become a
 *    block (`blocks.ts`), whose members `joins/` puts in order. `sources.ts` plans each member, and
 *    `access/` chooses how to read a table. Each choice goes by estimated cost (`estimates.ts`).
 * 4. `subplans.ts` plans the subqueries that are left in the chosen plan's expressions.
 */

import type { Expression } from '../tree/expression.js';
import type { Statement } from '../tree/query.js';
import { walk } from '../tree/walk.js';
import type { Demand } from './estimates.js';
import type { StatementPlan } from './plan.js';
import type { Planner } from './planner.js';
import { planQuery } from './query.js';
import type { Rewritten } from './rewrite/modification.js';
import { withEarlyValues } from './simplify/early-values.js';
import { planSubqueries } from './subplans.js';
import { planWrite } from './writes.js';

/** The statement must be rewritten and simplified. `demand` is for a caller that may stop early. */
export function planStatement(
  planner: Planner,
  written: Statement,
  demand?: Demand,
): StatementPlan {
  const { mayHaveSubquery, mayHaveEarlyValues } = survey(written);
  const { statement, earlyValues } = mayHaveEarlyValues
    ? withEarlyValues(planner.cx.catalog, written)
    : { statement: written, earlyValues: [] };
  const { plan, output } =
    statement.kind === 'select'
      ? planQuery(planner, statement, undefined, demand)
      : planWrite(planner, statement as Rewritten);
  if (!mayHaveSubquery) return { plan, output, subplans: [], earlyValues };
  const { tree, subplans } = planSubqueries(planner, plan);
  return { plan: tree, output, subplans, earlyValues };
}

/** Finds which passes a statement can skip, as most can. */
function survey(statement: Statement): { mayHaveSubquery: boolean; mayHaveEarlyValues: boolean } {
  let mayHaveSubquery = false;
  let readsRows = false;
  let hasRowFreeWork = false;
  walk(statement, (node) => {
    if (node.kind === 'subquery') mayHaveSubquery ||= 'mode' in node;
    // `min` and `max` may become subqueries.
    else if (node.kind === 'aggregate') mayHaveSubquery = true;
    else if (node.kind === 'call') hasRowFreeWork ||= node.args.every(isRowFree);
    else if (node.kind === 'cast') hasRowFreeWork ||= isRowFree(node.arg);
    else if (node.kind === 'array') hasRowFreeWork = true;
    else if ('from' in node) readsRows ||= node.kind !== 'select' || node.from.length > 0;
    else if (node.kind === 'merge') readsRows = true;
  });
  return { mayHaveSubquery, mayHaveEarlyValues: readsRows && hasRowFreeWork };
}

/** It looks no deeper than the node itself, so it may say yes wrongly. */
function isRowFree(node: Expression): boolean {
  return node.kind === 'cast' ? isRowFree(node.arg) : node.kind !== 'column';
}
