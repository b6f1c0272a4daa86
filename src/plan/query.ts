import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { ascending, conjunctsOf } from '../tree/build.js';
import type { Expression, WindowCall } from '../tree/expression.js';
import {
  newSourceId,
  type Grouping,
  type Query,
  type SortKey,
  type SourceId,
  type Window,
} from '../tree/query.js';
import { forEachExpression, rewrite, sameTree } from '../tree/walk.js';
import { blockOf } from './blocks.js';
import { resultColumn } from './columns.js';
import { planCtes, underCtes } from './ctes.js';
import {
  commonKeyCount,
  countOf,
  demandOnInput,
  exactRowsTaken,
  withOrderDemanded,
} from './demand.js';
import {
  blocking,
  COST,
  costOfShare,
  groupCount,
  restricted,
  scanning,
  SINGLE,
  streaming,
  type Demand,
  type Path,
} from './estimates.js';
import { isCheapAndMayFail } from './evaluation-order.js';
import { withIndexedExtremes } from './extremes.js';
import { groupOutputs, withHavingInWhere } from './grouping.js';
import { planBlock } from './joins/block.js';
import { withLocksPushedDown } from './locks.js';
import { tupleOf, type LimitPlan, type Plan, type QueryPlan } from './plan.js';
import type { Planner } from './planner.js';
import { isOn } from './rules.js';
import { expandSets } from './set-calls.js';
import { withOwnWindowLimit } from './window-limits.js';

/** The expressions that are still to be computed, which each stage rewrites to read its own results. */
export interface Outputs {
  readonly targets: readonly Expression[];
  readonly having?: Expression;
  readonly windows: readonly Window[];
  readonly distinct?: readonly Expression[];
  readonly orderBy: readonly SortKey[];
}

/** Plans a query so that its rows are those of the source `output`. */
export function planQuery(
  planner: Planner,
  written: Query,
  output = newSourceId(),
  demand?: Demand,
): QueryPlan & Path {
  const { catalog } = planner.cx;
  const ctes = planCtes(planner, written.ctes);
  const locking = withLocksPushedDown(withHavingInWhere(catalog, written));
  for (const { source } of locking.locks) planner.located.add(source);
  const unordered = withIndexedExtremes(planner, locking);
  // The demand is in terms of the outputs as they were written.
  const takesOrder = demand && unordered === locking;
  const ordered = takesOrder ? withOrderDemanded(catalog, unordered, demand) : unordered;
  const query = withOwnWindowLimit(planner, ordered);
  const plan = new Stages(planner, query).finish(output, demand);
  const sortedBy = demand ? commonKeyCount(demand.order, query.orderBy) : 0;
  return { plan: underCtes(plan, ctes), output, sortedBy };
}

/** Stacks up, in SQL's order, what happens to the joined rows. */
class Stages {
  private readonly catalog: Catalog;
  private plan: Plan = SINGLE;
  private outputs: Outputs;

  constructor(
    private readonly planner: Planner,
    private readonly query: Query,
  ) {
    this.catalog = planner.cx.catalog;
    const targets = query.targets.map(({ expression }) => expression);
    const { windows, orderBy, distinct, grouping } = query;
    this.outputs = {
      targets,
      having: grouping?.having,
      windows,
      orderBy,
      distinct: distinct === true ? targets : distinct,
    };
  }

  finish(output: SourceId, demand: Demand | undefined): Plan {
    const { distinct, locks } = this.query;
    this.arrange(demand);
    if (Array.isArray(distinct)) this.keepFirstOfEach(this.outputs.distinct ?? []);
    if (locks.length > 0)
      this.plan = { kind: 'lock', input: this.plan, locks, ...streaming(this.plan) };
    this.expandOutputSets();
    this.project(output, this.outputs.targets);
    this.limit();
    return this.plan;
  }

  /** Joins, groups and sorts. */
  private arrange(outer: Demand | undefined): void {
    const { planner, query } = this;
    const { from, where, grouping, windows, windowLimit } = query;
    const demand = demandOnInput(planner, query, outer);
    const readers = [this.outputs, grouping?.keys];
    const { plan: input, sortedBy } = planBlock(planner, blockOf(from, where), readers, demand);
    const keys = demand?.order.slice(0, sortedBy) ?? [];
    this.plan = input;
    if (windowLimit) {
      this.limitWindowInput(windowLimit, sortedBy === windows[0].orderBy.length);
      this.combine(true);
    } else if (sortedBy === 0) this.combine(true);
    else if (!grouping && windows.length === 0 && sortedBy === this.sortKeys().length)
      this.combine(false);
    else this.combineInRuns(keys);
  }

  private combineInRuns(keys: readonly SortKey[]): void {
    const input = this.plan;
    const id = newSourceId();
    this.plan = { kind: 'runScan', runs: id, sources: tupleOf(input), ...scanning(input.rows) };
    this.combine(true);
    const stages = this.plan;
    const cost = input.cost + stages.cost;
    this.plan = { kind: 'runs', id, input, keys, stages, ...streaming(input, stages.rows), cost };
  }

  /** The stages that look at several rows together. */
  private combine(mustSort: boolean): void {
    const { grouping, distinct } = this.query;
    if (grouping) this.group(grouping);
    this.computeWindows();
    const { orderBy } = this.outputs;
    // Sets are expanded after ORDER BY, unless it needs them.
    if ((orderBy.length === 0 && distinct) || containsSetCall([this.outputs.distinct, orderBy]))
      this.expandOutputSets();
    if (distinct === true) this.removeDuplicates();
    if (mustSort) this.sort();
  }

  private limitWindowInput(limit: Expression, isSorted: boolean): void {
    const keys = this.query.windows[0].orderBy;
    const ties = keys.map(({ expression }) => expression);
    const input: Plan = isSorted
      ? this.plan
      : {
          kind: 'sort',
          id: newSourceId(),
          input: this.plan,
          keys,
          ...blocking(this.plan, COST.sort),
        };
    this.plan = limited(input, { limit, ties });
  }

  private group(grouping: Grouping): void {
    const { parts, outputs } = groupOutputs(this.catalog, this.query, grouping, this.outputs);
    this.outputs = outputs;
    const keys = this.expandSets(parts.keys);
    // With only a HAVING, there is one group whatever the rows are, so they are not read.
    const ignoresRows =
      keys.length + parts.aggregates.length === 0 && (grouping.having || grouping.sets);
    const input = ignoresRows ? SINGLE : this.plan;
    const rows = groupCount(this.planner, keys, input.rows);
    const estimate = blocking(input, keys.length > 0 ? COST.group : 1, rows);
    const groups: Plan = { kind: 'group', ...parts, keys, input, ...estimate };
    this.plan = restricted(this.planner, groups, conjunctsOf(outputs.having));
  }

  private computeWindows(): void {
    const { windows } = this.query;
    if (windows.length === 0) return;
    const calls = new Set<WindowCall>();
    const { targets, orderBy, distinct } = this.outputs;
    forEachExpression([targets, orderBy, distinct], (node) => {
      if (node.kind === 'window') calls.add(node);
    });
    // Longer sort orders go first, as PostgreSQL has them, which decides the order of the rows at
    // the end.
    const keyCount = (position: number): number =>
      windows[position].partitionBy.length + windows[position].orderBy.length;
    const positions = [...new Set([...calls].map(({ window }) => window))];
    for (const position of positions.sort((a, b) => keyCount(b) - keyCount(a) || b - a)) {
      const id = newSourceId();
      const own = [...calls].filter(({ window }) => window === position);
      const window = this.expandSets(this.outputs.windows[position]);
      const input = this.plan;
      this.plan = {
        kind: 'windowPlan',
        id,
        input,
        window,
        calls: own,
        slides: isOn('slidingFrames'),
        ...blocking(input, COST.sort),
      };
      this.outputs = rewrite(this.outputs, (node) =>
        node.kind === 'window' && own.includes(node)
          ? resultColumn(this.catalog, id, own.indexOf(node), node)
          : undefined,
      );
    }
  }

  private expandOutputSets(): void {
    if (!containsSetCall(this.outputs)) return;
    const { targets } = this.outputs;
    const { plan, tree } = expandSets(
      this.catalog,
      this.plan,
      { ...this.outputs, windows: [] },
      targets,
    );
    this.plan = plan;
    this.outputs = tree;
  }

  private expandSets<T>(written: T): T {
    const { plan, tree } = expandSets(this.catalog, this.plan, written, []);
    this.plan = plan;
    return tree;
  }

  private project(id: SourceId, expressions: readonly Expression[], keepsInput = false): void {
    const input = this.plan;
    this.plan = { kind: 'project', id, input, expressions, keepsInput, ...streaming(input) };
  }

  private removeDuplicates(): void {
    const id = newSourceId();
    const { targets } = this.outputs;
    const rows = groupCount(this.planner, targets, this.plan.rows);
    this.project(id, targets);
    this.readFrom(id, targets);
    this.keepFirstOfEach(this.outputs.targets, rows);
  }

  private keepFirstOfEach(keys: readonly Expression[], known?: number): void {
    const input = this.plan;
    const rows = known ?? groupCount(this.planner, keys, input.rows);
    const cost = input.cost + input.rows * COST.probe;
    this.plan = { kind: 'unique', input, keys, ...streaming(input, rows), cost };
  }

  /** DISTINCT ON sorts by its keys even where ORDER BY does not list them. */
  private sortKeys(): readonly SortKey[] {
    const { orderBy, distinct } = this.outputs;
    if (!distinct || this.query.distinct === true) return orderBy;
    const unlisted = distinct.filter(
      (key) =>
        !orderBy.some(({ expression }) => sameTree(expression, key)) &&
        this.catalog.type(key.type).compare,
    );
    return [...orderBy, ...unlisted.map(ascending)];
  }

  private sort(): void {
    if (this.sortKeys().length === 0) return;
    this.computeBeforeSorting();
    const keys = this.sortKeys();
    const id = newSourceId();
    const input = this.plan;
    const bound = this.sortBound();
    const estimate = blocking(input, bound === undefined ? COST.sort : COST.boundedSort);
    this.plan = { kind: 'sort', id, input, keys, bound, ...estimate };
    // Columns are still there to be read after sorting.
    const computed = keys.map(({ expression: key }) => (key.kind === 'column' ? undefined : key));
    this.readFrom(id, computed);
  }

  /** An output that can fail does so even in a row that LIMIT would then have dropped. */
  private computeBeforeSorting(): void {
    const { limit, distinct, from } = this.query;
    // With a join, PostgreSQL may have found an order where we sort.
    if ((!limit && !Array.isArray(distinct)) || blockOf(from, undefined).members.length > 1) return;
    const risky = this.outputs.targets.filter((target) => isCheapAndMayFail(this.catalog, target));
    if (risky.length === 0) return;
    const id = newSourceId();
    this.project(id, risky, true);
    this.readFrom(id, risky);
  }

  private sortBound(): number | undefined {
    const { withTies, distinct, locks } = this.query;
    const dropsRowsLater =
      withTies ||
      Array.isArray(distinct) ||
      locks.length > 0 ||
      containsSetCall(this.outputs.targets);
    return dropsRowsLater || !isOn('boundedSorts') ? undefined : exactRowsTaken(this.query);
  }

  private limit(): void {
    const { offset, limit, withTies } = this.query;
    if (!offset && !limit) return;
    const ties = withTies ? this.outputs.orderBy.map(({ expression }) => expression) : undefined;
    this.plan = limited(this.plan, { offset, limit, ties });
  }

  /** Makes outputs that a stage has computed read its row. */
  private readFrom(id: SourceId, computed: readonly (Expression | undefined)[]): void {
    const read = (expression: Expression): Expression => {
      const exact = computed.indexOf(expression);
      const position =
        exact >= 0 ? exact : computed.findIndex((other) => sameTree(other, expression));
      return position < 0 ? expression : resultColumn(this.catalog, id, position, expression);
    };
    const { targets, distinct, orderBy } = this.outputs;
    this.outputs = {
      windows: [],
      targets: targets.map(read),
      distinct: distinct?.map(read),
      orderBy: orderBy.map((key) => ({ ...key, expression: read(key.expression) })),
    };
  }
}

function limited(input: Plan, clauses: Pick<LimitPlan, 'offset' | 'limit' | 'ties'>): Plan {
  const skipped = Math.min(countOf(clauses.offset) ?? 0, input.rows);
  const rows = Math.min(countOf(clauses.limit) ?? Infinity, input.rows - skipped);
  return {
    kind: 'limit',
    input,
    ...clauses,
    rows: Math.max(1, rows),
    startup: costOfShare(input, Math.max(0, skipped) / input.rows),
    cost: costOfShare(input, Math.max(0, skipped + rows) / input.rows),
  };
}
