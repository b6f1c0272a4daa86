/* What a scan is in the words of PostgreSQL's EXPLAIN. */
import type { Catalog } from '../../catalog/catalog.js';
import { orderedLeaves } from '../../catalog/partition-order.js';
import type { Table } from '../../catalog/relations.js';
import { allOf, anyOf } from '../../tree/build.js';
import type { Expression } from '../../tree/expression.js';
import type { Oid } from '../../types/value.js';
import { topmostIndex } from './partitions.js';
import type { Scan, Search } from './scan.js';

export interface ScanDescription {
  readonly nodeType:
    | 'Seq Scan'
    | 'Index Scan'
    | 'Bitmap Heap Scan'
    | 'Bitmap Index Scan'
    | 'BitmapOr'
    | 'BitmapAnd'
    | 'Tid Scan'
    | 'Tid Range Scan'
    | 'Key Search'
    | 'Append'
    | 'Merge Append';
  readonly relation?: Oid;
  /** The name of the index, or of a system view's key column. */
  readonly index?: string;
  readonly direction?: 'Forward' | 'Backward';
  /** The Index Cond, Recheck Cond or TID Cond. It reads the scan's own source. */
  readonly conditions: readonly Expression[];
  readonly children: readonly ScanDescription[];
}

/** `isRead` tells which partitions are left after pruning, if that is known. */
export function describeScan(
  catalog: Catalog,
  scan: Scan,
  isRead: (leaf: Oid) => boolean = () => true,
): ScanDescription {
  const { relation, search, key, partitions } = scan;
  if (key)
    return { nodeType: 'Key Search', relation, index: key.column, conditions: [], children: [] };
  const describeLeaf = (leaf: Oid, own: Search | undefined): ScanDescription => {
    const nameOf = (index: Oid): string | undefined =>
      catalog
        .indexesOn(leaf)
        .find((each) => topmostIndex(catalog, each, { oid: relation }).oid === index)?.name;
    return { ...describeSearch(own, nameOf), relation: leaf };
  };
  if (!partitions) return describeLeaf(relation, search);
  const { groups, order, boundsRun } = partitions;
  const searches = new Map(
    groups.flatMap((group) => group.leaves.map((leaf) => [leaf, group.search])),
  );
  const leaves = orderedLeaves(catalog, catalog.get('relation', relation) as Table).filter(
    ({ oid }) => searches.has(oid) && isRead(oid),
  );
  const hasDefault = leaves.some(({ partitionOf }) => partitionOf?.bound.strategy === 'default');
  const isMerged = order !== undefined && (!boundsRun || hasDefault);
  if (!isMerged && boundsRun === 'backward') leaves.reverse();
  const children = leaves.map(({ oid }) => describeLeaf(oid, searches.get(oid)));
  return { nodeType: isMerged ? 'Merge Append' : 'Append', conditions: [], children };
}

type Namer = (index: Oid) => string | undefined;

function describeSearch(search: Search | undefined, nameOf: Namer): ScanDescription {
  if (!search) return { nodeType: 'Seq Scan', conditions: [], children: [] };
  if (search.by === 'cursor') return { nodeType: 'Tid Scan', conditions: [], children: [] };
  if (search.by === 'tid') {
    const nodeType = search.test.limits ? 'Tid Range Scan' : 'Tid Scan';
    return { nodeType, conditions: search.conditions, children: [] };
  }
  if (search.by === 'keys') {
    const { index, conditions } = search;
    const direction = search.direction === 'backward' ? 'Backward' : 'Forward';
    return { nodeType: 'Index Scan', index: nameOf(index), direction, conditions, children: [] };
  }
  const conditions = conditionsOf(search);
  return { nodeType: 'Bitmap Heap Scan', conditions, children: [describeBitmap(search, nameOf)] };
}

function describeBitmap(search: Search, nameOf: Namer): ScanDescription {
  if ('searches' in search) {
    const children = search.searches.map((each) => describeBitmap(each, nameOf));
    return { nodeType: search.by === 'any' ? 'BitmapOr' : 'BitmapAnd', conditions: [], children };
  }
  if (!('index' in search)) return describeSearch(search, nameOf);
  const { index, conditions } = search;
  return { nodeType: 'Bitmap Index Scan', index: nameOf(index), conditions, children: [] };
}

function conditionsOf(search: Search): readonly Expression[] {
  if (!('searches' in search)) return search.by === 'cursor' ? [] : search.conditions;
  const parts = search.searches.map(conditionsOf);
  if (search.by === 'all') return parts.flat();
  const arms = parts.map((part) => allOf(part));
  return arms.every((arm) => arm !== undefined) ? [anyOf(arms)] : [];
}
