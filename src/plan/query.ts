/*
 * Planning turns a typed tree into a `Plan` (`plan.ts`), which `execute` compiles. It reads the
 * catalog, the sizes of tables and samples of their rows (`statistics.ts`), and writes nothing.
 * `execute` drives it: it asks for the rewriting and folding first, and for each query's plan as it
 * generates that query's code.
 *
 * A statement first passes through `rewrite/`, which opens views, fills in defaults, adds row-level
 * security and checks privileges, and through `fold.ts`, which computes constants. `planQuery`
 * below then stacks up a query's stages. Simple subqueries in FROM are merged into the query
 * (`pull-up.ts`), and then FROM and WHERE become a block: members to join, and conditions on them
 * (`blocks.ts`). `joins.ts` puts the members in order, with those that `semi-joins.ts` makes of
 * EXISTS and IN. `sources.ts` plans each member, and `access.ts` chooses a table's index.
 * `describe.ts` prints a plan for EXPLAIN.
 */

import { containsSetCall } from '../analyze/properties.js';
import type { Catalog } from '../catalog/catalog.js';
import { sqlError } from '../errors/sql-error.js';
import { columnOf, conjunctsOf, constantOf } from '../tree/build.js';
import type { AggregateCall, Expression, FunctionCall, WindowCall } from '../tree/expression.js';
import {
  newSourceId,
  sourcesOf,
  type FromItem,
  type Grouping,
  type Query,
  type SortKey,
  type SourceId,
  type Window,
} from '../tree/query.js';
import { findExpression, forEachExpression, rewrite, sameTree, walk } from '../tree/walk.js';
import { TYPE } from '../types/oids.js';
import { NO_TYPMOD } from '../types/type.js';
import { ArrayValue } from '../types/value.js';
import { blockOf, isPlainSelect, sourcesIn } from './blocks.js';
import { withIndexedExtremes } from './extremes.js';
import { planBlock } from './joins.js';
import { filtered, SINGLE, type Plan, type QueryPlan } from './plan.js';
import { columnsRead, isVolatile, resultColumn, type Planner } from './planner.js';
import { locksWithin, pullUpSubqueries } from './pull-up.js';
import { planRelation } from './relations.js';

/**
 * The expressions that are still to be computed, which each stage rewrites to read its own results.
 */
interface Outputs {
  readonly targets: readonly Expression[];
  readonly having?: Expression;
  readonly windows: readonly Window[];
  readonly distinct?: readonly Expression[];
  readonly orderBy: readonly SortKey[];
}

/** Plans a query so that its rows are those of the source `output`. */
export function planQuery(planner: Planner, written: Query, output = newSourceId()): QueryPlan {
  const query = pushLocksDown(
    withIndexedExtremes(planner, pullUpSubqueries(planner.cx.catalog, written)),
  );
  for (const { source } of query.locks) planner.located.add(source);
  return new Stages(planner, query).finish(output);
}

function pushLocksDown(query: Query): Query {
  if (query.locks.length === 0) return query;
  const push = (item: FromItem): FromItem => {
    if (item.kind === 'join') return { ...item, left: push(item.left), right: push(item.right) };
    if (item.kind !== 'subquery') return item;
    const inner = query.locks
      .filter(({ source }) => source === item.id)
      .flatMap((lock) => locksWithin(item.query, lock));
    return inner.length > 0
      ? { ...item, query: { ...item.query, locks: [...item.query.locks, ...inner] } }
      : item;
  };
  const tables = query.from.flatMap(sourcesOf).filter(({ kind }) => kind === 'relation');
  const locks = query.locks.filter(({ source }) => tables.some(({ id }) => id === source));
  const optional = blockOf(query.from, undefined).members.flatMap((member) =>
    member.role === 'source' ? [] : sourcesIn(member),
  );
  const refused = locks.find(({ source }) => optional.includes(source));
  if (refused)
    throw sqlError(
      'feature_not_supported',
      `FOR ${refused.strength.toUpperCase()} cannot be applied to the nullable side of an outer join`,
    );
  return { ...query, from: query.from.map(push), locks };
}

/** Stacks up, in SQL's order, what happens to the joined rows. */
class Stages {
  private readonly catalog: Catalog;
  private plan: Plan = SINGLE;
  private rows = 1;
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

  finish(output: SourceId): QueryPlan {
    const { grouping, offset, limit, withTies, locks, ctes } = this.query;
    const isSorted = this.join();
    if (grouping) this.group(grouping);
    this.computeWindows();
    // Sets are expanded after ORDER BY, unless it needs them.
    if (
      (this.outputs.orderBy.length === 0 && this.outputs.distinct) ||
      containsSetCall([this.outputs.distinct, this.outputs.orderBy])
    )
      this.expandOutputSets();
    if (this.query.distinct === true) this.removeDuplicates();
    if (!isSorted) this.sort();
    if (Array.isArray(this.query.distinct))
      this.plan = { kind: 'unique', input: this.plan, keys: this.outputs.distinct! };
    if (locks.length > 0) this.plan = { kind: 'lock', input: this.plan, locks };
    this.expandOutputSets();
    // Rows that OFFSET skips are computed all the same, side effects included.
    this.plan = {
      kind: 'project',
      id: output,
      input: this.plan,
      expressions: this.outputs.targets,
    };
    if (offset || limit) {
      this.plan = {
        kind: 'limit',
        input: this.plan,
        offset,
        limit,
        ties: withTies ? this.outputs.orderBy.map(({ expression }) => expression) : undefined,
      };
      if (limit?.kind === 'constant' && limit.value !== null)
        this.rows = Math.min(this.rows, Number(limit.value));
    }
    return {
      plan: ctes.length > 0 ? { kind: 'with', input: this.plan, ctes } : this.plan,
      output,
      rows: Math.max(1, this.rows),
    };
  }

  /** Whether the rows already come in the order wanted. */
  private join(): boolean {
    const { query, planner } = this;
    const [table] = query.from;
    const wantsFirstFew =
      query.limit &&
      query.orderBy.length > 0 &&
      isPlainSelect({ ...query, limit: undefined, offset: undefined, locks: [], ctes: [] });
    const byIndex =
      wantsFirstFew && query.from.length === 1 && table.kind === 'relation'
        ? planRelation(planner, table, conjunctsOf(query.where), query.orderBy)
        : undefined;
    ({ plan: this.plan, rows: this.rows } = byIndex?.ordered
      ? byIndex
      : planBlock(planner, blockOf(query.from, query.where), columnsRead(query)));
    return byIndex?.ordered ?? false;
  }

  private group(written: Grouping): void {
    const grouping = written.sets
      ? written
      : { ...written, keys: withoutDeterminedKeys(this.catalog, this.query, written.keys) };
    const { id: queryId, from } = this.query;
    const id = newSourceId();
    const sets = grouping.sets ?? [grouping.keys.map((_, i) => i)];
    const own = from.flatMap(sourcesOf).map((source) => source.id);
    const keyPosition = (node: Expression): number =>
      grouping.keys.findIndex((key) => sameTree(key, node));
    const aggregates: AggregateCall[] = [];
    const carried: Expression[] = [];
    const positionIn = (list: Expression[], node: Expression): number => {
      const position = list.findIndex(
        (other) => other === node || (sameTree(other, node) && !isVolatile(this.catalog, node)),
      );
      if (position >= 0) return position;
      list.push(node);
      return list.length - 1;
    };
    walk(
      this.outputs,
      (node) =>
        node.kind !== 'aggregate' || node.query !== queryId || positionIn(aggregates, node) < 0,
    );
    const column = (index: number, node: Expression): Expression =>
      resultColumn(this.catalog, id, 1 + index, node);
    const replace = (node: Expression): Expression | undefined => {
      if (node.kind === 'aggregate' && node.query === queryId)
        return column(grouping.keys.length + positionIn(aggregates, node), node);
      if (node.kind === 'grouping' && node.query === queryId)
        return grouping.sets
          ? groupingMask(id, sets, node.args.map(keyPosition))
          : constantOf(TYPE.int4, 0);
      const position =
        node.kind === 'constant' && !grouping.keys.includes(node) ? -1 : keyPosition(node);
      if (position >= 0) return column(position, node);
      const isOwnColumn =
        (node.kind === 'column' || node.kind === 'wholeRow') && own.includes(node.source);
      return isOwnColumn
        ? column(grouping.keys.length + aggregates.length + positionIn(carried, node), node)
        : undefined;
    };
    this.outputs = rewrite(withKeysRestored(this.outputs, grouping), replace);
    const finished = aggregates.map((call) =>
      call.directArgs ? { ...call, directArgs: rewrite(call.directArgs, replace) } : call,
    );
    const keys = this.expandSets(grouping.keys);
    // With only a HAVING, there is one group whatever the rows are, so they are not read.
    const input = keys.length + aggregates.length === 0 ? SINGLE : this.plan;
    this.plan = filtered(
      { kind: 'group', id, input, keys, sets, aggregates: finished, carried },
      conjunctsOf(this.outputs.having),
    );
    this.rows = keys.length === 0 ? 1 : Math.max(1, this.rows / 10);
  }

  private computeWindows(): void {
    const calls: WindowCall[] = [];
    const { targets, orderBy, distinct } = this.outputs;
    forEachExpression([targets, orderBy, distinct], (node) => {
      if (node.kind === 'window') calls.push(node);
    });
    // Longer sort orders go first, as PostgreSQL has them, which decides the order of the rows at
    // the end.
    const keyCount = (position: number): number =>
      this.query.windows[position].partitionBy.length + this.query.windows[position].orderBy.length;
    for (const position of [...new Set(calls.map(({ window }) => window))].sort(
      (a, b) => keyCount(b) - keyCount(a) || b - a,
    )) {
      const id = newSourceId();
      const own = [...new Set(calls.filter(({ window }) => window === position))];
      const window = this.expandSets(this.outputs.windows[position]);
      this.plan = { kind: 'windowPlan', id, input: this.plan, window, calls: own };
      this.outputs = rewrite(this.outputs, (node) =>
        node.kind === 'window' && own.includes(node)
          ? resultColumn(this.catalog, id, own.indexOf(node), node)
          : undefined,
      );
    }
  }

  private expandOutputSets(): void {
    this.outputs = { ...this.expandSets({ ...this.outputs, windows: [] }) };
  }

  /**
   * Runs the set-returning calls in a tree, innermost first, and gives the tree that reads their
   * results.
   */
  private expandSets<T>(tree: T): T {
    const calls: FunctionCall[] = [];
    findExpression(tree, (node) => {
      if (
        node.kind === 'call' &&
        node.returnsSet &&
        !containsSetCall(node.args) &&
        !calls.some((call) => sameTree(call, node))
      )
        calls.push(node);
      return false;
    });
    if (calls.length === 0) return tree;
    const id = newSourceId();
    this.plan = { kind: 'expand', id, input: this.plan, calls };
    this.rows *= 100;
    const replace = (node: Expression): Expression | undefined => {
      const position =
        node.kind === 'call' && node.returnsSet
          ? calls.findIndex((call) => sameTree(call, node))
          : -1;
      if (position >= 0) return resultColumn(this.catalog, id, position, node);
      if (node.kind !== 'subquery') return undefined;
      return { ...node, test: rewrite(node.test, replace) };
    };
    return this.expandSets(rewrite(tree, replace));
  }

  private removeDuplicates(): void {
    const id = newSourceId();
    const { targets } = this.outputs;
    this.plan = { kind: 'project', id, input: this.plan, expressions: targets };
    this.readFrom(id, targets);
    this.plan = { kind: 'unique', input: this.plan, keys: this.outputs.targets };
  }

  private sort(): void {
    const { query, outputs } = this;
    const unsorted = Array.isArray(query.distinct)
      ? outputs.distinct!.filter(
          (key) => !outputs.orderBy.some(({ expression }) => sameTree(expression, key)),
        )
      : [];
    const keys = [
      ...outputs.orderBy,
      ...unsorted
        .filter(({ type }) => this.catalog.type(type).compare)
        .map((expression) => ({ expression, descending: false, nullsFirst: false })),
    ];
    if (keys.length === 0) return;
    const id = newSourceId();
    this.plan = { kind: 'sort', id, input: this.plan, keys, bound: this.rowsWanted() };
    // Columns are still there to be read after sorting.
    this.readFrom(
      id,
      keys.map(({ expression }) => (expression.kind === 'column' ? undefined : expression)),
    );
  }

  private rowsWanted(): number | undefined {
    const { limit, offset = constantOf(TYPE.int8, 0), withTies, distinct, locks } = this.query;
    const dropsRowsLater =
      withTies ||
      Array.isArray(distinct) ||
      locks.length > 0 ||
      containsSetCall(this.outputs.targets);
    if (
      dropsRowsLater ||
      limit?.kind !== 'constant' ||
      offset.kind !== 'constant' ||
      limit.value === null
    )
      return undefined;
    return Number(limit.value) + Number(offset.value);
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

/**
 * A constant counts as a key of grouping sets only if it is the very same node, which folding does
 * not preserve.
 */
function withKeysRestored(outputs: Outputs, { keys, targetKeys }: Grouping): Outputs {
  if (!targetKeys) return outputs;
  const asKey = (expression: Expression): Expression =>
    keys.find((key) => sameTree(key, expression)) ?? expression;
  return {
    ...outputs,
    targets: outputs.targets.map((target, i) => keys[targetKeys[i]] ?? target),
    orderBy: outputs.orderBy.map((key) => ({ ...key, expression: asKey(key.expression) })),
  };
}

/** GROUPING(...), looked up by the number of the set. */
function groupingMask(
  group: SourceId,
  sets: readonly (readonly number[])[],
  keys: readonly number[],
): Expression {
  const masks = sets.map((set) =>
    keys.reduce((mask, key) => mask * 2 + (set.includes(key) ? 0 : 1), 0),
  );
  const container = constantOf(TYPE.int4Array, new ArrayValue(masks, [masks.length], [0]));
  const int4 = { type: TYPE.int4, typmod: NO_TYPMOD };
  return {
    kind: 'subscript',
    container,
    subscripts: [{ upper: columnOf(group, 0, int4) }],
    slice: false,
    ...int4,
  };
}

/**
 * Beside a table's primary key, its other columns tell no groups apart, so they need not be hashed.
 */
function withoutDeterminedKeys(
  catalog: Catalog,
  { from }: Query,
  keys: readonly Expression[],
): readonly Expression[] {
  return from.flatMap(sourcesOf).reduce((kept, source) => {
    const primaryKey =
      source.kind === 'relation'
        ? catalog.constraintsOn(source.relation).find(({ variant }) => variant === 'primaryKey')
        : undefined;
    if (primaryKey?.variant !== 'primaryKey' || primaryKey.deferrable) return kept;
    const indexOf = (key: Expression): number | undefined =>
      key.kind === 'column' && key.source === source.id ? key.index : undefined;
    const isGrouped = primaryKey.columns.every((column) =>
      kept.some((key) => indexOf(key) === column),
    );
    return isGrouped
      ? kept.filter(
          (key) => indexOf(key) === undefined || primaryKey.columns.includes(indexOf(key)!),
        )
      : kept;
  }, keys);
}
