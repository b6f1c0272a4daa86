/*
 * The two ways to join a member to the tuples so far. It can be *stored* once, in a hash table if
 * there are equalities. Or it can be *repeated* for each tuple, with the join's conditions moved
 * inside it, where they may search an index.
 */

import { collationOf, inputCollation } from '../../analyze/properties.js';
import { sqlError } from '../../errors/sql-error.js';
import type { Expression } from '../../tree/expression.js';
import type { SourceId } from '../../tree/query.js';
import { freeSources } from '../../tree/walk.js';
import { selectivityOf } from '../access/selectivity.js';
import {
  isOneTable,
  sourcesIn,
  type Block,
  type BlockMember,
  type FullMember,
  type Member,
} from '../blocks.js';
import { isVolatile, outerRowsOf, readsOuterRow } from '../dependence.js';
import {
  ASSUMED_REPEATS,
  COST,
  costOfShare,
  knownDistinct,
  restricted,
  streaming,
} from '../estimates.js';
import { inOrderOfCost } from '../evaluation-order.js';
import type { HashKey, Plan } from '../plan.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { planSource } from '../sources.js';
import { planBlock } from './block.js';
import { splitHashKeys } from './hash-keys.js';
import { nestedLoop, rowsOut, type JoinType } from './nested-loops.js';

/** The members that have been joined so far. */
export interface Joined {
  readonly plan: Plan;
  readonly placed: ReadonlySet<SourceId>;
  /** The sources of the latest member, whose rows change from one tuple to the next. */
  readonly last: readonly SourceId[];
}

/** The columns of a key are seldom independent, so those after the best count for no more than this. */
const FURTHER_KEY_SHARE = 0.5;

export class Joiner {
  private readonly own: ReadonlySet<SourceId>;
  private readonly mentioned = new Map<object, readonly SourceId[]>();
  private readonly planned = new Map<Member, { conditions: readonly Expression[]; plan: Plan }[]>();
  private runsAgain: boolean | undefined = undefined;

  constructor(
    private readonly planner: Planner,
    private readonly block: Block,
    private readonly outputs: unknown,
  ) {
    this.own = new Set(block.members.flatMap(sourcesIn));
  }

  /** The block's sources that a tree mentions, and does not itself introduce. */
  ownSourcesOf(tree: object): readonly SourceId[] {
    let sources = this.mentioned.get(tree);
    if (!sources) {
      sources = [...freeSources(tree)].filter((source) => this.own.has(source));
      this.mentioned.set(tree, sources);
    }
    return sources;
  }

  /** `due` are the block's conditions to test now. Only the first `share` of the result is wanted. */
  join(left: Joined, member: Member, due: readonly Expression[], share: number): Plan {
    if (member.role === 'source' || member.role === 'full')
      return this.cheapestJoin('inner', left, member, due, share);
    const plan = this.cheapestJoin(member.role, left, member, member.block.conditions, share);
    return restricted(this.planner, plan, due);
  }

  /**
   * A semi-join's inner side, with one tuple for each value that the outer side could match, and the
   * equalities that then make an inner join of it.
   */
  distinctInside(member: BlockMember): { plan: Plan; links: Expression[] } | undefined {
    const { planner } = this;
    const { catalog } = planner.cx;
    const inner = sourcesIn(member);
    const { members, conditions } = member.block;
    if (!isOn('semiJoinsFromInside') || this.ownSourcesOf(members).length > 0) return undefined;
    const links = conditions.filter((each) => this.mentionsOthers(each, inner));
    const outer = [...this.own].filter((source) => !inner.includes(source));
    const { keys, rest } = splitHashKeys(catalog, links, outer, inner);
    const isDistinctAsCompared = ({ left, right }: HashKey): boolean =>
      inputCollation(catalog, [left, right]) === collationOf(catalog, right);
    if (rest.length > 0 || !keys.every(isDistinctAsCompared)) return undefined;
    // A volatile subquery that is stored runs once, however often its block does.
    if (isVolatile(catalog, members) && this.isRepeated()) return undefined;
    const input = this.planMember(member, without(conditions, links));
    const values = keys.map(({ right }) => right);
    const cost = input.cost + input.rows * COST.probe;
    return { plan: { kind: 'unique', input, keys: values, ...streaming(input), cost }, links };
  }

  private mentionsOthers(tree: object, sources: readonly SourceId[]): boolean {
    return this.ownSourcesOf(tree).some((source) => !sources.includes(source));
  }

  private cheapestJoin(
    type: JoinType,
    left: Joined,
    member: Member,
    conditions: readonly Expression[],
    share: number,
  ): Plan {
    const inner = sourcesIn(member);
    const lateralTo = this.ownSourcesOf(sourceTreeOf(member));
    const storedWhile = lateralTo.length > 0 ? lateralTo : undefined;
    if (left.placed.size === 0 || (storedWhile && !this.mustNotRepeat(member, lateralTo, left))) {
      const right = this.planMember(member, conditions);
      return nestedLoop(type, left.plan, right, left.plan.rows * right.rows);
    }
    const across = conditions.filter((condition) => this.mentionsOthers(condition, inner));
    const own = without(conditions, across);
    const whole = this.planMember(member, own);
    const { catalog } = this.planner.cx;
    const { keys, rest } = splitHashKeys(catalog, across, [...left.placed], inner);
    const narrowed = across.length > 0 ? this.narrowed(member, conditions) : undefined;
    // A repeated scan is a gamble on the left side's estimate, so it must be a narrow one.
    const lookup = narrowed && narrowed.cost * 2 < whole.cost ? narrowed : undefined;
    const matchShare = this.keyShare(keys, left.plan, whole) * selectivityOf(this.planner, rest);
    const matches = left.plan.rows * Math.min(whole.rows * matchShare, lookup?.rows ?? Infinity);
    const isHashed = isOn('hashJoins');
    const isKept =
      outerRowsOf(this.planner, [sourceTreeOf(member), own, keys.map(({ right }) => right)])
        .length === 0;
    const storing = whole.cost + whole.rows * COST.store;
    const setup = isKept && this.isRepeated() ? storing / ASSUMED_REPEATS : storing;
    const probing = left.plan.rows * (keys.length > 0 ? COST.probe : whole.rows);
    const stored: Plan = {
      kind: 'joinPlan',
      type,
      method: 'store',
      left: left.plan,
      right: whole,
      keys: isHashed ? keys : [],
      conditions: inOrderOfCost(catalog, isHashed ? rest : across),
      isKept,
      storedWhile,
      rows: rowsOut(type, left.plan.rows, matches),
      startup: left.plan.startup + setup,
      cost: left.plan.cost + setup + probing,
    };
    const repeated = lookup && nestedLoop(type, left.plan, lookup, matches);
    return repeated && costOfShare(repeated, share) < costOfShare(stored, share)
      ? repeated
      : stored;
  }

  /** Whether the whole block is run again for each row of an outer query. */
  private isRepeated(): boolean {
    this.runsAgain ??= readsOuterRow(this.block);
    return this.runsAgain;
  }

  /** The share of all pairs that have equal keys. */
  private keyShare(keys: readonly HashKey[], left: Plan, right: Plan): number {
    if (keys.length === 0) return 1;
    const { planner } = this;
    const counts = keys
      .flatMap((key) => [key.left, key.right])
      .map((operand) => knownDistinct(planner, operand));
    const assumed = counts.includes(undefined) ? Math.min(left.rows, right.rows) : 1;
    const distinct = Math.max(assumed, ...counts.map((count) => count ?? 1));
    const known = counts.some((count) => count !== undefined);
    return FURTHER_KEY_SHARE ** (keys.length - 1) / (known ? distinct : right.rows);
  }

  /** The member with the join's conditions inside it, if it can be run for each tuple. */
  private narrowed(member: Member, conditions: readonly Expression[]): Plan | undefined {
    if (!this.mayRepeat(member) || this.isVolatile(conditions)) return undefined;
    const isCheap = isOneTable(member) || this.knownPlan(member, conditions) !== undefined;
    return isCheap || this.planner.mayPlanAgain() ? this.planMember(member, conditions) : undefined;
  }

  /** Whether running a member once for each tuple gives the same rows, and no further effects. */
  private mayRepeat(member: Member): boolean {
    if (member.role === 'full' || !isOn('lookupJoins')) return false;
    if (member.role !== 'source') {
      const { members, conditions } = member.block;
      return members.every((each) => this.mayRepeat(each)) && !this.isVolatile(conditions);
    }
    const { source } = member;
    if (source.kind === 'relation') return !source.sample;
    if (source.kind !== 'subquery' && source.kind !== 'setOperation') return false;
    return this.planner.hasLargeTables() && !this.isVolatile(source);
  }

  /** A LATERAL function is called once for each row that it reads, whatever else is joined. */
  private mustNotRepeat(member: Member, lateralTo: readonly SourceId[], left: Joined): boolean {
    if (left.last.some((source) => lateralTo.includes(source))) return false;
    const [only] = 'block' in member ? member.block.members : [member];
    return (
      only.role === 'source' && only.source.kind === 'function' && this.isVolatile(only.source)
    );
  }

  private isVolatile(tree: unknown): boolean {
    return isVolatile(this.planner.cx.catalog, tree);
  }

  private knownPlan(member: Member, conditions: readonly Expression[]): Plan | undefined {
    return this.planned.get(member)?.find((each) => areIdentical(each.conditions, conditions))
      ?.plan;
  }

  private planMember(member: Member, conditions: readonly Expression[]): Plan {
    const known = this.knownPlan(member, conditions);
    if (known) return known;
    const plan = this.planAfresh(member, conditions);
    this.planned.set(member, [...(this.planned.get(member) ?? []), { conditions, plan }]);
    return plan;
  }

  private planAfresh(member: Member, conditions: readonly Expression[]): Plan {
    const { planner, block } = this;
    if (member.role === 'source') return planSource(planner, member.source, conditions).plan;
    const others = block.members.filter((other) => other !== member);
    const outputs = [this.outputs, others, block.conditions, conditionsOf(member)];
    if (member.role === 'full')
      return restricted(planner, fullJoin(planner, member, outputs), conditions);
    return planBlock(planner, { members: member.block.members, conditions }, outputs).plan;
  }
}

function fullJoin(planner: Planner, member: FullMember, outputs: unknown): Plan {
  const { catalog } = planner.cx;
  const sides = [member.left, member.right];
  const [left, right] = sides.map((side) => planBlock(planner, side, outputs).plan);
  const [leftSources, rightSources] = sides.map((side) => side.members.flatMap(sourcesIn));
  const { keys, rest } = splitHashKeys(catalog, member.conditions, leftSources, rightSources);
  if (keys.length === 0 && rest.some((condition) => condition.kind !== 'constant')) {
    throw sqlError(
      'feature_not_supported',
      'FULL JOIN is only supported with merge-joinable or hash-joinable join conditions',
    );
  }
  const startup = right.cost + right.rows * COST.store;
  return {
    kind: 'joinPlan',
    type: 'full',
    method: 'store',
    left,
    right,
    keys,
    conditions: inOrderOfCost(catalog, rest),
    rows: left.rows + right.rows,
    startup,
    cost: startup + left.cost + left.rows * COST.probe,
  };
}

function conditionsOf(member: BlockMember | FullMember): readonly Expression[] {
  return member.role === 'full' ? member.conditions : member.block.conditions;
}

/** A member without the conditions that join it. */
function sourceTreeOf(member: Member): object {
  return 'block' in member ? member.block.members : member;
}

function without(all: readonly Expression[], some: readonly Expression[]): Expression[] {
  return all.filter((each) => !some.includes(each));
}

function areIdentical(a: readonly Expression[], b: readonly Expression[]): boolean {
  return a.length === b.length && a.every((each, i) => each === b[i]);
}
