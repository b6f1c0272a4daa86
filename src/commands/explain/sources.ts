import { columnTypeOf } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Column } from '../../catalog/relations.js';
import type { Routine } from '../../catalog/routines.js';
import type { ExecutionContext } from '../../execute/context.js';
import {
  inputsOf,
  type CtePlan,
  type FunctionScan,
  type ModificationPlan,
  type Plan,
  type StatementPlan,
} from '../../plan/plan.js';
import { constantOf } from '../../tree/build.js';
import type { ColumnType, Expression } from '../../tree/expression.js';
import type { Source, SourceId } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';

/** A source that is read, by its name and its columns, or else the expressions behind its row. */
export type Origin =
  | { readonly alias: string; readonly columns: readonly Column[] }
  | { readonly computed: readonly Expression[] };

/** Stands for the first column of a group's row. */
export const SET_NUMBER = constantOf(TYPE.int4, 0);

/** What each source in a plan stands for. Those that are read get names that differ. */
export class PlanSources {
  readonly origins = new Map<SourceId, Origin>();
  readonly aliases = new Set<string>();
  private readonly ctes = new Map<SourceId, CtePlan>();

  constructor(
    private readonly cx: ExecutionContext,
    statement: StatementPlan,
  ) {
    // A subquery is numbered after those inside it, which may read its WITH queries.
    for (const { plan } of [statement, ...statement.subplans.toReversed()]) this.collect(plan);
  }

  aliasOf(source: SourceId): string {
    const origin = this.origins.get(source);
    return origin && 'alias' in origin ? origin.alias : 'unnamed_subquery';
  }

  cteName(cte: SourceId): string {
    return this.ctes.get(cte)?.name ?? '';
  }

  private collect(plan: Plan): void {
    const ctes = plan.kind === 'with' ? plan.ctes : [];
    for (const cte of ctes) this.ctes.set(cte.id, cte);
    if (plan.kind === 'write') this.collectTarget(plan);
    for (const input of inputsOf(plan)) this.collect(input);
    for (const cte of ctes) this.collectCte(cte);
    const found = this.originOf(plan);
    if (found) this.origins.set(found.id, found.origin);
  }

  private collectCte(cte: CtePlan): void {
    this.ctes.set(cte.id, cte);
    for (const inner of cte.recursion?.ctes ?? []) this.collectCte(inner);
    this.collect(cte.plan);
    if (cte.recursion) this.collect(cte.recursion.step.plan);
  }

  private collectTarget({ statement }: ModificationPlan): void {
    const { target, returning } = statement;
    const { name, columns } = this.cx.catalog.get('relation', target.relation);
    this.origins.set(target.id, { alias: this.freeAlias(target.alias ?? name), columns });
    const excluded =
      statement.kind === 'insert' ? statement.onConflict?.update?.excluded : undefined;
    if (excluded) this.origins.set(excluded, { alias: this.freeAlias('excluded'), columns });
    if (!returning) return;
    this.origins.set(returning.old, { alias: 'old', columns });
    this.origins.set(returning.new, { alias: 'new', columns });
  }

  private originOf(plan: Plan): { id: SourceId; origin: Origin } | undefined {
    const { catalog } = this.cx;
    const computing = (
      id: SourceId,
      computed: readonly Expression[],
    ): { id: SourceId; origin: Origin } => ({ id, origin: { computed } });
    const reading = (
      { id, alias, columnAliases }: Pick<Source, 'id' | 'alias' | 'columnAliases'>,
      name: string,
      columns: readonly ColumnType[],
    ): { id: SourceId; origin: Origin } | undefined => {
      // The target of a write has its name already.
      if (this.origins.has(id)) return undefined;
      const renamed = columns.map((each, i) => ({
        ...each,
        name: columnAliases?.[i] ?? each.name,
      }));
      return { id, origin: { alias: this.freeAlias(alias ?? name), columns: renamed } };
    };
    switch (plan.kind) {
      case 'tableScan': {
        const { name, columns } = catalog.get('relation', plan.scan.relation);
        return reading({ id: plan.scan.id, alias: plan.alias }, name, columns);
      }
      case 'transitionScan':
        return reading(
          plan.source,
          plan.source.which,
          catalog.get('relation', plan.source.relation).columns,
        );
      case 'cteScan':
        return reading(
          plan.source,
          this.cteName(plan.source.cte),
          this.ctes.get(plan.source.cte)?.columns ?? [],
        );
      case 'valuesScan': {
        const columns = plan.source.rows[0].map((cell, i) =>
          columnTypeOf(catalog, `column${i + 1}`, cell),
        );
        return reading(plan.source, '*VALUES*', columns);
      }
      case 'functionScan': {
        const { functions, ordinality } = plan.source;
        const counter = { name: 'ordinality', type: TYPE.int8, typmod: NO_TYPMOD };
        const columns = [
          ...functions.flatMap((each) => each.columns),
          ...(ordinality ? [counter] : []),
        ];
        return reading(plan.source, calledIn(catalog, plan)?.name ?? 'function', columns);
      }
      case 'project':
        return computing(plan.id, plan.expressions);
      case 'expand':
      case 'windowPlan':
        return computing(plan.id, plan.calls);
      case 'group':
        return computing(plan.id, [SET_NUMBER, ...plan.keys, ...plan.aggregates, ...plan.carried]);
      case 'sort':
        return computing(
          plan.id,
          plan.keys.map(({ expression }) => expression),
        );
      case 'append':
      case 'setPlan': {
        const first = this.origins.get(
          (plan.kind === 'append' ? plan.inputs[0] : plan.left).output,
        );
        return first && { id: plan.id, origin: first };
      }
      default:
        return undefined;
    }
  }

  freeAlias(wanted: string): string {
    let alias = wanted;
    for (let suffix = 1; this.aliases.has(alias); suffix++) alias = `${wanted}_${suffix}`;
    this.aliases.add(alias);
    return alias;
  }
}

/** The routine of a scan that calls just one. */
export function calledIn(catalog: Catalog, { source }: FunctionScan): Routine | undefined {
  const [{ expression }, second] = source.functions;
  return expression.kind === 'call' && !second
    ? catalog.get('routine', expression.routine)
    : undefined;
}
