/** What several system views and functions need to know of a relation, in PostgreSQL's terms. */
import type { Catalog } from '../catalog/catalog.js';
import type { Namespace } from '../catalog/namespace.js';
import type { Constraint, Relation, Table } from '../catalog/relations.js';
import { withoutCollation } from '../deparse/definitions/indexes.js';
import type { Expression } from '../tree/expression.js';
import type { Oid } from '../types/value.js';
import { attributeNumber } from './system-views.js';

/** The letter in `pg_class.relkind`. */
export function relationKind({ catalog }: Namespace, relation: Relation): string {
  switch (relation.variant) {
    case 'table':
      return relation.partitionKey ? 'p' : 'r';
    case 'index':
      return (catalog.get('relation', relation.table) as Table).partitionKey ? 'I' : 'i';
    case 'systemView':
      return relation.isTable ? 'r' : 'v';
    default:
      return { view: 'v', materializedView: 'm', sequence: 'S', composite: 'c' }[relation.variant];
  }
}

/**
 * Foreign keys and deferrable keys count too: PostgreSQL enforces them with triggers, and clients
 * look for keys only on tables that have triggers.
 */
export function hasTriggers({ catalog }: Namespace, { oid }: Relation): boolean {
  const isTriggered = ({ variant, deferrable }: Constraint): boolean =>
    variant === 'foreignKey' || !!deferrable;
  return (
    catalog.triggersOn(oid).length + catalog.foreignKeysTo(oid).length > 0 ||
    catalog.constraintsOn(oid).some(isTriggered)
  );
}

export function parentOf(relation: Relation): Oid | undefined {
  return relation.variant === 'index' ? relation.parent : (relation as Table).partitionOf?.parent;
}

/** A partitioned table's partitions, or a partitioned index's parts. */
export function childrenOf(catalog: Catalog, parent: Oid): readonly Relation[] {
  const index = catalog.find('relation', parent);
  if (index?.variant !== 'index') return catalog.partitionsOf(parent);
  const indexes = catalog.partitionsOf(index.table).flatMap(({ oid }) => catalog.indexesOn(oid));
  return indexes.filter((each) => each.parent === parent).sort((a, b) => a.oid - b.oid);
}

/** `relfilenode`, which changes when the relation is rewritten. It is 0 if nothing is stored. */
export function fileNode(cx: Namespace, relation: Relation): Oid {
  if (!'rmSi'.includes(relationKind(cx, relation)) || relation.variant === 'systemView') return 0;
  return relation.fileNode ?? ('storage' in relation ? relation.storage : relation.oid);
}

/** The number of the column that an index or partition key is, or 0 if it is an expression. */
export function keyNumber(key: Expression): number {
  const bare = withoutCollation(key);
  return bare.kind === 'column' ? attributeNumber(bare.index) : 0;
}

export function relationsOf<Variant extends Relation['variant']>(
  { catalog }: Namespace,
  variant: Variant,
): Extract<Relation, { variant: Variant }>[] {
  return catalog
    .allOwn('relation')
    .filter((each): each is Extract<Relation, { variant: Variant }> => each.variant === variant);
}

/** Whether the relation is a temporary one of another connection. */
export function isOthersTemporary(
  { searchPath }: Namespace,
  { persistence, schema }: Relation,
): boolean {
  return persistence === 'temporary' && schema !== searchPath.temporary;
}
