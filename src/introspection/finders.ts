/**
 * The ways from a value in a key column of a system view to the objects whose rows may have that
 * value.
 */
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject, ObjectKind, ObjectOf, SchemaMember } from '../catalog/objects.js';
import type { Oid } from '../types/value.js';

export interface Finder {
  /** About how many objects one value finds. */
  readonly yields: number;
  /**
   * In any order. The view passes over those that are not its subjects, so it is only wrong to find
   * too few.
   */
  find(catalog: Catalog, value: never, kind: ObjectKind | undefined): readonly CatalogObject[];
}

/** By the name of the column. */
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

/** Finds what belongs to one object, as its indexes do to a table. */
export function byOwner(find: (catalog: Catalog, owner: Oid) => readonly CatalogObject[]): Finder {
  return { yields: YIELDS.parts, find };
}

/** The same search, for a column that has the name of an object in place of its OID. */
export function viaName(kind: ObjectKind, finder: Finder): Finder {
  return {
    yields: finder.yields,
    find: (catalog, name: string, wanted) =>
      catalog.named(kind, name).flatMap(({ oid }) => finder.find(catalog, oid as never, wanted)),
  };
}

/** The same search, for a column of names that are made unique by ending in the OID. */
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
 * Looks objects up in a list by OIDs that they hold. Each list is filed once, when it is first
 * searched.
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

/** For a reference that the catalog keeps no list for, and that built-in objects do not have. */
export function byReference<Kind extends ObjectKind>(
  kind: Kind,
  oidsOf: (object: ObjectOf<Kind>) => readonly (Oid | undefined)[],
): Finder {
  const lookUp = filedBy(oidsOf);
  return { yields: YIELDS.parts, find: (catalog, oid: Oid) => lookUp(catalog.allOwn(kind), oid) };
}

const builtinLists = new Map<ObjectKind, readonly CatalogObject[]>();

export function builtinsOf(catalog: Catalog, kind: ObjectKind): readonly CatalogObject[] {
  if (!builtinLists.has(kind)) builtinLists.set(kind, catalog.builtins.all(kind));
  return builtinLists.get(kind)!;
}

const inSchema = filedBy((member: CatalogObject) => [(member as SchemaMember).schema]);

/**
 * Built-in objects are all in built-in schemas, so a search of any other does not even make them.
 */
export const bySchema: Finder = {
  yields: YIELDS.schema,
  find(catalog, schema: Oid, kind: ObjectKind) {
    const own = inSchema(catalog.allOwn(kind), schema);
    return catalog.builtins.byOid(schema)
      ? [...inSchema(builtinsOf(catalog, kind), schema), ...own]
      : own;
  },
};

export const bySchemaName = viaName('schema', bySchema);
export const constraintsByOwner = byOwner((catalog, oid) => catalog.constraintsOn(oid));
export const foreignKeysByTarget = byOwner((catalog, oid) => catalog.foreignKeysTo(oid));
export const indexesByTable = byOwner((catalog, oid) => catalog.indexesOn(oid));
export const policiesByTable = byOwner((catalog, oid) => catalog.policiesOn(oid));
export const triggersByTable = byOwner((catalog, oid) => catalog.triggersOn(oid));
