import { relationsBuiltOn } from '../catalog/dependents.js';
import {
  liveColumns,
  type Index,
  type MaterializedView,
  type Relation,
  type Table,
} from '../catalog/relations.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { Oid } from '../types/value.js';

/** The types that a value of this one directly holds. */
function partsOf(cx: ExecutionContext, oid: Oid): Oid[] {
  const type = cx.catalog.get('type', oid);
  switch (type.variant) {
    case 'array':
      return [type.element];
    case 'domain':
      return [type.base];
    case 'range':
      return [type.subtype];
    case 'multirange':
      return [type.range];
    case 'composite':
      return cx.catalog
        .get('relation', type.relation)
        .columns.filter(({ dropped }) => !dropped)
        .map((column) => column.type);
    default:
      return [];
  }
}

export function containsType(cx: ExecutionContext, outer: Oid, inner: Oid): boolean {
  return outer === inner || partsOf(cx, outer).some((part) => containsType(cx, part, inner));
}

export interface StoredColumn {
  readonly relation: Table | MaterializedView | Index;
  readonly position: number;
}

/** The columns with stored values whose types are `inner`, or hold it at any depth. */
export function storedColumns(cx: ExecutionContext, inner: Oid): StoredColumn[] {
  return relationsBuiltOn(cx.catalog, inner).flatMap((relation) => {
    if (
      relation.variant !== 'table' &&
      relation.variant !== 'materializedView' &&
      relation.variant !== 'index'
    )
      return [];
    return liveColumns(relation).flatMap((position) =>
      containsType(cx, relation.columns[position].type, inner) ? [{ relation, position }] : [],
    );
  });
}

export function columnLabel({ relation, position }: StoredColumn): string {
  return `${relation.name}.${relation.columns[position].name}`;
}

/**
 * Refuses a change to a relation whose row type is stored in some column, because the values in
 * that column would not be rewritten.
 */
export function forbidStoredRows(cx: ExecutionContext, relation: Relation): void {
  const [use] = storedColumns(cx, relation.rowType!);
  if (!use) return;
  const message =
    relation.variant === 'composite'
      ? `cannot alter type "${relation.name}" because column "${columnLabel(use)}" uses it`
      : `cannot alter table "${relation.name}" because column "${columnLabel(use)}" uses its row type`;
  throw sqlError('feature_not_supported', message);
}

export function isDomainOver(cx: ExecutionContext, oid: Oid, domain: Oid): boolean {
  const type = cx.catalog.get('type', oid);
  return oid === domain || (type.variant === 'domain' && isDomainOver(cx, type.base, domain));
}

export function hasDomainConstraints(cx: ExecutionContext, oid: Oid): boolean {
  const type = cx.catalog.get('type', oid);
  return (
    type.variant === 'domain' &&
    (cx.catalog.constraintsOn(oid).length > 0 || hasDomainConstraints(cx, type.base))
  );
}
