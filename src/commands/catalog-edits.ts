/*
 * The catalog is immutable, so a command changes an object by putting a new version into
 * `cx.catalog`. An object read earlier does not see that change: `current` reads it again.
 */

import { describeObject } from '../catalog/descriptions.js';
import type { CatalogObject } from '../catalog/objects.js';
import type { Column, Relation } from '../catalog/relations.js';
import { unsupported } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';

/** The latest version of an object that a command may have changed since it read it. */
export function current<T extends CatalogObject>(cx: ExecutionContext, object: T): T {
  return cx.catalog.object(object.oid) as T;
}

export function save<T extends CatalogObject>(cx: ExecutionContext, object: T): T {
  cx.catalog = cx.catalog.put(object);
  return object;
}

/** Changes some fields of an object's latest version. */
export function amend<T extends CatalogObject>(
  cx: ExecutionContext,
  object: T,
  changes: Partial<T>,
): T {
  if (cx.catalog.builtins.byOid(object.oid))
    throw unsupported(`changing the built-in ${describeObject(cx, object)}`);
  return save(cx, { ...current(cx, object), ...changes });
}

export function amendColumn<R extends Relation>(
  cx: ExecutionContext,
  relation: R,
  position: number,
  changes: Partial<Column>,
): R {
  const { columns } = current(cx, relation);
  return amend<Relation>(cx, relation, {
    columns: columns.with(position, { ...columns[position], ...changes }),
  }) as R;
}
