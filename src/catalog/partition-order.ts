import type { Comparator } from '../types/type.js';
import type { Catalog } from './catalog.js';
import { valueOrder } from './expression-collations.js';
import type { PartitionBound, RangeBound, Table } from './relations.js';

function rank(part: RangeBound[number]): number {
  if (part === 'minvalue') return -1;
  return part === 'maxvalue' ? 1 : 0;
}

/** Orders a range bound against another, or against a row's key given as a bound. */
export function compareRangeBounds(
  orders: readonly Comparator[],
  a: RangeBound,
  b: RangeBound,
): number {
  for (const [i, order] of orders.entries()) {
    const x = a[i];
    const y = b[i];
    if (typeof x === 'string' || typeof y === 'string') return rank(x) - rank(y);
    const difference = order(x.value!, y.value!);
    if (difference !== 0) return difference;
  }
  return 0;
}

/**
 * The partitions that hold a table's rows, in the order of their bounds, which is how PostgreSQL
 * scans them.
 */
export function orderedLeaves(catalog: Catalog, table: Table): Table[] {
  if (!table.partitionKey) return [table];
  const orders = table.partitionKey.keys.map((key) => valueOrder(catalog, key));
  return orderedPartitions(catalog, table, orders).flatMap((each) => orderedLeaves(catalog, each));
}

/** A table's own partitions in the order of their bounds, where `orders` compare its keys. */
export function orderedPartitions(
  catalog: Catalog,
  table: Table,
  orders: readonly Comparator[],
): Table[] {
  const startOfBound = (bound: PartitionBound): RangeBound => {
    if (bound.strategy === 'range') return bound.from;
    const values = bound.strategy === 'list' ? bound.values.filter((value) => value !== null) : [];
    return values.length > 0 ? [{ value: values.sort(orders[0])[0] }] : ['maxvalue'];
  };
  const byBound = (a: PartitionBound, b: PartitionBound): number => {
    if (a.strategy === 'default' || b.strategy === 'default')
      return a.strategy === 'default' ? 1 : -1;
    if (a.strategy === 'hash' && b.strategy === 'hash')
      return a.modulus - b.modulus || a.remainder - b.remainder;
    return compareRangeBounds(orders, startOfBound(a), startOfBound(b));
  };
  return catalog
    .partitionsOf(table.oid)
    .toSorted((a, b) => byBound(a.partitionOf!.bound, b.partitionOf!.bound));
}
