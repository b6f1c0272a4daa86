import type { Peer } from '../builtins/context.js';
import { Catalog } from '../catalog/catalog.js';
import { ROLE, SCHEMA, type Grant, type Privilege } from '../catalog/objects.js';
import { watchMemory } from '../errors/memory.js';
import type { FileAccess } from '../execute/context.js';
import type { CoverageRecorder } from '../languages/plpgsql/coverage.js';
import { Store } from '../storage/store.js';
import type { Int8, Oid } from '../types/value.js';
import { builtinObjects } from './built-in-objects.js';
import { Family } from './family.js';

/** What the program around a database provides. */
export interface Host {
  /** Milliseconds since 1970, for `now()` and its kin. */
  readonly now?: () => number;
  /** In [-1, 1], as for `setseed`. */
  readonly seed?: number;
  /** The default `statement_timeout`, in milliseconds. */
  readonly timeout?: number;
  /** The BCP 47 tag of the default collation. Absent for code-point order. */
  readonly locale?: string;
  readonly files?: FileAccess;
  /** Asked now and then while a statement runs, and before a large allocation. */
  readonly isMemoryLow?: (moreBytes?: number) => boolean;
  /** Counts what routines run, on every connection. */
  readonly coverage?: CoverageRecorder;
}

const PLPGSQL_EXTENSION = 13569;

const initialCatalogs = new Map<string | undefined, Catalog>();

function emptyStore(locale: string | undefined): Store {
  const catalog = initialCatalogs.get(locale) ?? newCatalog(locale);
  initialCatalogs.set(locale, catalog);
  return new Store(catalog);
}

/** What a new database has beside the built-ins. These objects can be changed or dropped. */
function newCatalog(locale: string | undefined): Catalog {
  const { postgres, databaseOwner } = ROLE;
  const grant = (grantee: Oid, privileges: Privilege[]): Grant => ({
    grantee,
    grantor: databaseOwner,
    privileges,
    grantable: [],
  });
  const everything = {
    superuser: true,
    inherit: true,
    login: true,
    createRole: true,
    createDatabase: true,
    replication: true,
    bypassRls: true,
  };
  return Catalog.empty(builtinObjects(locale))
    .put(
      { kind: 'role', oid: postgres, name: 'postgres', memberOf: [], ...everything },
      {
        kind: 'schema',
        oid: SCHEMA.public,
        name: 'public',
        owner: databaseOwner,
        acl: [grant(databaseOwner, ['USAGE', 'CREATE']), grant(ROLE.public, ['USAGE'])],
        comment: 'standard public schema',
      },
      {
        kind: 'extension',
        oid: PLPGSQL_EXTENSION,
        name: 'plpgsql',
        schema: SCHEMA.catalog,
        owner: postgres,
        version: '1.0',
        comment: 'PL/pgSQL procedural language',
      },
    )
    .settled();
}

/** The step between seeds, which spreads them over [0, 1) as evenly as any step can. */
const GOLDEN_RATIO = 0.618033988749895;

const FIRST_DATABASE_OID = 1_000_000_001;
const FIRST_PROCESS_ID = 1001;

/** One database: its committed data and its connections. The parser must have been loaded. */
export class Engine {
  readonly oid: Oid;
  readonly connections = new Set<Peer>();
  /**
   * In a fork, the temporary schemas of the original's connections. The first session drops them.
   */
  readonly strandedSchemas: Oid[] = [];
  startTime: Int8 | undefined = undefined;
  isFork = false;
  private seedsDrawn = 0;
  /** A fork's process IDs go on from its original's, so they do not depend on its siblings. */
  private nextProcessId = FIRST_PROCESS_ID;

  constructor(
    readonly host: Host = {},
    readonly name = 'postgres',
    readonly store = emptyStore(host.locale),
    /** The databases that a client can choose among, this one included. */
    readonly cluster = new Map<string, Engine>(),
    readonly family = new Family(),
  ) {
    this.oid = Math.max(FIRST_DATABASE_OID, ...Array.from(cluster.values(), ({ oid }) => oid + 1));
    cluster.set(name, this);
    if (host.isMemoryLow) watchMemory(host.isMemoryLow);
  }

  /** The host's, unless CREATE DATABASE chose another. */
  get locale(): string | undefined {
    return this.store.catalog.builtins.collator?.locale;
  }

  /** An empty database in the same cluster. Compiled code is shared only within a locale. */
  newNeighbour(name: string, locale: string | undefined): Engine {
    const family = locale === this.locale ? this.family : undefined;
    return new Engine(this.host, name, emptyStore(locale), this.cluster, family);
  }

  /** A copy of what has been committed, in a cluster of its own unless one is given. */
  fork(name = this.name, cluster?: Map<string, Engine>): Engine {
    const copy = new Engine(this.host, name, this.store.fork(), cluster, this.family);
    copy.nextProcessId = this.nextProcessId;
    copy.isFork = true;
    copy.seedsDrawn = this.seedsDrawn;
    for (const { oid, temporary } of this.store.catalog.allOwn('schema'))
      if (temporary) copy.strandedSchemas.push(oid);
    return copy;
  }

  /** A process ID that no other connection in the cluster has had. */
  newProcessId(): number {
    const processId = Math.max(
      this.nextProcessId,
      ...Array.from(this.cluster.values(), (each) => each.nextProcessId),
    );
    this.nextProcessId = processId + 1;
    return processId;
  }

  /**
   * The random seed of a new connection. Each has its own, in a fork too, or they would all draw
   * the same UUIDs.
   */
  nextSeed(): number | undefined {
    const { seed } = this.host;
    const drawn = this.seedsDrawn++;
    return seed === undefined || drawn === 0 ? seed : (seed + drawn * GOLDEN_RATIO) % 1;
  }
}
