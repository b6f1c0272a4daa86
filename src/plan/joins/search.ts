/*
 * The order of joining. The search is greedy: from each likely start, it keeps adding the member
 * that is cheapest to join next. `methods.ts` says how each would be joined, and at what cost.
 */

import type { Expression } from '../../tree/expression.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import { sourcesIn, type Block, type Member, type SourceMember } from '../blocks.js';
import { variesByEvaluation } from '../dependence.js';
import { costOfShare, filtered, scanning, SINGLE, type Path } from '../estimates.js';
import { inOrderOfCost } from '../evaluation-order.js';
import type { Plan } from '../plan.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { planSource } from '../sources.js';
import { equalSetsOf, equated, has, type EqualSet } from './equalities.js';
import { Joiner, type Joined } from './methods.js';
import { nestedLoop } from './nested-loops.js';

/** With more members than this, only the likeliest are tried as the start. */
const MOST_STARTS = 6;
/** At each step, so that the work grows no faster than the square of the number of members. */
const MOST_CANDIDATES = 12;
/**
 * A later choice must be this much cheaper, so that small queries give rows in the order they were
 * written.
 */
const REORDER_MARGIN = 0.8;

interface Condition {
  readonly expression: Expression;
  /** The block's own sources that it mentions. */
  readonly needs: readonly SourceId[];
}

/** Some of the members, joined. */
interface Step extends Joined {
  /** What is still to be joined, and to be tested. */
  readonly members: readonly Member[];
  readonly pending: readonly Condition[];
}

export class JoinSearch {
  private readonly joiner: Joiner;
  private readonly empty: Step;
  /** Volatile conditions that read no row. They are tested for each joined tuple. */
  private readonly perTuple: readonly Expression[];
  private readonly isEmpty: boolean;
  /** Only those that imply a condition which was not written. */
  private readonly equalSets: readonly EqualSet[];

  constructor(
    private readonly planner: Planner,
    { members, conditions }: Block,
    outputs: unknown,
  ) {
    const { catalog } = planner.cx;
    // A join's conditions are estimated from the tables on both sides, whichever is planned first.
    for (const member of members)
      if (member.role === 'source' && member.source.kind === 'relation')
        planner.tables.set(member.source.id, catalog.get('relation', member.source.relation));
    this.joiner = new Joiner(planner, { members, conditions }, outputs);
    const all = conditions.map((expression) => this.conditionOf(expression));
    const rowFree = all.filter(({ needs }) => needs.length === 0).map((each) => each.expression);
    this.perTuple = rowFree.filter((expression) => variesByEvaluation(catalog, expression));
    const gate = rowFree.filter((expression) => !this.perTuple.includes(expression));
    this.isEmpty = gate.some(({ kind }) => kind === 'constant');
    this.empty = {
      plan: filtered(SINGLE, inOrderOfCost(catalog, gate)),
      placed: new Set(),
      last: [],
      members,
      pending: all.filter(({ needs }) => needs.length > 0),
    };
    const mayImply = members.length > 2 && isOn('derivedEqualities') && planner.hasLargeTables();
    const sets = mayImply ? equalSetsOf(catalog, { members, conditions }) : [];
    this.equalSets = sets.filter(({ operands }) => operands.length > 2);
  }

  /** The plan that gives all the tuples soonest. */
  best(): Plan {
    return this.finish(this.cheapest(this.starts(), 1) ?? this.empty);
  }

  /** The plan that gives the first `share` of the tuples in some order soonest, if there is one. */
  bestForFirst(order: readonly SortKey[], share: number): Path | undefined {
    if (!this.planner.hasLargeTables()) return undefined;
    const paths = this.ready(this.empty).flatMap((member) => {
      const path = member.role === 'source' && this.startingEarly(member, order, share);
      return path ? [path] : [];
    });
    const anyOrder = order.length === 0 && this.cheapest(this.starts(), share);
    if (anyOrder) paths.unshift({ plan: this.finish(anyOrder), sortedBy: 0 });
    const cost = ({ plan }: Path): number => costOfShare(plan, share);
    return paths.sort((a, b) => b.sortedBy - a.sortedBy || cost(a) - cost(b)).at(0);
  }

  /** Starts from a member that is itself planned for its first rows. */
  private startingEarly(
    member: SourceMember,
    order: readonly SortKey[],
    share: number,
  ): Path | undefined {
    const keys = this.keysOn(member.source.id, order);
    const holdsQuery = ['subquery', 'setOperation'].includes(member.source.kind);
    if (order.length > 0 ? keys.length === 0 : !holdsQuery) return undefined;
    if (holdsQuery && !this.planner.mayPlanAgain()) return undefined;
    const unordered = this.join(this.empty, member, share);
    const demand = { rows: unordered.plan.rows * share, order: keys };
    const conditions = this.dueWith(this.empty, member).map(({ expression }) => expression);
    const { plan, sortedBy } = planSource(this.planner, member.source, conditions, demand);
    if (order.length > 0 && sortedBy === 0) return undefined;
    const start = { ...unordered, plan: nestedLoop('inner', this.empty.plan, plan, plan.rows) };
    return { plan: this.finish(this.complete(start, share)), sortedBy };
  }

  /** The leading keys that one source can give, itself or through what its columns are equal to. */
  private keysOn(source: SourceId, order: readonly SortKey[]): SortKey[] {
    const { members, pending } = this.empty;
    const conditions = pending.map(({ expression }) => expression);
    const sets = equalSetsOf(this.planner.cx.catalog, { members, conditions });
    const keys: SortKey[] = [];
    for (const key of order) {
      const equals = sets.find((set) => has(set, key.expression))?.operands ?? [key.expression];
      const expression = equals.find(
        (each) => this.joiner.ownSourcesOf(each).join() === `${source}`,
      );
      if (!expression) break;
      keys.push({ ...key, expression });
    }
    return keys;
  }

  private finish({ plan }: Step): Plan {
    const tested = filtered(plan, inOrderOfCost(this.planner.cx.catalog, this.perTuple));
    return this.isEmpty ? { ...tested, ...scanning(0) } : tested;
  }

  private conditionOf(expression: Expression): Condition {
    return { expression, needs: this.joiner.ownSourcesOf(expression) };
  }

  private starts(): Step[] {
    const { empty, planner } = this;
    const [first, ...others] = this.ready(empty);
    if (!first) return [];
    const written = this.join(empty, first, 1);
    if (!isOn('joinOrder')) return [written];
    const isMany = empty.members.length > MOST_STARTS;
    const likely = others.filter(
      (member) =>
        member.role === 'source' &&
        (!isMany || planner.hasLargeTables() || this.dueWith(empty, member).length > 0),
    );
    const steps = [
      ...likely.map((member) => this.join(empty, member, 1)),
      ...empty.members.flatMap((member) => this.fromInside(member) ?? []),
    ];
    if (steps.length > MOST_STARTS) steps.sort((a, b) => weight(a.plan, 1) - weight(b.plan, 1));
    return [written, ...steps.slice(0, MOST_STARTS)];
  }

  /** An EXISTS or IN can come first, as the distinct values that the other members must match. */
  private fromInside(member: Member): Step | undefined {
    const inside = member.role === 'semi' && this.joiner.distinctInside(member);
    if (!inside) return undefined;
    const { plan, members, pending } = this.empty;
    const sources = sourcesIn(member);
    return {
      plan: nestedLoop('inner', plan, inside.plan, inside.plan.rows),
      placed: new Set(sources),
      last: sources,
      members: members.filter((other) => other !== member),
      pending: [...pending, ...inside.links.map((link) => this.conditionOf(link))],
    };
  }

  private cheapest(starts: readonly Step[], share: number): Step | undefined {
    let best: Step | undefined;
    for (const start of starts) {
      const toBeat = best ? costOfShare(best.plan, share) * REORDER_MARGIN : Infinity;
      const step = this.complete(start, share, toBeat);
      if (!best || costOfShare(step.plan, share) < toBeat) best = step;
    }
    return best;
  }

  /** Joins the remaining members, but gives up once the cost has passed `toBeat`. */
  private complete(start: Step, share: number, toBeat = Infinity): Step {
    let step = start;
    while (step.members.length > 0 && costOfShare(step.plan, share) <= toBeat) {
      const options = this.candidates(step).map((member) => this.join(step, member, share));
      step = options.reduce((best, next) =>
        weight(next.plan, share) < weight(best.plan, share) * REORDER_MARGIN ? next : best,
      );
    }
    return step;
  }

  private ready({ members, placed }: Step): Member[] {
    return members.filter((member) =>
      this.joiner.ownSourcesOf(member).every((source) => placed.has(source)),
    );
  }

  /** A member that nothing links to the rest would multiply the tuples, so it waits. */
  private candidates(step: Step): Member[] {
    const ready = this.ready(step);
    if (ready.length === 1 || !isOn('joinOrder')) return ready.slice(0, 1);
    const linked = new Set<SourceId>();
    for (const { needs } of step.pending)
      if (needs.some((source) => step.placed.has(source))) for (const id of needs) linked.add(id);
    const isLinked = (member: Member): boolean =>
      this.joiner.ownSourcesOf(member).length > 0 ||
      sourcesIn(member).some((source) => linked.has(source)) ||
      this.impliedLinks(step, member, []).length > 0;
    const near = ready.filter(isLinked);
    return (near.length > 0 ? near : ready).slice(0, MOST_CANDIDATES);
  }

  /** The conditions that can be tested once a member is joined. */
  private dueWith({ pending, placed }: Step, member: Member): Condition[] {
    const added = sourcesIn(member);
    return pending.filter(({ needs }) =>
      needs.every((source) => placed.has(source) || added.includes(source)),
    );
  }

  /** Equalities between a member and what is placed that follow from others, and are not `due`. */
  private impliedLinks({ placed }: Step, member: Member, due: readonly Expression[]): Expression[] {
    if (member.role !== 'source') return [];
    return this.equalSets.flatMap((set) => {
      if (set.links.some((link) => due.includes(link))) return [];
      const over = (test: (source: SourceId) => boolean): Expression | undefined =>
        set.operands.find((operand) => this.joiner.ownSourcesOf(operand).every(test));
      const own = over((source) => source === member.source.id);
      const other = over((source) => placed.has(source));
      return own && other ? [equated(set, own, other)] : [];
    });
  }

  private join(left: Step, member: Member, share: number): Step {
    this.planner.cx.tick();
    const due = this.dueWith(left, member);
    const written = due.map(({ expression }) => expression);
    const conditions = [...written, ...this.impliedLinks(left, member, written)];
    const last = sourcesIn(member);
    return {
      plan: this.joiner.join(left, member, conditions, share),
      placed: new Set([...left.placed, ...last]),
      last,
      members: left.members.filter((other) => other !== member),
      pending: left.pending.filter((condition) => !due.includes(condition)),
    };
  }
}

/** Each tuple is work for the joins to come. */
function weight(plan: Plan, share: number): number {
  return costOfShare(plan, share) + plan.rows * share;
}
