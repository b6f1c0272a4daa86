import type { Catalog } from './catalog.js';
import { columnIndex, type Relation, type Table } from './relations.js';

/** The partitioned tables above a partition, nearest first. */
export function partitionAncestors(catalog: Catalog, table: Relation): Table[] {
  if (table.variant !== 'table' || !table.partitionOf) return [];
  const parent = catalog.get('relation', table.partitionOf.parent) as Table;
  return [parent, ...partitionAncestors(catalog, parent)];
}

/** For each column of `to`, the position in `from` of the one with its name, or -1. */
export function columnMap(from: Relation, to: Relation): number[] {
  return to.columns.map((column) => (column.dropped ? -1 : columnIndex(from, column.name)));
}
