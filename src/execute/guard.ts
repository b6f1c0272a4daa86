import type { Catalog } from '../catalog/catalog.js';
import { Reads } from '../catalog/reads.js';
import type { Oid } from '../types/value.js';
import type { ExecutionContext } from './context.js';

/** What a piece of compiled code depended on: catalog entries, the search path and the role. */
export class Guard {
  /** The last epoch in which it was seen to hold. Generated code compares this before it calls `holds`. */
  epoch: number;
  readonly reads = new Reads();
  private readonly schemas: readonly Oid[];
  private readonly role: Oid;
  private readonly rowSecurity: string;
  private catalog: Catalog;

  constructor(cx: ExecutionContext) {
    this.epoch = cx.epoch;
    this.catalog = cx.catalog;
    this.schemas = cx.searchPath.schemas;
    this.role = cx.currentRole;
    this.rowSecurity = cx.setting('row_security');
  }

  /** Runs `work`, adding what it looks up to what is depended on. */
  watch<T>(cx: ExecutionContext, work: () => T): T {
    return cx.catalog.track(this.reads, work);
  }

  holds(cx: ExecutionContext): boolean {
    if (this.epoch === cx.epoch) return true;
    const { schemas } = cx.searchPath;
    const samePath = schemas.length === this.schemas.length && schemas.every((oid, i) => oid === this.schemas[i]);
    if (!samePath || this.role !== cx.currentRole || this.rowSecurity !== cx.setting('row_security')) return false;
    if (this.catalog !== cx.catalog && !cx.catalog.agreesWith(this.reads)) return false;
    this.catalog = cx.catalog;
    this.epoch = cx.epoch;
    return true;
  }
}

/** Something derived from the catalog, and derived again whenever what it was derived from has changed. */
export class Guarded<T> {
  private guard: Guard | undefined = undefined;
  private value: T | undefined = undefined;

  constructor(private readonly derive: (cx: ExecutionContext) => T) {}

  get(cx: ExecutionContext): T {
    if (this.guard === undefined || !this.guard.holds(cx)) {
      const guard = new Guard(cx);
      this.value = guard.watch(cx, () => this.derive(cx));
      this.guard = guard;
    }
    cx.catalog.noteReads(this.guard.reads);
    return this.value as T;
  }
}

/** A `Guarded` for each catalog object, shared by every database that has the object. */
export function guardedBy<Key extends object, T>(
  derive: (cx: ExecutionContext, key: Key) => T,
): (cx: ExecutionContext, key: Key) => T {
  const cache = new WeakMap<Key, Guarded<T>>();
  return (cx, key) => {
    let guarded = cache.get(key);
    if (!guarded) cache.set(key, (guarded = new Guarded((current) => derive(current, key))));
    return guarded.get(cx);
  };
}
