import type { Expression } from '../tree/expression.js';
import type { TermUse } from '../types/indexing.js';
import type { HashKey } from '../types/type.js';
import type { Oid } from '../types/value.js';
import type { Constraint, Policy, Relation, Trigger } from './relations.js';
import type { CastDefinition, Operator, Routine } from './routines.js';
import type { TypeDefinition } from './type-definitions.js';

/**
 * Everything in the catalog is one of these: plain, immutable, and replaced whole when it changes.
 */
export type CatalogObject =
  | Schema
  | Relation
  | Constraint
  | Trigger
  | Policy
  | TypeDefinition
  | Routine
  | Operator
  | CastDefinition
  | Collation
  | Role
  | Extension
  | Statistics
  | Facility
  | DefaultPrivileges;

export type ObjectKind = CatalogObject['kind'];
export type ObjectOf<Kind extends ObjectKind> = Extract<CatalogObject, { kind: Kind }>;

export const SCHEMA = { catalog: 11, toast: 99, public: 2200, information: 13000 } as const;
export const ROLE = { public: 0, postgres: 10, databaseOwner: 6171 } as const;
export const FIRST_USER_OID = 16384;

export interface Identified {
  readonly oid: Oid;
  readonly comment?: string;
  /** The extension that installed the object. */
  readonly extension?: Oid;
  /**
   * The object that this one is made and dropped with, as a range's constructors are with the
   * range.
   */
  readonly partOf?: Oid;
}

export interface Owned extends Identified {
  readonly name: string;
  readonly owner: Oid;
  /** Absent until the first GRANT or REVOKE. Until then the defaults apply: see `grantsOn`. */
  readonly acl?: readonly Grant[];
}

export interface SchemaMember extends Owned {
  readonly schema: Oid;
}

export type Privilege =
  | 'INSERT'
  | 'SELECT'
  | 'UPDATE'
  | 'DELETE'
  | 'TRUNCATE'
  | 'REFERENCES'
  | 'TRIGGER'
  | 'MAINTAIN'
  | 'EXECUTE'
  | 'USAGE'
  | 'CREATE'
  | 'TEMPORARY'
  | 'CONNECT'
  | 'SET'
  | 'ALTER SYSTEM';

export interface Grant {
  readonly grantee: Oid;
  readonly grantor: Oid;
  readonly privileges: readonly Privilege[];
  /** The privileges that are held WITH GRANT OPTION. */
  readonly grantable: readonly Privilege[];
}

export interface Schema extends Owned {
  readonly kind: 'schema';
  readonly temporary?: boolean;
}

export interface Collation extends SchemaMember {
  readonly kind: 'collation';
  readonly provider: 'default' | 'libc' | 'icu' | 'builtin';
  /** A BCP 47 tag for `Intl`. Absent for code-point order. */
  readonly locale?: string;
  /**
   * For code-point order: `C`, `POSIX`, `C.UTF-8` or `PG_UNICODE_FAST`, which differ in which
   * letters have an upper and a lower case.
   */
  readonly localeName?: string;
  readonly deterministic: boolean;
}

export interface Role extends Identified {
  readonly kind: 'role';
  readonly name: string;
  readonly superuser?: boolean;
  readonly inherit?: boolean;
  readonly login?: boolean;
  readonly createRole?: boolean;
  readonly createDatabase?: boolean;
  readonly replication?: boolean;
  readonly bypassRls?: boolean;
  readonly connectionLimit?: number;
  readonly validUntil?: string;
  /** The password's hash. It is only listed: connections are never asked for a password. */
  readonly password?: string;
  readonly memberOf: readonly Membership[];
  readonly settings?: readonly SettingOverride[];
  /** Those given IN DATABASE, which outrank the others. */
  readonly databaseSettings?: readonly SettingOverride[];
}

export interface Membership {
  readonly role: Oid;
  readonly grantor: Oid;
  readonly admin: boolean;
  readonly inherit: boolean;
  readonly set: boolean;
}

export interface SettingOverride {
  readonly name: string;
  readonly value: string;
}

/** An operator class that comes with an extension. */
export interface ExtensionClass {
  readonly name: string;
  readonly method: string;
  /** The name of the type that it indexes. */
  readonly type: string;
  readonly isDefault?: boolean;
  /** Whether it takes the parameter `siglen`. */
  readonly hasSignature?: boolean;
  /** For a class that files values under other terms than their type's. */
  readonly terms?: {
    of(value: never): readonly HashKey[];
    /** By the names of the built-in functions that it serves. */
    readonly uses: ReadonlyMap<string, readonly TermUse[]>;
  };
}

/** What an extension teaches the index methods. */
export interface IndexSupport {
  readonly operatorClasses?: readonly ExtensionClass[];
  /** An index method that gains a default operator class for every sortable scalar type. */
  readonly indexesScalarsWith?: string;
}

export interface Extension extends SchemaMember {
  readonly kind: 'extension';
  readonly version: string;
  readonly indexSupport?: IndexSupport;
}

export interface DefaultPrivileges extends Identified {
  readonly kind: 'defaultPrivileges';
  readonly role: Oid;
  readonly schema?: Oid;
  readonly objects: 'tables' | 'sequences' | 'functions' | 'types' | 'schemas';
  readonly acl: readonly Grant[];
}

/** CREATE STATISTICS. Nothing is gathered, but the object has a name and goes with its columns. */
export interface Statistics extends SchemaMember {
  readonly kind: 'statistics';
  readonly on: Oid;
  readonly expressions: readonly Expression[];
  /** The kinds of statistics that were asked for. Absent means all kinds. */
  readonly kinds?: readonly string[];
  readonly statisticsTarget?: number;
}

/**
 * The database itself, a language or a setting. It is in the catalog only once it has been given
 * grants, a comment or settings.
 */
export interface Facility extends Owned {
  readonly kind: 'facility';
  readonly variant: 'database' | 'language' | 'parameter';
  readonly connectionLimit?: number;
  readonly settings?: readonly SettingOverride[];
}
