import type { Oid } from '../types/value.js';
import { Catalog } from './catalog.js';
import { ageOf, dependenciesOf, type Dependency } from './dependencies.js';
import type { Relation } from './relations.js';

/**
 * Dependencies by what they are on, for whichever version of a catalog was asked about last. Versions share nearly all
 * their objects, so moving from one to another only has to account for the few that differ. It is kept beside the
 * catalog, and not in it, because most changes are never followed by a question that needs it.
 */
class ReverseIndex {
  readonly byOid = new Map<Oid, Set<Dependency>>();

  constructor(private catalog: Catalog) {}

  moveTo(next: Catalog): void {
    const { catalog } = this;
    if (next === catalog) return;
    for (const oid of catalog.oidsChangedIn(next)) {
      const before = catalog.object(oid);
      const after = next.object(oid);
      if (before) this.remove(dependenciesOf(catalog, before));
      if (after) this.add(dependenciesOf(next, after));
    }
    this.catalog = next;
  }

  private add(dependencies: readonly Dependency[]): void {
    for (const dependency of dependencies) {
      const { oid } = dependency.on;
      this.byOid.set(oid, (this.byOid.get(oid) ?? new Set<Dependency>()).add(dependency));
    }
  }

  private remove(dependencies: readonly Dependency[]): void {
    for (const dependency of dependencies) {
      const others = this.byOid.get(dependency.on.oid)!;
      others.delete(dependency);
      if (others.size === 0) this.byOid.delete(dependency.on.oid);
    }
  }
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
  return [...(indexOf(catalog).byOid.get(oid) ?? [])].sort((a, b) => ageOf(catalog, a) - ageOf(catalog, b));
}

/** The relations that depend on an object, directly or through others, in order of OID. */
export function relationsBuiltOn(catalog: Catalog, oid: Oid): Relation[] {
  const { byOid } = indexOf(catalog);
  const reached = new Set([oid]);
  for (const each of reached) for (const { object } of byOid.get(each) ?? []) reached.add(object.oid);
  reached.delete(oid);
  return [...reached].sort((a, b) => a - b).flatMap((each) => catalog.find('relation', each) ?? []);
}
