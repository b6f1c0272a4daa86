import type { Oid } from '../types/value.js';
import { Catalog } from './catalog.js';
import { ageOf, dependenciesOf, type Dependency } from './dependencies.js';
import type { CatalogObject, Grant } from './objects.js';
import type { Relation } from './relations.js';

/**
 * Dependencies, indexed by the object depended on, for the version of the catalog that was last
 * asked about. Versions share nearly all their objects, so moving to another only has to account
 * for the few that differ. The index is kept beside the catalog, and not in it, because most
 * changes are never followed by a question that needs it.
 */
class ReverseIndex {
  readonly byOid = new Map<Oid, Set<Dependency>>();
  /** The OIDs of the objects that mention each role. */
  readonly byRole = new Map<Oid, Set<Oid>>();

  constructor(private catalog: Catalog) {}

  moveTo(next: Catalog): void {
    const { catalog } = this;
    if (next === catalog) return;
    for (const oid of catalog.oidsChangedIn(next)) {
      const before = catalog.object(oid);
      const after = next.object(oid);
      if (before) this.remove(catalog, before);
      if (after) this.add(next, after);
    }
    this.catalog = next;
  }

  private add(catalog: Catalog, object: CatalogObject): void {
    for (const dependency of dependenciesOf(catalog, object))
      file(this.byOid, dependency.on.oid, dependency);
    for (const role of rolesIn(object)) file(this.byRole, role, object.oid);
  }

  private remove(catalog: Catalog, object: CatalogObject): void {
    for (const dependency of dependenciesOf(catalog, object))
      unfile(this.byOid, dependency.on.oid, dependency);
    for (const role of rolesIn(object)) unfile(this.byRole, role, object.oid);
  }
}

function file<Item>(sets: Map<Oid, Set<Item>>, key: Oid, item: Item): void {
  const set = sets.get(key);
  if (set) set.add(item);
  else sets.set(key, new Set([item]));
}

function unfile<Item>(sets: Map<Oid, Set<Item>>, key: Oid, item: Item): void {
  const set = sets.get(key);
  set?.delete(item);
  if (set?.size === 0) sets.delete(key);
}

/** The roles that an object mentions, with repeats. */
function rolesIn(object: CatalogObject): readonly Oid[] {
  if (object.kind === 'policy') return object.roles;
  if (object.kind === 'role') return object.memberOf.map(({ grantor }) => grantor);
  const roles = 'owner' in object ? [object.owner] : [];
  if (object.kind === 'defaultPrivileges') roles.push(object.role);
  const addGrants = (acl: readonly Grant[] = []): void => {
    for (const { grantee, grantor } of acl) roles.push(grantee, grantor);
  };
  if ('acl' in object) addGrants(object.acl);
  if (object.kind === 'relation') for (const { acl } of object.columns) addGrants(acl);
  return roles;
}

const indexes = new WeakMap<Catalog['lineage'], ReverseIndex>();

function indexOf(catalog: Catalog): ReverseIndex {
  const index = indexes.get(catalog.lineage) ?? new ReverseIndex(Catalog.empty(catalog.builtins));
  // An index that an error left half moved is not used again.
  indexes.delete(catalog.lineage);
  index.moveTo(catalog);
  indexes.set(catalog.lineage, index);
  return index;
}

/** What depends on an object or on any of its columns, oldest first. */
export function dependenciesOn(catalog: Catalog, oid: Oid): Dependency[] {
  return [...(indexOf(catalog).byOid.get(oid) ?? [])].sort(
    (a, b) => ageOf(catalog, a) - ageOf(catalog, b),
  );
}

/** The relations that depend on an object, directly or through others, in order of OID. */
export function relationsBuiltOn(catalog: Catalog, oid: Oid): Relation[] {
  const { byOid } = indexOf(catalog);
  const reached = new Set([oid]);
  for (const each of reached) {
    for (const { object } of byOid.get(each) ?? []) reached.add(object.oid);
    // A composite type's columns are in a relation that depends on the type, and not the other way
    // round.
    const relation = catalog.find('relation', each);
    if (relation?.variant === 'composite' && relation.rowType) reached.add(relation.rowType);
  }
  reached.delete(oid);
  return [...reached].sort((a, b) => a - b).flatMap((each) => catalog.find('relation', each) ?? []);
}

/**
 * The objects that mention a role, as owner, grantor, grantee or a policy's subject, in order of
 * OID.
 */
export function objectsMentioning(catalog: Catalog, role: Oid): CatalogObject[] {
  const oids = [...(indexOf(catalog).byRole.get(role) ?? [])];
  return oids.sort((a, b) => a - b).flatMap((oid) => catalog.object(oid) ?? []);
}
