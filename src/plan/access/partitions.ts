/*
 * How a partitioned table is read. Partitions are pruned when the scan starts, by constants as by
 * any other values, so a plan serves every literal. Partitions that have the same indexes are
 * planned together, as if they were one table.
 */
import type { Catalog } from '../../catalog/catalog.js';
import type { Index, Table } from '../../catalog/relations.js';
import type { SortKey, SourceId } from '../../tree/query.js';
import type { Oid } from '../../types/value.js';
import type { Planner } from '../planner.js';
import { isOn } from '../rules.js';
import { isConstantKey, isSortedAs } from './key-searches.js';
import { indexInScan, storedInScan, type IndexInScan } from './keys.js';
import { prune, type Level } from './pruning.js';
import type { Partitions, Pruning, Scan } from './scan.js';
import {
  cheapestInOrder,
  cheapestSearch,
  SEARCH_COST,
  type Demand,
  type Option,
} from './searches.js';
import { assumedSizeOf, rememberedBy } from './statistics.js';
import type { TableAccess } from './table.js';

interface Group {
  readonly leaves: Oid[];
  readonly indexes: readonly IndexInScan[];
  /** The rows that its leaves have, and one more for each, so that empty ones count too. */
  weight: number;
}

interface Tree {
  readonly top: Level;
  readonly groups: readonly Group[];
}

const trees = rememberedBy<SourceId, Tree>();

export function planPartitions(
  planner: Planner,
  scan: Scan,
  table: Table,
  demand: Demand,
  order: readonly SortKey[] | undefined,
): TableAccess {
  const { id } = scan;
  const { top, groups } = trees(planner, id, () => treeOf(planner, id, table));
  const pruning: Pruning[] = [];
  const shareRead = isOn('partitionPruning') ? prune(planner, id, top, demand, pruning) : 1;
  const rowsPerWeight =
    assumedSizeOf(planner, table) / groups.reduce((sum, { weight }) => sum + weight, 0);
  const searchables = groups.map(({ indexes, weight }) => ({
    planner,
    id,
    indexes,
    size: weight * rowsPerWeight,
  }));
  const ordered = order ? searchables.map((each) => cheapestInOrder(each, demand, order)) : [];
  const isOrdered = ordered.length > 0 && ordered.every((option) => option !== undefined);
  const options: Option[] = isOrdered
    ? ordered
    : searchables.map((each) => cheapestSearch(each, demand));
  const sortedBy = isOrdered ? Math.min(...options.map((option) => option.sortedBy)) : 0;
  let [rows, cost] = [0, 1];
  for (const [i, option] of options.entries()) {
    const { size } = searchables[i];
    rows += Math.min(option.rows, size * shareRead);
    cost += Math.min(option.cost, (option.cost * (size * shareRead)) / Math.max(option.rows, 1));
    cost += groups[i].leaves.length * shareRead * SEARCH_COST.descent;
  }
  const delivered = isOrdered ? order?.slice(0, sortedBy) : undefined;
  const partitions: Partitions = {
    groups: groups.map(({ leaves }, i) => ({ leaves, search: options[i].search })),
    pruning,
    order: delivered,
    boundsRun: delivered && runOfBounds(planner, top, demand, delivered),
  };
  return { scan: { ...scan, partitions }, rows, cost, sortedBy };
}

function treeOf(planner: Planner, id: SourceId, root: Table): Tree {
  const { catalog, transaction } = planner.cx;
  const groups = new Map<string, Group>();
  const addLeaf = (leaf: Table): void => {
    const own = isOn('indexSearch') ? catalog.indexesOn(leaf.oid) : [];
    const indexes = own.map((index) => topmostIndex(catalog, index, root));
    const signature = indexes.map(({ oid }) => oid).join();
    const group = groups.get(signature) ?? {
      leaves: [],
      indexes: indexes.map((index) => indexInScan(planner, index, root, id)),
      weight: 0,
    };
    groups.set(signature, group);
    group.leaves.push(leaf.oid);
    group.weight += transaction.store.sizeOf(leaf) + 1;
  };
  const levelsOf = (table: Table): Level[] => {
    if (!table.partitionKey) {
      addLeaf(table);
      return [];
    }
    const keys = table.partitionKey.keys.map(storedInScan(planner, table, root, id));
    const partitions = catalog.partitionsOf(table.oid);
    return [
      { table, keys, partitionCount: partitions.length, below: partitions.flatMap(levelsOf) },
    ];
  };
  const [top] = levelsOf(root);
  return { top, groups: [...groups.values()] };
}

/** The partitioned index that an index is part of, as far up as the table that is scanned. */
export function topmostIndex(catalog: Catalog, index: Index, root: Pick<Table, 'oid'>): Index {
  if (index.parent === undefined || index.table === root.oid) return index;
  return topmostIndex(catalog, catalog.get('relation', index.parent) as Index, root);
}

/** Ranges of the first key that is sorted by can be read one after another, with no merging. */
function runOfBounds(
  planner: Planner,
  { table, keys, below }: Level,
  { restrictions }: Demand,
  order: readonly SortKey[],
): Partitions['boundsRun'] {
  const first = order.find((key) => !isConstantKey(planner, key, restrictions));
  const isSimple =
    table.partitionKey?.strategy === 'range' && keys.length === 1 && below.length === 0;
  if (!first || !isSimple || !isSortedAs(planner, keys[0], first.expression)) return undefined;
  return first.descending ? 'backward' : 'forward';
}
