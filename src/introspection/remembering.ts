/**
 * The cache of system views' rows. Rows are kept with all that went into them: the catalog entries
 * that were read, and the connection's viewpoint (role, search path and output settings) if that
 * was consulted. They serve every connection, fork and version of the catalog that agrees on those.
 */
import type { Context } from '../builtins/context.js';
import type { Catalog } from '../catalog/catalog.js';
import { Reads } from '../catalog/reads.js';
import type { Oid, Row } from '../types/value.js';

/** The settings that decide how the names and constants in a definition are written. */
const OUTPUT_SETTINGS = [
  'timezone',
  'datestyle',
  'intervalstyle',
  'bytea_output',
  'extra_float_digits',
  'quote_all_identifiers',
  'standard_conforming_strings',
];

/** Tests go back and forth between a few roles, and a rollback brings back an earlier catalog. */
const MOST_VERSIONS = 4;
const NO_READS = new Reads();

/** Some rows of a system view, with what they depend on. */
export interface Description {
  readonly rows: readonly Row[];
  readonly reads: Reads;
  /** Absent if the rows are the same for every connection. */
  readonly viewpoint: string | undefined;
}

/** One look at a system view, by one connection, in one version of the catalog. */
export class Reader {
  private knownViewpoint: string | undefined = undefined;
  private watchedContext: Context | undefined = undefined;
  private usedViewpoint = false;

  constructor(
    private readonly cx: Context,
    readonly catalog: Catalog,
  ) {}

  accepts(description: Description): boolean {
    return this.sharesViewpoint(description) && this.catalog.agreesWith(description.reads);
  }

  sharesViewpoint({ viewpoint }: Description): boolean {
    return viewpoint === undefined || viewpoint === this.viewpoint;
  }

  describe(make: (cx: Context) => readonly Row[]): Description {
    const reads = new Reads();
    this.usedViewpoint = false;
    this.watchedContext ??= this.watch();
    const watched = this.watchedContext;
    const rows = this.catalog.track(reads, () => make(watched));
    return { rows, reads, viewpoint: this.usedViewpoint ? this.viewpoint : undefined };
  }

  /**
   * The rows of all the parts. Their reads are left out, so the result holds only for this version
   * of the catalog.
   */
  joined(parts: readonly Description[]): Description {
    const viewpoint = parts.find((part) => part.viewpoint !== undefined)?.viewpoint;
    return { rows: rowsIn(parts), reads: new Reads(), viewpoint };
  }

  /** Everything besides the catalog that decides how a connection sees an object, as one key. */
  private get viewpoint(): string {
    const { cx } = this;
    return (this.knownViewpoint ??= [
      cx.currentRole,
      cx.databaseName,
      cx.searchPath.schemas,
      cx.searchPath.temporary,
      ...OUTPUT_SETTINGS.map((name) => cx.setting(name)),
    ].join('\n'));
  }

  /**
   * A stand-in for the connection that has this reader's catalog. Reading any property but
   * `catalog` or `type` marks the rows as depending on the viewpoint.
   */
  private watch(): Context {
    const { catalog } = this;
    const type = (oid: Oid): unknown => catalog.type(oid);
    return new Proxy(this.cx, {
      get: (cx, key) => {
        if (key === 'catalog') return catalog;
        if (key === 'type') return type;
        this.usedViewpoint = true;
        return cx[key as keyof Context];
      },
    });
  }
}

function isEmpty({ entries, parts }: Reads): boolean {
  return entries.size === 0 && (!parts || [...parts].every(isEmpty));
}

export function isConstant({ reads, viewpoint }: Description): boolean {
  return viewpoint === undefined && isEmpty(reads);
}

export function rowsIn(descriptions: readonly Description[]): readonly Row[] {
  if (descriptions.length === 1) return descriptions[0].rows;
  // `flatMap` takes many times as long.
  const all: Row[] = [];
  for (const { rows } of descriptions) for (let i = 0; i < rows.length; i++) all.push(rows[i]);
  return all;
}

type Versions<Subject extends object> = WeakMap<Subject, readonly Description[]>;

/**
 * The last few descriptions of each subject, for as long as the subject and the database's family
 * of forks live.
 */
export class Memory<Subject extends object> {
  private readonly families = new WeakMap<Catalog['lineage'], Versions<Subject>>();
  /**
   * Descriptions that depend only on their subject, and so hold in every database. Most built-in
   * objects have such.
   */
  private readonly constants = new WeakMap<Subject, Description>();

  constructor(private readonly describe: (reader: Reader, subject: Subject) => Description) {}

  recall(reader: Reader, subject: Subject): Description {
    const constant = this.constants.get(subject);
    if (constant) return constant;
    const family = this.familyOf(reader.catalog);
    const versions = family.get(subject) ?? [];
    for (let i = 0; i < versions.length; i++) if (reader.accepts(versions[i])) return versions[i];
    const description = this.describe(reader, subject);
    if (isConstant(description)) this.constants.set(subject, { ...description, reads: NO_READS });
    else family.set(subject, [description, ...versions.slice(0, MOST_VERSIONS - 1)]);
    return description;
  }

  private familyOf({ lineage }: Catalog): Versions<Subject> {
    let family = this.families.get(lineage);
    if (!family) {
      family = new WeakMap();
      this.families.set(lineage, family);
    }
    return family;
  }
}

/**
 * Keeps a description for only the last few catalogs. A plain `Memory` would keep one for every
 * live catalog, and a long migration may keep thousands of those to roll back to.
 */
export class RecentMemory {
  private memory: Memory<Catalog> | undefined = undefined;
  private count = 0;

  constructor(private readonly describe: (reader: Reader) => Description) {}

  recall(reader: Reader): Description {
    if (!this.memory || this.count > 2 * MOST_VERSIONS) {
      this.count = 0;
      this.memory = new Memory((current) => {
        this.count++;
        return this.describe(current);
      });
    }
    return this.memory.recall(reader, reader.catalog);
  }
}
