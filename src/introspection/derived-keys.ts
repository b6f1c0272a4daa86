import { Catalog } from '../catalog/catalog.js';
import { columnMap } from '../catalog/partitions.js';
import type { ForeignKey, Index, Table } from '../catalog/relations.js';
import type { Oid } from '../types/value.js';
import { FIRST_DERIVED_OID } from './catalog-oids.js';

/**
 * The copies of foreign keys that PostgreSQL lists, one for each partition of a referenced table.
 * The catalog here keeps only their names.
 */
export function targetPartitionKeys(catalog: Catalog): (ForeignKey & { readonly parent: Oid })[] {
  const copies: ReturnType<typeof targetPartitionKeys> = [];
  for (const key of catalog.foreignKeysToPartitions()) {
    const { targetPartitions = [] } = key;
    const first = FIRST_DERIVED_OID + copies.length;
    for (const [i, { partition, name }] of targetPartitions.entries()) {
      const table = catalog.get('relation', partition) as Table;
      const above = targetPartitions.findIndex(
        (each) => each.partition === table.partitionOf?.parent,
      );
      const positions = columnMap(table, catalog.get('relation', key.target));
      const isPartOfIndex = (oid: Oid | undefined): boolean =>
        oid !== undefined &&
        (oid === key.index || isPartOfIndex((catalog.get('relation', oid) as Index).parent));
      copies.push({
        ...key,
        oid: first + i,
        name,
        comment: undefined,
        parent: above < 0 ? key.oid : first + above,
        target: partition,
        targetColumns: key.targetColumns.map((column) => positions[column]),
        index: catalog.indexesOn(partition).find(({ oid }) => isPartOfIndex(oid))?.oid ?? key.index,
      });
    }
  }
  return copies;
}
