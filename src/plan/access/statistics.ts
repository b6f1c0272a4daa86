/*
 * What is known of a table's rows. Nothing is gathered ahead of time: the size is counted, and a
 * column is sampled when an estimate first asks about it.
 */
import type { Catalog } from '../../catalog/catalog.js';
import { columnMap } from '../../catalog/partitions.js';
import { sizeClass } from '../../catalog/reads.js';
import type { MaterializedView, Relation, Table } from '../../catalog/relations.js';
import type { Heap } from '../../storage/heap.js';
import { PAGE_SIZE } from '../../storage/page.js';
import { NEVER } from '../../storage/snapshot.js';
import type { Expression } from '../../tree/expression.js';
import type { HashKey, Type } from '../../types/type.js';
import type { Datum, Row } from '../../types/value.js';
import type { Planner } from '../planner.js';
import { bare } from './keys.js';

/** A table that is small now may be large by the time its cached plan runs again. */
const LEAST_ASSUMED_ROWS = 1000;
const SAMPLE_SIZE = 512;
/** A heap is sampled again once this share of its versions is new. */
const STALE_SHARE = 0.2;
/** The fractional parts of its multiples by squares fall in step with no pattern in the data. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface ColumnStatistics {
  readonly type: Type;
  /** The size of the table. */
  readonly rows: number;
  readonly nullShare: number;
  /** About how many different values the whole table has, nulls aside. */
  readonly distinct: number;
  /** The sampled values that are not null. */
  readonly values: readonly Datum[];
  /** How often the sample has each value, by the type's `key`. */
  readonly counts: ReadonlyMap<HashKey, number>;
  /** Whether some value is far commoner than the average one. */
  readonly isSkewed: boolean;
}

class Sample {
  readonly columns = new Map<number, ColumnStatistics | undefined>();

  constructor(
    readonly rows: readonly Row[],
    /** Where the heap ended when the sample was taken. */
    readonly end: number,
  ) {}
}

/** Makes a cache whose entries last while one statement is planned. */
export function rememberedBy<Key, T>(): (planner: Planner, key: Key, compute: () => T) => T {
  const caches = new WeakMap<object, Map<Key, T>>();
  return ({ tables }, key, compute) => {
    const cache = caches.get(tables) ?? new Map<Key, T>();
    caches.set(tables, cache);
    const value = cache.get(key) ?? compute();
    cache.set(key, value);
    return value;
  };
}

const heapSamples = new WeakMap<Heap, Sample>();
const partitionedSamples = rememberedBy<Relation, Sample>();
const partitionedSizes = rememberedBy<Relation, number>();

function storesRows(relation: Relation): relation is Table | MaterializedView {
  return relation.variant === 'table' || relation.variant === 'materializedView';
}

function leavesOf(catalog: Catalog, table: Table): Table[] {
  if (!table.partitionKey) return [table];
  return catalog.partitionsOf(table.oid).flatMap((partition) => leavesOf(catalog, partition));
}

/** A plan that is chosen by a table's size is not shared with a fork in which that is far different. */
function measuredSize(planner: Planner, relation: Relation): number {
  const { catalog, transaction } = planner.cx;
  if (!storesRows(relation)) return 0;
  if (relation.variant === 'table' && relation.partitionKey)
    return partitionedSizes(planner, relation, () =>
      leavesOf(catalog, relation).reduce((sum, leaf) => sum + measuredSize(planner, leaf), 0),
    );
  const size = transaction.store.sizeOf(relation);
  catalog.reads?.noteSize(relation, sizeClass(size));
  return size;
}

export function assumedSizeOf(planner: Planner, relation: Relation): number {
  return Math.max(measuredSize(planner, relation), LEAST_ASSUMED_ROWS);
}

/** The table and the position of the column that an expression is, if it is one. */
export function tableColumnOf(
  planner: Planner,
  expression: Expression,
): { table: Table | MaterializedView; column: number } | undefined {
  const node = bare(expression);
  if (node.kind !== 'column' || node.index < 0) return undefined;
  const table = planner.tables.get(node.source);
  return table && storesRows(table) ? { table, column: node.index } : undefined;
}

/** Nothing for a small table, which may well be a large one that has only begun to fill. */
export function statisticsOf(
  planner: Planner,
  expression: Expression,
): ColumnStatistics | undefined {
  const found = tableColumnOf(planner, expression);
  if (!found) return undefined;
  const { table, column } = found;
  const size = measuredSize(planner, table);
  if (sizeClass(size) === 0) return undefined;
  const { rows, columns } = sampleOf(planner, table, size);
  const type = planner.cx.catalog.type(table.columns[column].type);
  if (!columns.has(column) || columns.get(column)?.type.oid !== type.oid)
    columns.set(column, describeColumn(rows, column, type, size));
  return columns.get(column);
}

function sampleOf(planner: Planner, table: Table | MaterializedView, size: number): Sample {
  const { catalog, transaction } = planner.cx;
  if (table.variant === 'table' && table.partitionKey) {
    const sampleLeaf = (leaf: Table): Row[] => {
      const count = Math.round((SAMPLE_SIZE * transaction.store.sizeOf(leaf)) / size);
      if (count === 0) return [];
      const positions = columnMap(leaf, table);
      const rows = sampleRows(transaction.store.heap(leaf), count, leaf.oid);
      return rows.map((row) => positions.map((position) => row[position] ?? null));
    };
    return partitionedSamples(
      planner,
      table,
      () => new Sample(leavesOf(catalog, table).flatMap(sampleLeaf), 0),
    );
  }
  const heap = transaction.store.heap(table);
  let sample = heapSamples.get(heap);
  if (!sample || heap.end - sample.end > size * STALE_SHARE) {
    sample = new Sample(sampleRows(heap, SAMPLE_SIZE, 0), heap.end);
    heapSamples.set(heap, sample);
  }
  return sample;
}

/** Up to `count` different live rows. Each `seed` gives others. */
function sampleRows(heap: Heap, count: number, seed: number): Row[] {
  const { pageNumbers } = heap;
  const rows = new Map<number, Row>();
  for (let i = 1; i <= 4 * count && rows.size < count; i++) {
    const place = (((i * i + (seed % 1024)) * GOLDEN_RATIO) % 1) * pageNumbers.length;
    const position = Math.floor((pageNumbers[Math.floor(place)] + (place % 1)) * PAGE_SIZE);
    const row = position < heap.end ? heap.row(position) : null;
    if (row !== null && heap.removedAt(position) === NEVER) rows.set(position, row);
  }
  return [...rows.values()];
}

function describeColumn(
  sample: readonly Row[],
  column: number,
  type: Type,
  rows: number,
): ColumnStatistics | undefined {
  if (sample.length < SAMPLE_SIZE / 8) return undefined;
  const values = sample.map((row) => row[column] ?? null).filter((value) => value !== null);
  const counts = new Map<HashKey, number>();
  // The key of a container is as long as its text, and that of a record may fail.
  const key =
    type.element || type.terms || (type.base ?? type).kind === 'composite' ? undefined : type.key;
  if (key) for (const value of values) counts.set(key(value), (counts.get(key(value)) ?? 0) + 1);
  const nullShare = 1 - values.length / sample.length;
  const present = rows * (1 - nullShare);
  const distinct = Math.max(key ? distinctAmong(present, counts, values.length) : present, 1);
  const mostCommon = Math.max(...counts.values());
  const isSkewed =
    mostCommon > Math.max(SAMPLE_SIZE / 50, (4 * values.length) / distinct) ||
    (distinct < 8 && mostCommon > 0.8 * values.length);
  return { type, rows, nullShare, distinct, values, counts, isSkewed };
}

/** Haas and Stokes's estimate: the more values were seen only once, the more were not seen at all. */
function distinctAmong(
  total: number,
  counts: ReadonlyMap<HashKey, number>,
  sampled: number,
): number {
  if (sampled === 0) return 0;
  let singles = 0;
  for (const count of counts.values()) if (count === 1) singles++;
  return (sampled * counts.size) / (sampled - singles + (singles * sampled) / total);
}
