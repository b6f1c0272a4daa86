import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject } from '../catalog/objects.js';
import type { Oid } from '../types/value.js';
import { FIRST_DERIVED_OID } from './catalog-oids.js';
import { targetPartitionKeys } from './derived-keys.js';
import { FIRST_INTERNAL_TRIGGER_OID, internalTriggerAt } from './internal-triggers.js';

/** As `Catalog.object`, but it also finds the constraints and triggers that are only listed. */
export function objectAt(catalog: Catalog, oid: Oid): CatalogObject | undefined {
  if (oid >= FIRST_INTERNAL_TRIGGER_OID) return internalTriggerAt(catalog, oid);
  return oid < FIRST_DERIVED_OID
    ? catalog.object(oid)
    : targetPartitionKeys(catalog)[oid - FIRST_DERIVED_OID];
}
