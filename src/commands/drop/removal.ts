import type { CatalogObject } from '../../catalog/objects.js';
import type { Address } from '../../catalog/references.js';
import type { Column, Index } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { requireNoPendingTriggers } from '../../execute/writes/api.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { TYPE } from '../../types/oids.js';
import { NO_TYPMOD } from '../../types/type.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { objectAt, tableAt } from '../lookup.js';

/** Takes objects out of the catalog. `addresses` must include everything that depends on them. */
export function removeObjects(cx: ExecutionContext, addresses: readonly Address[]): void {
  const wholes = new Set(
    addresses.filter(({ column }) => column === undefined).map(({ oid }) => oid),
  );
  for (const { oid, column, isDefault } of addresses) {
    const object = objectAt(cx, oid);
    lockForRemoval(cx, object);
    if (object.kind === 'relation' && column === undefined) {
      if (object.variant === 'table') requireNoPendingTriggers(cx, object, 'DROP TABLE');
      if (object.variant === 'index' && !wholes.has(object.table)) forgetIndex(cx, object);
    } else if (object.kind === 'relation' && column !== undefined && !wholes.has(oid)) {
      if (isDefault) amendColumn(cx, object, column, { default: undefined, defaultOid: undefined });
      else amend(cx, object, { columns: object.columns.with(column, droppedColumn(column)) });
    }
  }
  cx.catalog = cx.catalog.remove(...wholes);
}

function lockForRemoval(cx: ExecutionContext, object: CatalogObject): void {
  const affected = [object.oid];
  if ('on' in object) affected.push(object.on);
  if (object.kind === 'constraint' && object.variant === 'foreignKey') affected.push(object.target);
  if (object.kind === 'relation' && object.variant === 'index') affected.push(object.table);
  if (object.kind === 'relation' && object.variant === 'table' && object.partitionOf)
    affected.push(object.partitionOf.parent);
  for (const oid of affected) {
    const relation = cx.catalog.find('relation', oid);
    if (relation) cx.transaction.lockRelation(relation, LOCK_MODE.accessExclusive);
  }
}

function forgetIndex(cx: ExecutionContext, index: Index): void {
  const table = tableAt(cx, index.table);
  if (table.replicaIdentity === index.oid) amend(cx, table, { replicaIdentity: 'nothing' });
}

function droppedColumn(position: number): Column {
  return {
    name: `........pg.dropped.${position + 1}........`,
    type: TYPE.int4,
    typmod: NO_TYPMOD,
    dropped: true,
  };
}
