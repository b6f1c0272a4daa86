import type { Cte, SetOperationSource } from '../tree/query.js';
import { outerRowsOf } from './dependence.js';
import type { CtePlan, Plan } from './plan.js';
import type { Planner } from './planner.js';
import { planQuery } from './query.js';
import type { Rewritten } from './rewrite/modification.js';
import { planWrite } from './writes.js';

/** The WITH queries must be planned before whatever reads them. */
export function planCtes(planner: Planner, ctes: readonly Cte[]): CtePlan[] {
  return ctes.map((cte) => {
    const plan = planCte(planner, cte);
    planner.ctes.set(cte.id, plan);
    return plan;
  });
}

export function underCtes(input: Plan, ctes: readonly CtePlan[]): Plan {
  if (ctes.length === 0) return input;
  const cost = ctes.reduce((sum, { plan }) => sum + plan.cost, input.cost);
  return { kind: 'with', input, ctes, rows: input.rows, startup: input.startup, cost };
}

function planCte(planner: Planner, { id, name, columns, statement, recursive }: Cte): CtePlan {
  // While it is being planned, its own rows are not yet fixed.
  planner.ctes.delete(id);
  const isKept = outerRowsOf(planner, statement).every((source) => source === id);
  const traits = { id, name, columns, isKept, writes: statement.kind !== 'select' };
  if (statement.kind !== 'select')
    return { ...traits, ...planWrite(planner, statement as Rewritten) };
  if (!recursive) {
    const { plan, output } = planQuery(planner, statement);
    return { ...traits, plan, output };
  }
  const union = statement.from[0] as SetOperationSource;
  const ctes = planCtes(planner, statement.ctes);
  const { plan, output } = planQuery(planner, union.left);
  const step = planQuery(planner, union.right);
  return { ...traits, plan, output, recursion: { step, all: union.all, ctes } };
}
