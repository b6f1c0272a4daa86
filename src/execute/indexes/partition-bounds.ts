import { partitionHash } from '../../builtins/hashing/partitions.js';
import type { Catalog } from '../../catalog/catalog.js';
import { valueOrder } from '../../catalog/expression-collations.js';
import { orderedPartitions } from '../../catalog/partition-order.js';
import type { PartitionBound, PartitionKey, RangeBound, Table } from '../../catalog/relations.js';
import type { EntryRange } from '../../storage/indexes/sorted.js';
import { ascending } from '../../tree/build.js';
import type { SortKey } from '../../tree/query.js';
import type { Environment } from '../../types/environment.js';
import type { Comparator, Type } from '../../types/type.js';
import type { Row, Value } from '../../types/value.js';
import { guardedBy } from '../sharing/guarded.js';
import { compileEntryOrder, FIRST, LAST } from './key-order.js';

/** A range of keys that belongs to the partition with some number. */
interface Piece extends EntryRange {
  readonly partition: number;
}

/** The bounds of one table's partitions, arranged for searching. */
export class Bounds {
  /** In the order that they are scanned. A partition's number is its position here. */
  readonly partitions: readonly Table[];
  readonly strategy: PartitionKey['strategy'] | undefined;
  readonly keys: readonly SortKey[];
  private readonly types: readonly Type[];
  readonly compare: Comparator<Row>;
  /** For each modulus, the partition that has each remainder. */
  private readonly hashed = new Map<number, Map<number, number>>();
  /** In order. The value of a list is a range by itself. */
  private readonly pieces: readonly Piece[];
  /** The number of the default partition, or -1. */
  private readonly fallback: number;

  constructor(catalog: Catalog, table: Table) {
    this.keys = (table.partitionKey?.keys ?? []).map(ascending);
    this.strategy = table.partitionKey?.strategy;
    this.types = this.keys.map(({ expression }) => catalog.type(expression.type));
    this.compare = compileEntryOrder(catalog, this.keys);
    this.partitions = orderedPartitions(
      catalog,
      table,
      this.keys.map(({ expression }) => valueOrder(catalog, expression)),
    );
    const bounds = this.partitions.map(({ partitionOf }) => partitionOf?.bound);
    this.pieces = sortedPieces(bounds, this.compare);
    this.fallback = bounds.findIndex((bound) => bound?.strategy === 'default');
    for (const [partition, bound] of bounds.entries()) {
      if (bound?.strategy !== 'hash') continue;
      const byRemainder = this.hashed.get(bound.modulus) ?? new Map<number, number>();
      this.hashed.set(bound.modulus, byRemainder.set(bound.remainder, partition));
    }
  }

  /** The partition that a row with these keys belongs in. */
  partitionFor(env: Environment, keys: Row): Table | undefined {
    const found: number[] = [];
    if (this.strategy === 'hash') this.addHashed(env, keys, found);
    else if (this.strategy === 'range' && keys.includes(null)) this.addDefault(found);
    else this.addMeeting({ from: [...keys, FIRST], to: [...keys, LAST] }, found);
    return found.length > 0 ? this.partitions[found[0]] : undefined;
  }

  /** Adds the partitions that a range meets, and the default one unless they cover it all. */
  addMeeting({ from, to }: EntryRange, found: number[]): void {
    const { pieces, compare } = this;
    let low = 0;
    let high = pieces.length;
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

  addHashed(env: Environment, keys: Row, found: number[]): void {
    const hash = partitionHash(env, this.types, keys);
    for (const [modulus, byRemainder] of this.hashed) {
      const partition = byRemainder.get(Number(hash % BigInt(modulus)));
      if (partition !== undefined) found.push(partition);
    }
  }
}

export const boundsOf = guardedBy((cx, table: Table) => new Bounds(cx.catalog, table));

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
