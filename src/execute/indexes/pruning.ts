/* Finds, when a scan starts, the partitions that may have the rows it wants. */
import { partitionHash } from '../../builtins/hashing/partitions.js';
import type { Catalog } from '../../catalog/catalog.js';
import { orderedPartitions } from '../../catalog/partition-order.js';
import type { PartitionBound, RangeBound, Table } from '../../catalog/relations.js';
import type { KeyTest, Pruning } from '../../plan/access/scan.js';
import type { EntryRange } from '../../storage/indexes/sorted.js';
import type { SortKey } from '../../tree/query.js';
import type { Comparator, Type } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import { ascending, valueOrder } from '../comparing.js';
import type { ExecutionContext } from '../context.js';
import { guardedBy } from '../sharing/guarded.js';
import { compileEntryOrder, FIRST, LAST } from './key-order.js';
import { Points, Ranges, type SlotOf } from './key-ranges.js';
import { distinctInOrder, inAtLeast } from './positions.js';

/** A range of keys that belongs to the partition with some number. */
interface Piece extends EntryRange {
  readonly partition: number;
}

/** The bounds of one table's partitions, arranged for searching. */
class Bounds {
  /** In the order that they are scanned. A partition's number is its position here. */
  readonly partitions: readonly Table[];
  readonly keys: readonly SortKey[];
  readonly compare: Comparator<Row>;
  private readonly bounds: readonly (PartitionBound | undefined)[];
  /** In order. The value of a list is a range by itself. */
  private readonly pieces: readonly Piece[];
  /** The number of the default partition, or -1. */
  private readonly fallback: number;

  constructor(catalog: Catalog, table: Table) {
    this.keys = (table.partitionKey?.keys ?? []).map(ascending);
    this.compare = compileEntryOrder(catalog, this.keys);
    this.partitions = orderedPartitions(
      catalog,
      table,
      this.keys.map(({ expression }) => valueOrder(catalog, expression)),
    );
    this.bounds = this.partitions.map(({ partitionOf }) => partitionOf?.bound);
    this.pieces = sortedPieces(this.bounds, this.compare);
    this.fallback = this.bounds.findIndex((bound) => bound?.strategy === 'default');
  }

  /** Adds the partitions that a range meets, and the default one unless they cover it all. */
  addMeeting({ from, to }: EntryRange, found: number[]): void {
    const { pieces, compare } = this;
    let [low, high] = [0, pieces.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compare(pieces[middle].to, from) <= 0) low = middle + 1;
      else high = middle;
    }
    let covered = from;
    for (let i = low; i < pieces.length && compare(pieces[i].from, to) < 0; i++) {
      found.push(pieces[i].partition);
      if (compare(pieces[i].from, covered) <= 0) covered = pieces[i].to;
    }
    if (compare(covered, to) < 0) this.addDefault(found);
  }

  addDefault(found: number[]): void {
    if (this.fallback >= 0) found.push(this.fallback);
  }

  addHashed(hash: bigint, found: number[]): void {
    const partition = this.bounds.findIndex(
      (bound) =>
        bound?.strategy === 'hash' && Number(hash % BigInt(bound.modulus)) === bound.remainder,
    );
    if (partition >= 0) found.push(partition);
  }
}

const boundsOf = guardedBy((cx, table: Table) => new Bounds(cx.catalog, table));

function sortedPieces(
  bounds: readonly (PartitionBound | undefined)[],
  compare: Comparator<Row>,
): Piece[] {
  const pieces = bounds.flatMap((bound, partition): Piece[] => {
    if (bound?.strategy === 'range')
      return [{ from: placeOf(bound.from), to: placeOf(bound.to), partition }];
    if (bound?.strategy !== 'list') return [];
    return bound.values.map((value) => ({ from: [value, FIRST], to: [value, LAST], partition }));
  });
  return pieces.sort((a, b) => compare(a.from, b.from));
}

function placeOf(bound: RangeBound): Row {
  const place: Value[] = [];
  for (const part of bound) {
    if (typeof part === 'string') return [...place, part === 'minvalue' ? FIRST : LAST];
    place.push(part.value);
  }
  return [...place, FIRST];
}

/** Adds the numbers of the partitions that may have keys which pass one test. */
type Chooser = (cx: ExecutionContext, values: Row, found: number[]) => void;

function byHash(bounds: Bounds, points: Points, types: readonly Type[]): Chooser {
  return (cx, values, found) => {
    for (const point of points.of(cx, values) ?? [])
      bounds.addHashed(partitionHash(cx, types, point), found);
  };
}

function byRanges(bounds: Bounds, ranges: Ranges, mayNeedDefault: boolean): Chooser {
  return (cx, values, found) => {
    for (const range of ranges.of(cx, values)) bounds.addMeeting(range, found);
    if (mayNeedDefault) bounds.addDefault(found);
  };
}

function chooserFor(
  catalog: Catalog,
  table: Table,
  bounds: Bounds,
  test: KeyTest,
  slotOf: SlotOf,
): Chooser {
  const { keys, compare } = bounds;
  const strategy = table.partitionKey?.strategy;
  if (strategy === 'hash')
    return byHash(
      bounds,
      new Points(test, slotOf),
      keys.map(({ expression }) => catalog.type(expression.type)),
    );
  // A row with a null in any key is in no range, wherever it sorts.
  const tested = test.matches.filter(({ orNull }) => !orNull).length + (test.limits ? 1 : 0);
  const mayBeNull = strategy === 'range' && tested < keys.length;
  return byRanges(bounds, new Ranges(catalog, test, keys, compare, slotOf), mayBeNull);
}

/** One partitioned table of a scan. `Leaf` is whatever the scan keeps for a partition with rows. */
export class Pruner<Leaf> {
  private readonly children: readonly (Pruner<Leaf> | Leaf | undefined)[];
  /** A partition is read if each of these lists has a chooser that finds it. */
  private readonly choices: readonly (readonly Chooser[])[];

  /** `leafOf` gives `undefined` for a partition that is not to be read at all. */
  constructor(
    cx: ExecutionContext,
    table: Table,
    pruning: readonly Pruning[],
    slotOf: SlotOf,
    leafOf: (leaf: Table) => Leaf | undefined,
  ) {
    const bounds = boundsOf(cx, table);
    this.children = bounds.partitions.map((partition) =>
      partition.partitionKey
        ? new Pruner(cx, partition, pruning, slotOf, leafOf)
        : leafOf(partition),
    );
    this.choices = pruning
      .filter((each) => each.table === table.oid)
      .map(({ tests }) => tests.map((test) => chooserFor(cx.catalog, table, bounds, test, slotOf)));
  }

  /** Adds the leaves to be read, in the order of their bounds. */
  leaves(cx: ExecutionContext, values: Row, into: Leaf[] = []): Leaf[] {
    const lists = this.choices.map((choosers) => {
      const found: number[] = [];
      for (const choose of choosers) choose(cx, values, found);
      return distinctInOrder(found);
    });
    const kept = inAtLeast(lists.length, lists)?.map((number) => this.children[number]);
    for (const child of kept ?? this.children) {
      if (child instanceof Pruner) child.leaves(cx, values, into);
      else if (child !== undefined) into.push(child);
    }
    return into;
  }
}
