/**
 * A finder is a system view's index: it leads from a value in a key column to the objects whose
 * rows may have that value.
 */
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject, ObjectKind, ObjectOf, SchemaMember } from '../catalog/objects.js';
import type { Oid } from '../types/value.js';
import { FIRST_DERIVED_OID } from './catalog-oids.js';

export interface Finder {
  /** About how many objects one value finds. */
  readonly yields: number;
  /**
   * Returns the objects in any order. Finding too many is harmless, because the view skips those
   * that it does not describe and the query still tests each row.
   */
  find(catalog: Catalog, value: never, kind: ObjectKind | undefined): readonly CatalogObject[];
}

/** A view's finders, by the name of the key column. */
export type Keys = Readonly<Record<string, Finder>>;

const YIELDS = { one: 1, parts: 4, namesakes: 20, schema: 200 } as const;
const NONE: readonly never[] = [];

export function objectsAt(catalog: Catalog, oid: Oid): readonly CatalogObject[] {
  const object = catalog.object(oid);
  return object ? [object] : NONE;
}

export const byOid: Finder = { yields: YIELDS.one, find: objectsAt };

export const byName: Finder = {
  yields: YIELDS.one,
  find: (catalog, name: string, kind: ObjectKind) => catalog.named(kind, name),
};

/** For triggers and policies, whose names are often the same from one table to the next. */
export const byCommonName: Finder = { ...byName, yields: YIELDS.namesakes };

/** Finds the objects that belong to the one with a given OID, such as a table's indexes. */
export function byOwner(find: (catalog: Catalog, owner: Oid) => readonly CatalogObject[]): Finder {
  return { yields: YIELDS.parts, find };
}

/** Adapts a finder by OID to a column that holds the object's name. */
export function viaName(kind: ObjectKind, finder: Finder): Finder {
  return {
    yields: finder.yields,
    find: (catalog, name: string, wanted) =>
      catalog.named(kind, name).flatMap(({ oid }) => finder.find(catalog, oid as never, wanted)),
  };
}

/** Adapts a finder by OID to a column of names that end in `_` and the OID. */
export function viaSuffix(finder: Finder): Finder {
  return {
    yields: finder.yields,
    find(catalog, name: string, kind) {
      const digits = /_(\d{1,10})$/.exec(name)?.[1];
      return digits === undefined ? NONE : finder.find(catalog, Number(digits) as never, kind);
    },
  };
}

export function either(first: Finder, second: Finder): Finder {
  return {
    yields: Math.max(first.yields, second.yields),
    find: (...query) => [...first.find(...query), ...second.find(...query)],
  };
}

/**
 * Makes a function that finds the items of a list by the OIDs that they refer to. Each list is
 * indexed once, when it is first searched.
 */
function filedBy<Item>(
  oidsOf: (item: Item) => readonly (Oid | undefined)[],
): (list: readonly Item[], oid: Oid) => readonly Item[] {
  const files = new WeakMap<readonly Item[], Map<Oid | undefined, Item[]>>();
  return (list, wanted) => {
    let file = files.get(list);
    if (!file) {
      file = new Map();
      for (const item of list) {
        for (const oid of oidsOf(item)) {
          const items = file.get(oid);
          if (items) items.push(item);
          else file.set(oid, [item]);
        }
      }
      files.set(list, file);
    }
    return file.get(wanted) ?? NONE;
  };
}

/**
 * Finds users' objects by a reference that the catalog does not index. No built-in object may have
 * such a reference.
 */
export function byReference<Kind extends ObjectKind>(
  kind: Kind,
  oidsOf: (object: ObjectOf<Kind>) => readonly (Oid | undefined)[],
): Finder {
  const lookUp = filedBy(oidsOf);
  return { yields: YIELDS.parts, find: (catalog, oid: Oid) => lookUp(catalog.allOwn(kind), oid) };
}

const inSchema = filedBy((member: CatalogObject) => [(member as SchemaMember).schema]);

/**
 * Built-in objects are made on demand and are all in built-in schemas, so a search of a user's
 * schema avoids making them.
 */
export const bySchema: Finder = {
  yields: YIELDS.schema,
  find(catalog, schema: Oid, kind: ObjectKind) {
    const own = inSchema(catalog.allOwn(kind), schema);
    return catalog.builtins.byOid(schema)
      ? [...inSchema(catalog.builtins.all(kind), schema), ...own]
      : own;
  },
};

export const bySchemaName = viaName('schema', bySchema);
export const constraintsByOwner = byOwner((catalog, oid) => catalog.constraintsOn(oid));
export const foreignKeysByTarget = byOwner((catalog, oid) => catalog.foreignKeysTo(oid));
export const indexesByTable = byOwner((catalog, oid) => catalog.indexesOn(oid));
export const policiesByTable = byOwner((catalog, oid) => catalog.policiesOn(oid));
export const triggersByTable = byOwner((catalog, oid) => catalog.triggersOn(oid));

/** Finds a view by the OID of its rule. */
export const byRule: Finder = {
  ...byOid,
  find: (catalog, oid: Oid) => objectsAt(catalog, oid - FIRST_DERIVED_OID),
};

/** Finds a relation by the OID of one of its columns' defaults. */
export const byDefault = byReference('relation', ({ columns }) =>
  columns.flatMap(({ defaultOid }) => defaultOid ?? []),
);
