import type { Oid } from '../types/value.js';

/** An object is filed under its OID, and in lists under text keys. */
export type CatalogKey = Oid | string;

interface StoredTable {
  readonly oid: Oid;
  readonly storage: number;
}

/**
 * A table's rough size. Tables of one class get the same plans: a class spans a factor of about
 * four, and the first holds all tables of up to a few thousand rows.
 */
export function sizeClass(rows: number): number {
  return (33 - Math.clz32(rows >>> 11)) >> 1;
}

/**
 * Everything that a piece of work looked up, including what it found absent. The work's result
 * holds wherever those lookups give the same answers, so every such connection and fork may share
 * it.
 */
export class Reads {
  readonly entries = new Map<CatalogKey, unknown>();
  /**
   * The reads of the cached results that the work used. They are shared rather than copied, so each
   * is checked only once against a version of the catalog.
   */
  parts: Set<Reads> | undefined = undefined;
  /** The schemas that have a user's object by one of the names that were looked up. */
  schemas: Set<Oid> | undefined = undefined;
  settings: Map<string, string> | undefined = undefined;
  /** The tables whose size a plan was chosen by, each with the `sizeClass` that it had. */
  sizes: Map<StoredTable, number> | undefined = undefined;
  usesRole = false;
  /**
   * Whether the work read the clock, ran a user's code or raised a notice, so that doing it again
   * might give another result.
   */
  isUnrepeatable = false;
  /** The last version of a catalog that was found to agree. */
  agreedVersion = 0;

  /** Whether the work might give another result later in the session, with nothing redefined. */
  get dependsOnSession(): boolean {
    return this.isUnrepeatable || this.settings !== undefined;
  }

  noteSchema(schema: Oid): void {
    (this.schemas ??= new Set()).add(schema);
  }

  noteSetting(name: string, value: string): void {
    (this.settings ??= new Map()).set(name, value);
  }

  noteSize(table: StoredTable, size: number): void {
    (this.sizes ??= new Map()).set(table, size);
  }

  /** Using a cached result counts as looking at all that is behind it. */
  include(part: Reads): void {
    this.parts ??= new Set();
    const { parts } = this;
    if (part === this || parts.has(part)) return;
    parts.add(part);
    this.noteCircumstances(part);
  }

  /** Like `include`, for the reads of a step that nothing else will share. */
  absorb(step: Reads): void {
    step.entries.forEach((entry, key) => this.entries.set(key, entry));
    step.parts?.forEach((part) => (this.parts ??= new Set()).add(part));
    this.noteCircumstances(step);
  }

  private noteCircumstances(part: Reads): void {
    part.schemas?.forEach((schema) => this.noteSchema(schema));
    part.settings?.forEach((value, name) => this.noteSetting(name, value));
    part.sizes?.forEach((size, table) => this.noteSize(table, size));
    this.usesRole ||= part.usesRole;
    this.isUnrepeatable ||= part.isUnrepeatable;
  }
}
