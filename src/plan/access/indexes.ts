import { collationOf, inputCollation } from '../../analyze/properties.js';
import type { Catalog } from '../../catalog/catalog.js';
import { FIRST_USER_OID } from '../../catalog/objects.js';
import { sizeClass } from '../../catalog/reads.js';
import type { Index, Relation, SystemView } from '../../catalog/relations.js';
import type { ComparisonOperator } from '../../catalog/routines.js';
import type { Heap } from '../../storage/heap.js';
import type { Stored } from '../../storage/store.js';
import { conjunctsOf, constantOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import { OWN_ROW, type SortKey, type SourceId } from '../../tree/query.js';
import { instantiate, sameTree } from '../../tree/walk.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import { isIndexable } from '../../types/unsupported-types.js';
import { columnsRead, isFixedDuringScan, type Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { comparisonsIn, type Comparison } from './comparisons.js';
import { implies } from './implication.js';
import type { IndexAccess } from './scan.js';
import { SELECTIVITY, selectivityOf } from './selectivity.js';
import { equalShare } from './statistics.js';
import type { TableAccess } from './table.js';
import { matchKey } from './view-keys.js';

/** A table that is small now may be large by the time its cached plan runs again. */
const LEAST_ASSUMED_ROWS = 1000;
const INDEX_DESCENT_COST = 4;
const ROWS_WANTED_IN_ORDER = 10;

/**
 * Inclusive bounds that a row comparison, or a LIKE pattern with a fixed start, sets on its first
 * operand.
 */
function boundsImpliedBy(
  catalog: Catalog,
  condition: Expression,
  keys: readonly Expression[],
): Comparison[] {
  if (condition.kind === 'rowComparison') return comparisonsIn(catalog, condition.pairs[0]);
  if (condition.kind !== 'call' || condition.routine >= FIRST_USER_OID) return [];
  const [left, pattern] = condition.args;
  if (catalog.get('routine', condition.routine).name !== 'textlike' || pattern.kind !== 'constant')
    return [];
  // A plan that has looked at the pattern serves no other, so it is left alone unless it could
  // help.
  if (!keys.some((key) => isSameOperand(left, key))) return [];
  const start = /^[ -$&-[\]^`-~]+/.exec(pattern.value as string)?.[0];
  const collation = inputCollation(catalog, condition.args);
  if (!start || (collation !== COLLATION.default && collation !== COLLATION.c)) return [];
  const after = start.slice(0, -1) + String.fromCharCode(start.charCodeAt(start.length - 1) + 1);
  return [
    { operator: '>=', left, right: constantOf(TYPE.text, start) },
    { operator: '<=', left, right: constantOf(TYPE.text, after) },
  ];
}

function bare(expression: Expression): Expression {
  const isSameOrder =
    expression.kind === 'cast' &&
    expression.method === 'relabel' &&
    ![expression.type, expression.arg.type].includes(TYPE.bpchar);
  return isSameOrder && (!expression.explicit || expression.type === TYPE.text)
    ? bare(expression.arg)
    : expression;
}

function isSameOperand(operand: Expression, key: Expression): boolean {
  const a = bare(operand);
  const b = bare(key);
  if (a.kind !== b.kind) return false;
  if (a.kind === 'column' && b.kind === 'column' && (a.source !== b.source || a.index !== b.index))
    return false;
  return sameTree(a, b);
}

/** An expression that is stored with a table, as a scan of that table would write it. */
function forSource(stored: Expression, id: SourceId): Expression {
  return stored.kind === 'column'
    ? { ...stored, source: id }
    : instantiate(stored, new Map([[OWN_ROW, id]]));
}

/**
 * How to read one table that holds rows. `order` is given only if the caller wants the first few
 * rows in it.
 */
export function planScan(
  planner: Planner,
  id: SourceId,
  table: Relation,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): TableAccess {
  const { cx, located } = planner;
  const { catalog } = cx;
  if (table.variant === 'systemView')
    return planViewScan(planner, id, table, conditions, located.has(id));
  const heap =
    'storage' in table && table.variant !== 'sequence' ? measuredHeap(cx, table) : undefined;
  const size = Math.max(heap?.size ?? 0, LEAST_ASSUMED_ROWS);
  const shareOf = (key: Expression): number =>
    (heap && key.kind === 'column'
      ? equalShare(heap, key.index, catalog.type(key.type))
      : undefined) ?? SELECTIVITY.equality;
  const cheapestSearch = (
    tests: readonly Expression[],
    wanted?: readonly SortKey[],
  ): Searches | undefined => {
    if (!isOn('indexSearch')) return undefined;
    const mentioned = columnsRead([tests, wanted]).get(id);
    const matches = catalog.indexesOn(table.oid).flatMap((index) => {
      const first = bare(index.keys[0].expression);
      if (first.kind === 'column' && !mentioned?.has(first.index)) return [];
      const match = matchIndex(catalog, id, table, index, tests, wanted);
      if (!match) return [];
      const rows = match.isUnique
        ? 1
        : match.equalKeys.reduce((count, key) => count * shareOf(key), size * match.rangeShare);
      return [{ access: match.access, rows }];
    });
    if (matches.length === 0) return undefined;
    // A search in order stops early, but the later the fewer of its rows another index would have
    // let through.
    const fewest = Math.min(...matches.map(({ rows }) => rows));
    return cheapest(
      matches.map(({ access, rows }) => ({
        searches: [access],
        rows,
        cost:
          INDEX_DESCENT_COST +
          (access.order ? Math.min(rows, (ROWS_WANTED_IN_ORDER * rows) / fewest) : rows * 2),
      })),
    );
  };
  const unions = conditions.map((condition) =>
    condition.kind === 'logic' && condition.operator === 'or'
      ? unionOf(condition.args.map((arm) => cheapestSearch(conjunctsOf(arm))))
      : undefined,
  );
  const whole = { searches: [], rows: size * selectivityOf(planner, conditions), cost: size };
  const single = conditions.length > 0 || order ? cheapestSearch(conditions, order) : undefined;
  const { searches, rows, cost } = cheapest([whole, single, ...unions])!;
  return {
    scan: { kind: 'scan', id, relation: table.oid, located: located.has(id), searches },
    rows: Math.max(Math.min(rows, whole.rows), 1),
    cost,
    sortedBy: order && searches[0]?.order ? order.length : 0,
  };
}

function planViewScan(
  planner: Planner,
  id: SourceId,
  view: SystemView,
  conditions: readonly Expression[],
  located: boolean,
): TableAccess {
  const match = matchKey(planner.cx.catalog, id, view, conditions);
  const kept = LEAST_ASSUMED_ROWS * selectivityOf(planner, conditions);
  return {
    scan: { kind: 'scan', id, relation: view.oid, located, searches: [], key: match?.access },
    rows: Math.max(Math.min(match?.rows ?? kept, kept), 1),
    cost: Math.min(match ? INDEX_DESCENT_COST + match.rows * 2 : Infinity, LEAST_ASSUMED_ROWS),
    sortedBy: 0,
  };
}

/** A plan that is chosen by a table's size is not shared with a fork in which that is far different. */
function measuredHeap(cx: Planner['cx'], table: Stored): Heap {
  const heap = cx.transaction.store.heap(table);
  cx.catalog.reads?.noteSize(table, sizeClass(heap.size));
  return heap;
}

interface Searches {
  readonly searches: readonly IndexAccess[];
  readonly rows: number;
  readonly cost: number;
}

function cheapest(options: readonly (Searches | undefined)[]): Searches | undefined {
  return options.reduce(
    (best, next) => (next && (!best || next.cost < best.cost) ? next : best),
    undefined,
  );
}

/** Nothing unless an index answers every arm. */
function unionOf(arms: readonly (Searches | undefined)[]): Searches | undefined {
  if (!arms.every((arm) => arm !== undefined)) return undefined;
  const total = (measure: 'rows' | 'cost'): number =>
    arms.reduce((sum, arm) => sum + arm[measure], 0);
  return {
    searches: arms.flatMap(({ searches }) => searches),
    rows: total('rows'),
    cost: total('cost'),
  };
}

function matchIndex(
  catalog: Catalog,
  id: SourceId,
  table: Relation,
  index: Index,
  conditions: readonly Expression[],
  order: readonly SortKey[] | undefined,
):
  | { access: IndexAccess; equalKeys: Expression[]; rangeShare: number; isUnique: boolean }
  | undefined {
  if (index.keys.some((key) => key.excludes || !isIndexable(catalog.type(key.expression.type))))
    return undefined;
  const keys = index.keys.map(({ expression }) => forSource(expression, id));
  if (index.predicate && !implies(catalog, conditions, forSource(index.predicate, id)))
    return undefined;
  const isKey = (key: Expression, operand: Expression, other: Expression): boolean =>
    isSameOperand(operand, key) &&
    isFixedDuringScan(catalog, id, other) &&
    (inputCollation(catalog, [operand, other]) ?? 0) === (collationOf(catalog, key) ?? 0);
  const comparisons = conditions.flatMap((condition) => [
    ...comparisonsIn(catalog, condition),
    ...boundsImpliedBy(catalog, condition, keys),
  ]);
  const bound = (
    key: Expression | undefined,
    ...operators: ComparisonOperator[]
  ): Expression | undefined =>
    key &&
    comparisons.find(
      ({ operator, left, right }) => operators.includes(operator) && isKey(key, left, right),
    )?.right;

  const equal: Expression[] = [];
  for (let value; (value = bound(keys[equal.length], '='));) equal.push(value);
  const next: Expression | undefined = keys[equal.length];
  const lists = conditions.flatMap((condition) =>
    condition.kind === 'quantified' && condition.quantifier === 'any'
      ? comparisonsIn(catalog, condition.comparison).slice(0, 1)
      : [],
  );
  const anyOf =
    next &&
    lists.find(({ operator, left, right }) => operator === '=' && isKey(next, left, right))?.right;
  const [low, high] = anyOf ? [] : [bound(next, '>', '>='), bound(next, '<', '<=')];
  const direction =
    order && next && !anyOf ? directionFor(table, keys.slice(equal.length), order) : undefined;
  if (equal.length === 0 && !anyOf && !low && !high && !direction) return undefined;
  const oneSidedShare = low || high ? SELECTIVITY.other : 1;
  return {
    access: { index: index.oid, equal, anyOf, low, high, order: direction },
    equalKeys: keys.slice(0, equal.length + (anyOf ? 1 : 0)),
    rangeShare: low && high ? SELECTIVITY.equality : oneSidedShare,
    isUnique: index.unique && !next,
  };
}

/** Whatever was declared, an index keeps every key ascending with nulls last. */
function directionFor(
  table: Relation,
  keys: readonly Expression[],
  order: readonly SortKey[],
): IndexAccess['order'] {
  const { descending } = order[0];
  const fits = ({ expression, ...key }: SortKey, i: number): boolean => {
    const hasNoNulls = expression.kind === 'column' && table.columns[expression.index]?.notNull;
    return (
      i < keys.length &&
      sameTree(expression, keys[i]) &&
      key.descending === descending &&
      (key.nullsFirst === descending || hasNoNulls === true)
    );
  };
  if (!order.every(fits)) return undefined;
  return descending ? 'descending' : 'ascending';
}
