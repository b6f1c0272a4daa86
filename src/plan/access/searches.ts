/* Chooses among the searches that a table's indexes offer. Costs are in sequentially scanned rows. */
import { columnOf, conjunctsOf } from '../../tree/build.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { implies } from './implication.js';
import { keySearches, orderedSearch } from './key-searches.js';
import { factsOf, isEmptyTest, testOf } from './key-tests.js';
import type { IndexInScan } from './keys.js';
import { operatorSearches } from './operator-searches.js';
import { restrictionsOf, type Restriction } from './restrictions.js';
import type { KeySearch, KeyTest, OperatorSearch, Search } from './scan.js';
import { listLengthOf, selectivityOf } from './selectivity.js';

export const SEARCH_COST = { descent: 4, hashedRow: 2, sortedRow: 2.5, operator: 16 } as const;
/** A search that delivers only some of the wanted order leaves sorting to be done. */
const PARTLY_SORTED_PENALTY = 1.5;
/** Leaving a key out means building and keeping one more form of the index. */
const SKIP_PENALTY = 3;

/** The rows of a table, or of those of its partitions that have the same indexes. */
export interface Searchable {
  readonly planner: Planner;
  readonly id: SourceId;
  readonly size: number;
  readonly indexes: readonly IndexInScan[];
}

/** Conditions, and the restrictions that they amount to. */
export interface Demand {
  readonly conditions: readonly Expression[];
  readonly restrictions: readonly Restriction[];
}

export interface Option {
  /** Absent to read every row. */
  readonly search: Search | undefined;
  /** How many rows it finds. */
  readonly rows: number;
  readonly cost: number;
  readonly sortedBy: number;
}

export function demandOf({ cx }: Planner, id: SourceId, conditions: readonly Expression[]): Demand {
  return { conditions, restrictions: restrictionsOf(cx.catalog, id, conditions) };
}

/** If a condition is an OR: for each arm, its own conditions, and those together with the rest. */
export function alternativesOf(
  planner: Planner,
  id: SourceId,
  condition: Expression,
  outer: Demand,
): { demand: Demand; own: readonly Expression[] }[] {
  if (condition.kind !== 'logic' || condition.operator !== 'or' || !isOn('orSearch')) return [];
  const others = outer.conditions.filter((each) => each !== condition);
  const restrictions = outer.restrictions.filter((each) => each.condition !== condition);
  return condition.args.map((arm) => {
    const own = conjunctsOf(arm);
    const demand = {
      conditions: [...own, ...others],
      restrictions: [...restrictionsOf(planner.cx.catalog, id, own), ...restrictions],
    };
    return { demand, own };
  });
}

/** The cheapest way to find the rows in any order. ORs are tried among the conditions `own`. */
export function cheapestSearch(table: Searchable, demand: Demand, own = demand.conditions): Option {
  const { planner, id, size } = table;
  let best: Option = { search: undefined, rows: size, cost: size, sortedBy: 0 };
  const consider = (option: Option | undefined): void => {
    if (option && option.cost < best.cost) best = option;
  };
  consider(locationSearch(table, demand));
  for (const index of table.indexes)
    if (isUsable(table, index, demand)) indexOptions(table, index, demand).forEach(consider);
  for (const condition of own) {
    if (best.cost <= 4 * SEARCH_COST.descent) break;
    consider(unionOf(table, alternativesOf(planner, id, condition, demand), best.cost));
  }
  return best;
}

/** The cheapest search that delivers at least the start of an order. */
export function cheapestInOrder(
  table: Searchable,
  demand: Demand,
  order: readonly SortKey[],
): Option | undefined {
  const weight = ({ cost, sortedBy }: Option): number =>
    sortedBy < order.length ? cost * PARTLY_SORTED_PENALTY : cost;
  let best: Option | undefined;
  for (const index of table.indexes) {
    const found = orderedSearch(table.planner, index, demand.restrictions, order);
    if (!found || !isUsable(table, index, demand)) continue;
    const option = { ...keyOption(table, index, found.search), sortedBy: found.sortedBy };
    if (!best || weight(option) < weight(best)) best = option;
  }
  return best;
}

function isUsable(
  { planner }: Searchable,
  { predicate }: IndexInScan,
  { conditions }: Demand,
): boolean {
  return (
    !predicate || (isOn('partialIndexSearch') && implies(planner.cx.catalog, conditions, predicate))
  );
}

function indexOptions(table: Searchable, inScan: IndexInScan, demand: Demand): Option[] {
  const { planner, id } = table;
  const { index, keys, predicate } = inScan;
  const facts = keys.map((key) => factsOf(planner, key, demand.restrictions));
  const byKeys = keySearches(planner, index, facts);
  if (predicate && byKeys.length === 0)
    byKeys.push({ by: 'keys', index: index.oid, parts: [], test: { matches: [] }, conditions: [] });
  const options = byKeys.map((search) => keyOption(table, inScan, search));
  if (index.method === 'btree' || index.method === 'hash') return options;
  const searches = operatorSearches(planner.cx.catalog, id, inScan, facts, demand.conditions);
  for (const search of searches) options.push(operatorOption(table, inScan, [search]));
  // Lists of positions that are there already cost little to intersect.
  const listed = [
    ...searches.filter(({ by }) => by === 'terms'),
    ...byKeys.filter(({ test }) => test.matches.length > 0 && !test.limits),
  ];
  if (listed.length > 1) options.push(operatorOption(table, inScan, listed));
  return options;
}

function rowsFound(
  { planner, size }: Searchable,
  { predicate }: IndexInScan,
  conditions: readonly Expression[],
): number {
  return (
    size *
    selectivityOf(planner, predicate ? [...conditions, ...conjunctsOf(predicate)] : conditions)
  );
}

function keyOption(table: Searchable, inScan: IndexInScan, search: KeySearch): Option {
  const { test, conditions, direction } = search;
  const { unique, keys, method } = inScan.index;
  const probes = probesOf(test);
  const isUnique =
    unique && test.matches.length === keys.length && test.matches.every(({ orNull }) => !orNull);
  const rows = isUnique ? probes : rowsFound(table, inScan, conditions);
  const perRow = direction || test.limits ? SEARCH_COST.sortedRow : SEARCH_COST.hashedRow;
  // What a unique index finds is certain, so it wins over an estimate that is as low.
  const cost = probes * SEARCH_COST.descent + (isUnique ? rows : rows + 1) * perRow;
  const skips = method === 'btree' && search.parts.some(({ key }, i) => key !== i);
  return { search, rows, cost: skips ? cost * SKIP_PENALTY : cost, sortedBy: 0 };
}

function operatorOption(
  table: Searchable,
  inScan: IndexInScan,
  searches: readonly (OperatorSearch | KeySearch)[],
): Option {
  const rows = rowsFound(
    table,
    inScan,
    searches.flatMap(({ conditions }) => conditions),
  );
  const search: Search = searches.length > 1 ? { by: 'all', searches } : searches[0];
  return { search, rows, cost: SEARCH_COST.operator + rows * SEARCH_COST.hashedRow, sortedBy: 0 };
}

/** How many different keys a test looks up. */
export function probesOf({ matches }: KeyTest): number {
  let probes = 1;
  for (const { values, lists, orNull } of matches)
    probes *= lists.reduce((sum, list) => sum + listLengthOf(list), values.length + Number(orNull));
  return probes;
}

/** By `ctid`, or for WHERE CURRENT OF. */
function locationSearch({ planner, id, size }: Searchable, demand: Demand): Option | undefined {
  if (!isOn('tidSearch')) return undefined;
  if (demand.conditions.some((each) => each.kind === 'currentOf' && each.source === id))
    return { search: { by: 'cursor' }, rows: 1, cost: 1, sortedBy: 0 };
  if (!demand.restrictions.some(({ operand }) => operand.kind === 'column' && operand.index < 0))
    return undefined;
  const ctid = columnOf(id, SYSTEM_COLUMN.ctid, { type: TYPE.tid, typmod: NO_TYPMOD });
  const { test, conditions } = testOf(planner, [factsOf(planner, ctid, demand.restrictions)]);
  if (isEmptyTest(test)) return undefined;
  const rows = test.limits ? size * selectivityOf(planner, conditions) : probesOf(test);
  return {
    search: { by: 'tid', test, conditions },
    rows,
    cost: rows * SEARCH_COST.hashedRow,
    sortedBy: 0,
  };
}

/** Nothing unless every arm can be searched for, at a cost below `limit` in all. */
function unionOf(
  table: Searchable,
  arms: ReturnType<typeof alternativesOf>,
  limit: number,
): Option | undefined {
  const searches: Search[] = [];
  let [rows, cost] = [0, 0];
  for (const { demand, own } of arms) {
    const option = cheapestSearch(table, demand, own);
    rows += option.rows;
    cost += option.cost;
    if (!option.search || cost >= limit) return undefined;
    searches.push(option.search);
  }
  return arms.length > 0 ? { search: { by: 'any', searches }, rows, cost, sortedBy: 0 } : undefined;
}
