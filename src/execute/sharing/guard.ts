import { FIRST_USER_OID, SCHEMA } from '../../catalog/objects.js';
import { Reads, sizeClass } from '../../catalog/reads.js';
import type { Stored } from '../../storage/store.js';
import type { Oid } from '../../types/value.js';
import type { ExecutionContext, Viewpoint } from '../context.js';

/**
 * Records what a piece of compiled code depended on, so that any connection can tell whether it may
 * run that code.
 */
export class Guard {
  /**
   * The last epoch in which the guard was found to hold. Generated code compares this before it
   * calls `holds`.
   */
  epoch: number;
  readonly reads = new Reads();
  private readonly viewpoint: Viewpoint;

  constructor(cx: ExecutionContext) {
    this.epoch = cx.epoch;
    this.viewpoint = cx.viewpoint;
  }

  /**
   * Whether the same work might give another result later in the same connection, with nothing
   * redefined.
   */
  get readsSession(): boolean {
    return this.reads.dependsOnSession;
  }

  /** Runs `work`, and adds all that it looks at to the dependencies. */
  watch<T>(cx: ExecutionContext, work: () => T): T {
    return cx.catalog.track(this.reads, work);
  }

  /** Whether every name still means the same object, and every privilege is still there. */
  holds(cx: ExecutionContext): boolean {
    if (this.epoch === cx.epoch) return true;
    if (!this.looksTheSameFrom(cx.viewpoint) || !cx.catalog.agreesWith(this.reads)) return false;
    this.epoch = cx.epoch;
    return true;
  }

  /** Whether the connection, doing the same work now, would get the same result. */
  isRepeatedBy(cx: ExecutionContext): boolean {
    const { settings, isUnrepeatable } = this.reads;
    if (isUnrepeatable || !this.holds(cx)) return false;
    if (settings)
      for (const [name, value] of settings) if (cx.setting(name) !== value) return false;
    return this.suitsSizes(cx);
  }

  suitsSizes(cx: ExecutionContext): boolean {
    const { sizes } = this.reads;
    return sizes === undefined || hasSameSizes(cx, sizes);
  }

  private looksTheSameFrom(other: Viewpoint): boolean {
    const own = this.viewpoint;
    if (this.reads.usesRole && own.role !== other.role) return false;
    if (own.rowSecurity !== other.rowSecurity || own.databaseName !== other.databaseName)
      return false;
    return own.path === other.path || this.schemasThatMatter(own) === this.schemasThatMatter(other);
  }

  /**
   * The search path without the schemas that have none of the names that were looked up. Those,
   * such as a new temporary schema, may come and go.
   */
  private schemasThatMatter({ schemas }: Viewpoint): string {
    const hasBuiltins = (schema: Oid): boolean =>
      schema < FIRST_USER_OID && schema !== SCHEMA.public;
    return schemas
      .filter((schema) => hasBuiltins(schema) || this.reads.schemas?.has(schema))
      .join();
  }
}

function hasSameSizes(
  { transaction }: ExecutionContext,
  sizes: ReadonlyMap<Stored, number>,
): boolean {
  for (const table of sizes.keys())
    if (sizeClass(transaction.store.sizeOf(table)) !== sizes.get(table)) return false;
  return true;
}
