import { atLocation, sqlError } from '../errors/sql-error.js';
import { quoteIdentifier } from '../syntax/identifiers.js';
import type { Oid } from '../types/value.js';
import type { Catalog } from './catalog.js';
import { SCHEMA, type ObjectOf, type Schema, type SchemaMember } from './objects.js';
import { isPublic, requirePrivilege } from './privileges.js';
import type { Relation } from './relations.js';
import { inputTypes } from './routines.js';

/** All that decides what a name means. Every `cx` in the layers above is one. */
export interface Namespace {
  readonly catalog: Catalog;
  readonly searchPath: SearchPath;
  readonly currentRole: Oid;
  readonly databaseName: string;
}

export interface SearchPath {
  /** In the order searched, with pg_temp and pg_catalog where they are implied. */
  readonly schemas: readonly Oid[];
  /** The schemas that `search_path` names, if they exist and the role may use them. */
  readonly explicit: readonly Oid[];
  /** Where unqualified objects are created. The temporary schema may not exist yet. */
  readonly creation: Oid | 'temporary' | undefined;
  /** This connection's temporary schema, once it has one. */
  readonly temporary: Oid | undefined;
}

export interface QualifiedName {
  readonly schema?: string;
  readonly name: string;
}

export type MemberKind = 'relation' | 'type' | 'routine' | 'operator' | 'collation';

export function qualifiedName(
  cx: Namespace,
  parts: readonly string[],
  location?: number,
): QualifiedName {
  if (parts.length > 3) {
    throw sqlError(
      'syntax_error',
      `improper qualified name (too many dotted names): ${parts.join('.')}`,
      { location },
    );
  }
  if (parts.length === 3 && parts[0] !== cx.databaseName) {
    throw sqlError(
      'feature_not_supported',
      `cross-database references are not implemented: ${parts.join('.')}`,
      { location },
    );
  }
  return { schema: parts.at(-2), name: parts[parts.length - 1] };
}

export function nameText({ schema, name }: QualifiedName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

export function findSchema(cx: Namespace, name: string): Schema | undefined {
  const { temporary } = cx.searchPath;
  if (name === 'pg_temp')
    return temporary === undefined ? undefined : cx.catalog.find('schema', temporary);
  return cx.catalog.named('schema', name)[0];
}

export function requireSchema(cx: Namespace, name: string, location?: number): Schema {
  const schema = findSchema(cx, name);
  if (!schema)
    throw sqlError('invalid_schema_name', `schema "${name}" does not exist`, { location });
  return schema;
}

/**
 * Every object that the name could mean, those in earlier schemas first. A missing schema has none.
 */
export function findAll<Kind extends MemberKind>(
  cx: Namespace,
  kind: Kind,
  { schema, name }: QualifiedName,
  location?: number,
): ObjectOf<Kind>[] {
  const named = cx.catalog.named(kind, name);
  const schemaOf = (object: unknown): Oid => (object as SchemaMember).schema;
  if (schema !== undefined) {
    const found = findSchema(cx, schema);
    if (found && !isPublic(found, 'USAGE')) requireUsage(cx, found, location);
    return named.filter((object) => schemaOf(object) === found?.oid);
  }
  const { schemas, temporary } = cx.searchPath;
  const mayBeTemporary = kind === 'relation' || kind === 'type';
  if (named.length === 1 && schemaOf(named[0]) !== temporary)
    return schemas.includes(schemaOf(named[0])) ? [named[0]] : [];
  return named
    .filter(
      (object) =>
        schemas.includes(schemaOf(object)) && (mayBeTemporary || schemaOf(object) !== temporary),
    )
    .sort((a, b) => schemas.indexOf(schemaOf(a)) - schemas.indexOf(schemaOf(b)));
}

function requireUsage(cx: Namespace, schema: Schema, location: number | undefined): void {
  atLocation(location, () => requirePrivilege(cx.catalog, cx.currentRole, schema, 'USAGE'));
}

export function findOne<Kind extends MemberKind>(
  cx: Namespace,
  kind: Kind,
  name: QualifiedName,
  location?: number,
): ObjectOf<Kind> | undefined {
  return findAll(cx, kind, name, location)[0];
}

export function requireRelation(cx: Namespace, name: QualifiedName, location?: number): Relation {
  const relation = findOne(cx, 'relation', name);
  if (!relation)
    throw sqlError('undefined_table', `relation "${nameText(name)}" does not exist`, { location });
  return relation;
}

/** Whether the object's bare name finds it. */
export function isVisible(cx: Namespace, object: ObjectOf<MemberKind>): boolean {
  const rivals = findAll(cx, object.kind, { name: object.name });
  return rivals.find((rival) => overloadKey(rival) === overloadKey(object))?.oid === object.oid;
}

/** What tells apart the routines, or the operators, that share a name. */
function overloadKey(object: ObjectOf<MemberKind>): string {
  if (object.kind === 'routine') return inputTypes(object).join();
  return object.kind === 'operator' ? `${object.left},${object.right}` : '';
}

/** This connection's temporary schema goes by `pg_temp`. */
export function schemaName(cx: Namespace, schema: Oid): string {
  if (schema === SCHEMA.catalog) return 'pg_catalog';
  return schema === cx.searchPath.temporary ? 'pg_temp' : cx.catalog.get('schema', schema).name;
}

export function fullName(cx: Namespace, object: SchemaMember): string {
  return `${quoteIdentifier(schemaName(cx, object.schema))}.${quoteIdentifier(object.name)}`;
}

/** The object's quoted name, qualified if the search path would not find it. */
export function displayName(cx: Namespace, object: ObjectOf<MemberKind>): string {
  return isVisible(cx, object) ? quoteIdentifier(object.name) : fullName(cx, object);
}
