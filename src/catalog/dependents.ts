import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { ageOf, dependenciesOf, type Dependency } from './dependencies.js';
import type { CatalogObject } from './objects.js';

/**
 * Dependencies by what they are on, for whichever version of a catalog was asked about last. Successive versions share
 * nearly all their objects, so moving from one to another only has to account for the few that differ.
 */
class ReverseIndex {
  readonly byOid = new Map<Oid, Set<Dependency>>();
  private catalog: Catalog | undefined = undefined;
  /** In order of OID. */
  private objects: readonly CatalogObject[] = [];

  moveTo(catalog: Catalog): void {
    if (catalog === this.catalog) return;
    const [before, after] = [this.objects, catalog.ownObjects()];
    for (let old = 0, next = 0; old < before.length || next < after.length;) {
      if (before[old] === after[next]) {
        old++;
        next++;
      } else if (next === after.length || (old < before.length && before[old].oid <= after[next].oid)) {
        this.remove(dependenciesOf(this.catalog!, before[old++]));
      } else {
        this.add(dependenciesOf(catalog, after[next++]));
      }
    }
    this.catalog = catalog;
    this.objects = after;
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

let index: ReverseIndex | undefined;

/** What depends on an object or on any of its columns, oldest first. */
export function dependenciesOn(catalog: Catalog, oid: Oid): Dependency[] {
  // An index that an error left half moved is not used again.
  const moving = index ?? new ReverseIndex();
  index = undefined;
  moving.moveTo(catalog);
  index = moving;
  return [...(index.byOid.get(oid) ?? [])].sort((a, b) => ageOf(catalog, a) - ageOf(catalog, b));
}
