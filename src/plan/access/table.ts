import type { Relation, SystemView } from '../../catalog/relations.js';
import type { Expression } from '../../tree/expression.js';
import type { RelationSource, SortKey } from '../../tree/query.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { isConstantKey } from './key-searches.js';
import { indexInScan } from './keys.js';
import { planPartitions } from './partitions.js';
import type { Scan } from './scan.js';
import { cheapestInOrder, cheapestSearch, demandOf, SEARCH_COST, type Demand } from './searches.js';
import { selectivityOf } from './selectivity.js';
import { assumedSizeOf } from './statistics.js';
import { matchKey } from './view-keys.js';

export interface TableAccess {
  /** It finds at least the rows that meet the conditions. The caller must still test them all. */
  readonly scan: Scan;
  /** How many rows are expected to meet the conditions. */
  readonly rows: number;
  /** The work of reading to the end, in units of one sequentially scanned row. */
  readonly cost: number;
  /** How many leading keys of the wanted order the rows come in. */
  readonly sortedBy: number;
}

/**
 * The cheapest way to read a table. `conditions` may mention other sources and parameters, which
 * are fixed during the scan. With `order`, it is the cheapest scan that delivers at least the first
 * key, if there is one; such a scan is lazy, so that a LIMIT stops it early.
 */
export function planTable(
  planner: Planner,
  source: RelationSource,
  conditions: readonly Expression[],
  order?: readonly SortKey[],
): TableAccess {
  const { id } = source;
  const relation = planner.cx.catalog.get('relation', source.relation);
  planner.tables.set(id, relation);
  const scan: Scan = {
    kind: 'scan',
    id,
    relation: relation.oid,
    located: planner.located.has(id),
    search: undefined,
    key: undefined,
    partitions: undefined,
  };
  const demand = demandOf(planner, id, conditions);
  const isMoot = order?.every((key) => isConstantKey(planner, key, demand.restrictions));
  const wanted = isMoot || !isOn('orderedScan') ? undefined : order;
  const found = planReading(planner, source, scan, relation, demand, wanted);
  const kept =
    found.rows > 1 ? assumedSizeOf(planner, relation) * selectivityOf(planner, conditions) : 1;
  return {
    scan: found.scan,
    rows: Math.max(Math.min(found.rows, kept), 1),
    cost: found.cost,
    sortedBy: order && isMoot ? order.length : found.sortedBy,
  };
}

/** Its `rows` are those that the scan finds, before the conditions are tested. */
function planReading(
  planner: Planner,
  { id, only }: RelationSource,
  scan: Scan,
  relation: Relation,
  demand: Demand,
  order: readonly SortKey[] | undefined,
): TableAccess {
  if (relation.variant === 'systemView') return planViewScan(planner, scan, relation, demand);
  if (relation.variant === 'table' && relation.partitionKey) {
    if (!only) return planPartitions(planner, scan, relation, demand, order);
    return {
      scan: { ...scan, partitions: { groups: [], pruning: [] } },
      rows: 0,
      cost: 1,
      sortedBy: 0,
    };
  }
  const size = assumedSizeOf(planner, relation);
  const isSearchable = relation.variant !== 'sequence' && isOn('indexSearch');
  if (!isSearchable || (demand.conditions.length === 0 && !order))
    return { scan, rows: size, cost: size, sortedBy: 0 };
  const indexes = planner.cx.catalog
    .indexesOn(relation.oid)
    .map((index) => indexInScan(planner, index, relation, id));
  const table = { planner, id, size, indexes };
  const { search, rows, cost, sortedBy } =
    (order && cheapestInOrder(table, demand, order)) ?? cheapestSearch(table, demand);
  return { scan: { ...scan, search }, rows, cost, sortedBy };
}

function planViewScan(
  planner: Planner,
  scan: Scan,
  view: SystemView,
  { conditions }: Demand,
): TableAccess {
  const size = assumedSizeOf(planner, view);
  const match = matchKey(planner.cx.catalog, scan.id, view, conditions);
  if (!match) return { scan, rows: size, cost: size, sortedBy: 0 };
  const cost = Math.min(SEARCH_COST.descent + match.rows * SEARCH_COST.hashedRow, size);
  return { scan: { ...scan, key: match.access }, rows: match.rows, cost, sortedBy: 0 };
}
