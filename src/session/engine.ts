import { builtinObjects } from '../builtins/registry.js';
import { Catalog } from '../catalog/catalog.js';
import { ROLE, SCHEMA, type Grant, type Privilege } from '../catalog/objects.js';
import type { FileAccess } from '../execute/context.js';
import { Store } from '../storage/store.js';
import type { Oid } from '../types/value.js';

/** What the program around a database provides. */
export interface Host {
  /** Milliseconds since 1970, for `now()` and its kin. */
  readonly now?: () => number;
  /** In [-1, 1], as for `setseed`. */
  readonly seed?: number;
  /** The default `statement_timeout`, in milliseconds. */
  readonly timeout?: number;
  readonly files?: FileAccess;
  /** Asked now and then while a statement runs. */
  readonly isMemoryLow?: () => boolean;
}

const PLPGSQL_EXTENSION = 13569;

let initialCatalog: Catalog | undefined;

/** What a new database has beside the built-ins. These objects can be changed or dropped. */
function newCatalog(): Catalog {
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
  return Catalog.empty(builtinObjects())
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

/** One database. The parser must have been loaded. */
export class Engine {
  constructor(
    readonly host: Host = {},
    readonly name = 'postgres',
    readonly store = new Store((initialCatalog ??= newCatalog())),
  ) {}

  fork(name = this.name): Engine {
    return new Engine(this.host, name, this.store.fork());
  }
}
