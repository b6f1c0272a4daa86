import type { Catalog } from '../catalog/catalog.js';
import { sqlError } from '../errors/sql-error.js';
import type { Expression } from '../tree/expression.js';
import type { SourceId } from '../tree/query.js';
import { freeSources } from '../tree/walk.js';
import { comparisonsIn, type Comparison } from './access/comparisons.js';
import { selectivityOf } from './access/selectivity.js';
import { matchKey } from './access/view-keys.js';
import { sourcesIn, type Block, type Member } from './blocks.js';
import { inOrderOfCost } from './evaluation-order.js';
import { filtered, SINGLE, type JoinPlan, type Plan } from './plan.js';
import { isVolatile, type columnsRead, type Estimate, type Planner } from './planner.js';
import { isFiller } from './pull-up.js';
import { isOn } from './rules.js';
import { isSubqueryTest, withListJoins, withSemiJoins } from './semi-joins.js';
import { planSource } from './sources.js';

/** In units of one scanned row. */
const COST = { store: 2, probe: 1.5 } as const;
/**
 * With more members than this, only the written first one and searched system views are tried as
 * the start.
 */
const MOST_MEMBERS_TO_ROTATE = 6;
/**
 * A later start must be this much cheaper, so that small queries give rows in the order they were
 * written.
 */
const REORDER_MARGIN = 0.8;

export type ColumnsRead = ReturnType<typeof columnsRead>;

interface Condition {
  readonly expression: Expression;
  /** The block's own sources that it mentions. */
  readonly needs: readonly SourceId[];
}

interface Step extends Estimate {
  readonly placed: ReadonlySet<SourceId>;
  readonly members: readonly Member[];
  readonly pending: readonly Condition[];
}

export function planBlock(planner: Planner, block: Block, read: ColumnsRead): Estimate {
  const { catalog } = planner.cx;
  if (!block.conditions.some(isSubqueryTest)) return planMembers(planner, block, read);
  const search = (each: Block): Estimate =>
    planMembers(planner, withSemiJoins(catalog, each), read);
  const usual = withListJoins(catalog, block, false) ?? block;
  const other = withListJoins(catalog, usual, true);
  const [first, second] = [search(usual), other && search(other)];
  return second && second.cost < first.cost * REORDER_MARGIN ? second : first;
}

function planMembers(planner: Planner, block: Block, read: ColumnsRead): Estimate {
  const { members, conditions } = block;
  const source =
    members.length === 1 && members[0].role === 'source' ? members[0].source : undefined;
  // Most blocks are one table with conditions on it, which leaves nothing to search for.
  if (
    source?.kind === 'relation' &&
    conditions.every((condition) => freeSources(condition).has(source.id))
  )
    return planSource(planner, source, conditions);
  return new JoinSearch(planner, block, read).best();
}

/**
 * A greedy search: from each possible start, keep adding the member that is cheapest to join next.
 */
class JoinSearch {
  private readonly catalog: Catalog;
  private readonly members: readonly Member[];
  private readonly own: readonly SourceId[];
  private readonly planned = new Map<Member, Map<string, Estimate>>();
  private readonly conditionNumbers = new Map<Expression, number>();
  private readonly mentioned = new Map<object, readonly SourceId[]>();

  constructor(
    private readonly planner: Planner,
    private readonly block: Block,
    private readonly read: ColumnsRead,
  ) {
    this.catalog = planner.cx.catalog;
    this.members = block.members.filter(
      (member) => member.role !== 'source' || !isFiller(member.source),
    );
    this.own = this.members.flatMap(sourcesIn);
  }

  best(): Estimate {
    const conditions = this.block.conditions.map((expression) => ({
      expression,
      needs: this.ownSourcesOf(expression),
    }));
    const rowFree = conditions
      .filter(({ needs }) => needs.length === 0)
      .map(({ expression }) => expression);
    const perRow = rowFree.filter((expression) => isVolatile(this.catalog, expression));
    const gate = filtered(
      SINGLE,
      rowFree.filter((expression) => !perRow.includes(expression)),
    );
    const empty: Step = {
      plan: gate,
      rows: 1,
      cost: 0,
      placed: new Set(),
      members: this.members,
      pending: conditions.filter(({ needs }) => needs.length > 0),
    };
    const starts = this.ready(empty).filter(
      (member, i) => i === 0 || this.isWorthStarting(empty, member),
    );
    const finished = starts.map((member) => this.complete(this.join(empty, member)));
    const { plan, rows, cost } = finished.reduce(
      (best, next) => (next.cost < best.cost * REORDER_MARGIN ? next : best),
      finished[0] ?? empty,
    );
    return { plan: filtered(plan, perRow), rows, cost };
  }

  private isWorthStarting(empty: Step, member: Member): boolean {
    if (member.role !== 'source' || !isOn('joinOrder')) return false;
    if (this.members.length <= MOST_MEMBERS_TO_ROTATE) return true;
    const { source } = member;
    const view =
      source.kind === 'relation' ? this.catalog.get('relation', source.relation) : undefined;
    const conditions = empty.pending
      .filter(({ needs }) => needs.length === 1)
      .map(({ expression }) => expression);
    return (
      view?.variant === 'systemView' &&
      matchKey(this.catalog, source.id, view, conditions) !== undefined
    );
  }

  private ownSourcesOf(tree: object): readonly SourceId[] {
    let sources = this.mentioned.get(tree);
    if (!sources) {
      sources = [...freeSources(tree)].filter((source) => this.own.includes(source));
      this.mentioned.set(tree, sources);
    }
    return sources;
  }

  private ready({ members, placed }: Step): Member[] {
    return members.filter((member) =>
      this.ownSourcesOf(member).every((source) => placed.has(source)),
    );
  }

  private complete(step: Step): Step {
    if (step.members.length === 0) return step;
    const weight = ({ cost, rows }: Step): number => cost + rows;
    const options = this.ready(step).map((member) => this.join(step, member));
    return this.complete(
      options.reduce((best, next) => (weight(next) < weight(best) * REORDER_MARGIN ? next : best)),
    );
  }

  private join(left: Step, member: Member): Step {
    const placed = new Set(left.placed);
    for (const source of sourcesIn(member)) placed.add(source);
    const due = left.pending.filter(({ needs }) => needs.every((source) => placed.has(source)));
    const expressions = due.map(({ expression }) => expression);
    const isInner = member.role === 'source' || member.role === 'full';
    const joined = this.cheapestJoin(left, member, isInner ? expressions : member.block.conditions);
    const after = isInner ? [] : inOrderOfCost(this.catalog, expressions);
    return {
      plan: filtered(joined.plan, after),
      rows: joined.rows,
      cost: joined.cost,
      placed,
      members: left.members.filter((other) => other !== member),
      pending: left.pending.filter((condition) => !due.includes(condition)),
    };
  }

  private cheapestJoin(left: Step, member: Member, conditions: readonly Expression[]): Estimate {
    const type = member.role === 'source' || member.role === 'full' ? 'inner' : member.role;
    const mentionsLeft = (tree: object): boolean =>
      this.ownSourcesOf(tree).some((source) => left.placed.has(source));
    const rowsOut = (matches: number): number => {
      if (type === 'inner') return matches;
      return type === 'left' ? Math.max(matches, left.rows) : left.rows / 2;
    };
    const repeated = (): Estimate => {
      const right = this.planMember(member, conditions);
      const plan: Plan =
        left.plan === SINGLE && type === 'inner'
          ? right.plan
          : {
              kind: 'joinPlan',
              type,
              method: 'repeat',
              left: left.plan,
              right: right.plan,
              keys: [],
              conditions: [],
            };
      return {
        plan,
        rows: Math.max(1, rowsOut(left.rows * right.rows)),
        cost: left.cost + left.rows * right.cost,
      };
    };
    const isLateral = mentionsLeft(
      member.role === 'source' || member.role === 'full' ? member : member.block.members,
    );
    if (left.placed.size === 0 || isLateral) return repeated();

    const across = conditions.filter(mentionsLeft);
    const right = this.planMember(
      member,
      conditions.filter((condition) => !across.includes(condition)),
    );
    const { keys, rest } = splitHashKeys(this.catalog, across, [...left.placed], sourcesIn(member));
    const matches =
      (keys.length > 0
        ? Math.max(left.rows, (left.rows * right.rows) / Math.max(right.cost, left.rows) || 0)
        : left.rows * right.rows) * selectivityOf(this.planner, rest);
    const stored: Estimate = {
      plan: {
        kind: 'joinPlan',
        type,
        method: 'store',
        left: left.plan,
        right: right.plan,
        keys,
        conditions: inOrderOfCost(this.catalog, rest),
      },
      rows: Math.max(1, rowsOut(matches)),
      cost:
        left.cost +
        right.cost +
        right.rows * COST.store +
        left.rows * (keys.length > 0 ? COST.probe : right.rows),
    };
    const lookedUp = across.length > 0 && readsOnlyTables(member) ? repeated() : undefined;
    return lookedUp && lookedUp.cost < stored.cost ? lookedUp : stored;
  }

  private planMember(member: Member, conditions: readonly Expression[]): Estimate {
    const numberOf = (condition: Expression): number =>
      this.conditionNumbers.get(condition) ??
      this.conditionNumbers.set(condition, this.conditionNumbers.size).size - 1;
    const key = conditions.map(numberOf).join();
    const plans = this.planned.get(member) ?? this.planned.set(member, new Map()).get(member)!;
    if (!plans.has(key)) plans.set(key, this.planAfresh(member, conditions));
    return plans.get(key)!;
  }

  private planAfresh(member: Member, conditions: readonly Expression[]): Estimate {
    const { planner, read, catalog } = this;
    if (member.role === 'source')
      return planSource(
        planner,
        member.source,
        conditions,
        read.get(member.source.id) ?? new Set(),
      );
    if (member.role !== 'full')
      return planBlock(planner, { members: member.block.members, conditions }, read);
    const [left, right] = [member.left, member.right].map((side) => planBlock(planner, side, read));
    const { keys, rest } = splitHashKeys(
      catalog,
      member.conditions,
      member.left.members.flatMap(sourcesIn),
      member.right.members.flatMap(sourcesIn),
    );
    if (keys.length === 0 && rest.some((condition) => condition.kind !== 'constant')) {
      throw sqlError(
        'feature_not_supported',
        'FULL JOIN is only supported with merge-joinable or hash-joinable join conditions',
      );
    }
    const plan: Plan = {
      kind: 'joinPlan',
      type: 'full',
      method: 'store',
      left: left.plan,
      right: right.plan,
      keys,
      conditions: rest,
    };
    return {
      plan: filtered(plan, conditions),
      rows: left.rows + right.rows,
      cost: left.cost + right.cost,
    };
  }
}

/** Anything else would be computed again for each row, with whatever side effects it has. */
function readsOnlyTables(member: Member): boolean {
  if (member.role === 'source') return member.source.kind === 'relation' || isFiller(member.source);
  return member.role !== 'full' && member.block.members.every(readsOnlyTables);
}

export function splitHashKeys(
  catalog: Catalog,
  conditions: readonly Expression[],
  left: readonly SourceId[],
  right: readonly SourceId[],
): { keys: JoinPlan['keys']; rest: Expression[] } {
  const isOnlyOf = (
    operand: Expression,
    side: readonly SourceId[],
    other: readonly SourceId[],
  ): boolean => {
    const sources = freeSources(operand);
    return (
      side.some((source) => sources.has(source)) && !other.some((source) => sources.has(source))
    );
  };
  const keys: Comparison[] = [];
  const rest = conditions.filter((condition) => {
    const key = comparisonsIn(catalog, condition).find(
      (each) =>
        each.operator === '=' &&
        isOnlyOf(each.left, left, right) &&
        isOnlyOf(each.right, right, left),
    );
    const isHashable = key && !isVolatile(catalog, condition);
    if (isHashable) keys.push(key);
    return !isHashable;
  });
  return { keys, rest };
}
