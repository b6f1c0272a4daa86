import type { Context } from '../../builtins/context.js';
import { fn, type Family } from '../../builtins/declare.js';
import { INDEX_METHODS } from '../../catalog/index-methods.js';
import type { Relation } from '../../catalog/relations.js';
import type { Oid } from '../../types/value.js';
import { ACCESS_METHODS } from '../catalogs/operator-classes.js';
import { about } from './definitions.js';

/** For each property, the index methods that have it in PostgreSQL. */
type Properties = Readonly<Record<string, readonly string[]>>;

const OF_INDEXES: Properties = {
  clusterable: ['btree', 'gist'],
  index_scan: ['btree', 'hash', 'gist', 'spgist'],
  bitmap_scan: ['btree', 'hash', 'gist', 'spgist', 'gin', 'brin'],
  backward_scan: ['btree', 'hash'],
};

const OF_COLUMNS: Properties = {
  orderable: ['btree'],
  distance_orderable: [],
  returnable: ['btree', 'gist', 'spgist'],
  search_array: ['btree'],
  search_nulls: ['btree', 'gist', 'spgist', 'brin'],
};

function ownValue<T>(table: Readonly<Record<string, T>>, property: string): T | undefined {
  return Object.hasOwn(table, property.toLowerCase()) ? table[property.toLowerCase()] : undefined;
}

function methodProperty(oid: Oid, property: string): boolean | null {
  const method = [...INDEX_METHODS].find(([name]) => ACCESS_METHODS.get(name) === oid)?.[1];
  if (!method) return null;
  const properties = {
    can_order: !!method.ordered,
    can_unique: !!method.unique,
    can_multi_col: !!method.multicolumn,
    can_exclude: !!method.exclusion,
    can_include: !!method.include,
  };
  return ownValue(properties, property) ?? null;
}

function columnProperty(
  _: Context,
  index: Relation,
  number: number,
  property: string,
): boolean | undefined {
  if (index.variant !== 'index' || number < 1 || number > index.columns.length) return undefined;
  if (number > index.keys.length)
    return ownValue({ orderable: false, distance_orderable: false, returnable: true }, property);
  const { descending, nullsFirst } = index.keys[number - 1];
  const order = ownValue(
    { asc: !descending, desc: descending, nulls_first: nullsFirst, nulls_last: !nullsFirst },
    property,
  );
  return order === undefined
    ? ownValue(OF_COLUMNS, property)?.includes(index.method)
    : order && index.method === 'btree';
}

export const indexPropertyFunctions: Family = () => [
  fn('pg_indexam_has_property(oid, text) bool stable', methodProperty),
  about('relation', 'pg_index_has_property(regclass, text) bool', (_, index, property: string) =>
    index.variant === 'index' ? ownValue(OF_INDEXES, property)?.includes(index.method) : undefined,
  ),
  about('relation', 'pg_index_column_has_property(regclass, int4, text) bool', columnProperty),
];
