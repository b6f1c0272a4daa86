import { LRUCache } from 'lru-cache';
import type { Catalog } from '../catalog/catalog.js';
import type { CatalogObject } from '../catalog/objects.js';
import type { ExecutionContext } from '../execute/context.js';
import { deriveVersion, Versions } from '../execute/sharing/versions.js';
import { StatementCache } from '../execute/statements/cache.js';
import type { Oid } from '../types/value.js';
import { SearchPaths } from './search-path.js';

/** One change to one object. */
interface Edit {
  readonly before: CatalogObject | undefined;
  readonly after: CatalogObject;
}

const MOST_RESOLUTIONS = 4000;
const MOST_OBJECTS = 1000;
const MOST_EDITS_OF_ONE = 16;

/** What a database and all its forks share. It is freed with the last of them. */
export class Family {
  readonly statements = new StatementCache();
  readonly searchPaths = new SearchPaths();
  private resolutions: LRUCache<string, Versions<unknown>> | undefined = undefined;
  private edits: LRUCache<Oid, Edit[]> | undefined = undefined;

  /** What a function's or an operator's name means for some types of argument. */
  resolution<T>(cx: ExecutionContext, key: string, resolve: () => T): T {
    this.resolutions ??= new LRUCache({ maxSize: MOST_RESOLUTIONS });
    let versions = this.resolutions.get(key) as Versions<T> | undefined;
    if (!versions) {
      versions = new Versions();
      this.resolutions.set(key, versions, { size: 1 });
    }
    const { guard, value } = versions.find(cx) ?? versions.add(deriveVersion(cx, resolve));
    cx.catalog.noteReads(guard.reads);
    return value;
  }

  /**
   * Tests in sibling forks often begin by making the same tables, which get the same OIDs. Compiled
   * code knows objects by identity, so giving each fork the objects that the first one made lets
   * them all share its code.
   */
  withSiblingsObjects(next: Catalog, earlier: Catalog): Catalog {
    const twins: CatalogObject[] = [];
    for (const oid of next.changedOids(earlier)) {
      const after = next.object(oid);
      const twin =
        after && isShareable(after) && this.twinOf({ before: earlier.object(oid), after });
      if (twin) twins.push(twin);
    }
    return twins.length > 0 ? next.put(...twins) : next;
  }

  /** The object that a sibling made by the same edit. If none has, this edit is remembered. */
  private twinOf(edit: Edit): CatalogObject | undefined {
    this.edits ??= new LRUCache({ max: MOST_OBJECTS });
    const known = this.edits.get(edit.after.oid) ?? [];
    const twin = known.find(
      ({ before, after }) => before === edit.before && isSameData(after, edit.after),
    );
    if (!twin) this.edits.set(edit.after.oid, [edit, ...known.slice(0, MOST_EDITS_OF_ONE - 1)]);
    return twin?.after;
  }
}

/**
 * Routines are not shared, because each connection remembers its own first reading of one. Nor are
 * enums, whose labels may be used only once their own transaction has committed.
 */
function isShareable(object: CatalogObject): boolean {
  return object.kind !== 'routine' && !(object.kind === 'type' && object.variant === 'enum');
}

/** Compares plain objects and arrays by their content, and anything else by identity. */
function isSameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, i) => isSameData(item, b[i]));
  if (!isPlainObject(a) || !isPlainObject(b)) return false;
  for (const key in a) if (!isSameData(a[key], b[key])) return false;
  for (const key in b) if (!(key in a)) return false;
  return true;
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}
