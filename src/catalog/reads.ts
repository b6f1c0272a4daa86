import type { Oid } from '../types/value.js';

/** An object is filed under its OID, and in lists under text keys. */
export type CatalogKey = Oid | string;

/**
 * All that some piece of work looked at, absences included. Its result holds wherever these read
 * the same, and so may be shared by every connection and fork in which they do.
 */
export class Reads {
  readonly entries = new Map<CatalogKey, unknown>();
  /**
   * Those of the cached results that it used. They are shared, so each is checked once for a
   * catalog.
   */
  parts: Set<Reads> | undefined = undefined;
  /** The schemas that have a user's object by one of the names that were looked up. */
  schemas: Set<Oid> | undefined = undefined;
  settings: Map<string, string> | undefined = undefined;
  usesRole = false;
  /**
   * Whether it read the clock, ran a user's code or raised a notice, so that doing it again might
   * give another result.
   */
  isUnrepeatable = false;
  /** The last version of a catalog that was found to agree. */
  agreedVersion = 0;

  noteSchema(schema: Oid): void {
    (this.schemas ??= new Set()).add(schema);
  }

  noteSetting(name: string, value: string): void {
    (this.settings ??= new Map()).set(name, value);
  }

  /** Using a cached result counts as looking at all that is behind it. */
  include(part: Reads): void {
    const parts = (this.parts ??= new Set());
    if (part === this || parts.has(part)) return;
    parts.add(part);
    part.schemas?.forEach((schema) => this.noteSchema(schema));
    part.settings?.forEach((value, name) => this.noteSetting(name, value));
    this.usesRole ||= part.usesRole;
    this.isUnrepeatable ||= part.isUnrepeatable;
  }
}
