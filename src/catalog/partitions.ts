import type { Row } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { columnIndex, type Column, type Relation, type Table } from './relations.js';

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

/** Whether a row of one table of a partition tree is, as it stands, a row of another. */
export function hasSameLayout(a: Relation, b: Relation): boolean {
  const isSame = ({ name, dropped }: Column, i: number): boolean =>
    !dropped && !b.columns[i].dropped && name === b.columns[i].name;
  return a === b || (a.columns.length === b.columns.length && a.columns.every(isSame));
}

export type RowMapper = (row: Row) => Row;

/** Converts rows between the layouts of two tables of one partition tree. */
export function rowMapper(from: Relation, to: Relation): RowMapper {
  const positions = columnMap(from, to);
  return hasSameLayout(from, to)
    ? sameRow
    : (row) => positions.map((position) => (position < 0 ? null : row[position]));
}

function sameRow(row: Row): Row {
  return row;
}
