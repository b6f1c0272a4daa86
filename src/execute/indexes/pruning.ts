/* Finds, when a scan starts, the partitions that may have the rows it wants. */
import type { Catalog } from '../../catalog/catalog.js';
import type { Table } from '../../catalog/relations.js';
import type { KeyTest, Pruning } from '../../plan/access/scan.js';
import type { Row } from '../../types/value.js';
import type { ExecutionContext } from '../context.js';
import { Points, Ranges, type SlotOf } from './key-ranges.js';
import { boundsOf, type Bounds } from './partition-bounds.js';
import { distinctInOrder, inAtLeast } from './positions.js';

/** Adds the numbers of the partitions that may have keys which pass one test. */
type Chooser = (cx: ExecutionContext, values: Row, found: number[]) => void;

function byHash(bounds: Bounds, points: Points): Chooser {
  return (cx, values, found) => {
    for (const point of points.of(cx, values) ?? []) bounds.addHashed(cx, point, found);
  };
}

function byRanges(bounds: Bounds, ranges: Ranges, mayNeedDefault: boolean): Chooser {
  return (cx, values, found) => {
    for (const range of ranges.of(cx, values)) bounds.addMeeting(range, found);
    if (mayNeedDefault) bounds.addDefault(found);
  };
}

function chooserFor(catalog: Catalog, bounds: Bounds, test: KeyTest, slotOf: SlotOf): Chooser {
  const { keys, compare, strategy } = bounds;
  if (strategy === 'hash') return byHash(bounds, new Points(test, slotOf));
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
      .map(({ tests }) => tests.map((test) => chooserFor(cx.catalog, bounds, test, slotOf)));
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
