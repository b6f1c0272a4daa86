import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject } from '../catalog/objects.js';
import type { CatalogKey, Reads } from '../catalog/reads.js';
import type { Oid } from '../types/value.js';
import type { Description, Memory, Reader } from './remembering.js';

/**
 * A survey starts afresh when it has filed this many more descriptions than it holds, because most
 * of `readers` is then about objects that are long gone.
 */
const MOST_STALE_FILINGS = 10_000;

/**
 * The descriptions of many objects, all true of one version of the catalog and indexed by the
 * catalog keys that they read. Moving to another version drops those that read a changed key, so
 * the rest need no checking.
 */
export class Survey {
  private readonly descriptions = new Map<Oid, Description>();
  /** For each catalog key, the objects whose descriptions read it. */
  private readonly readers = new Map<CatalogKey, Set<Oid>>();
  private filings = 0;

  constructor(
    private catalog: Catalog,
    private readonly memory: Memory<CatalogObject>,
  ) {}

  describeAll(reader: Reader, objects: readonly CatalogObject[]): Description[] {
    this.moveTo(reader.catalog);
    return objects.map((object) => {
      const known = this.descriptions.get(object.oid);
      return known && reader.sharesViewpoint(known) ? known : this.add(reader, object);
    });
  }

  private moveTo(next: Catalog): void {
    if (this.filings > this.descriptions.size + MOST_STALE_FILINGS) {
      this.descriptions.clear();
      this.readers.clear();
      this.filings = 0;
    }
    for (const key of this.catalog.keysChangedIn(next)) {
      if (typeof key === 'number') this.descriptions.delete(key);
      for (const oid of this.readers.get(key) ?? []) this.descriptions.delete(oid);
      this.readers.delete(key);
    }
    this.catalog = next;
  }

  private add(reader: Reader, object: CatalogObject): Description {
    const description = this.memory.recall(reader, object);
    this.file(object.oid, description.reads);
    this.descriptions.set(object.oid, description);
    this.filings++;
    return description;
  }

  private file(oid: Oid, { entries, parts }: Reads): void {
    for (const key of entries.keys())
      this.readers.set(key, (this.readers.get(key) ?? new Set<Oid>()).add(oid));
    parts?.forEach((part) => this.file(oid, part));
  }
}
