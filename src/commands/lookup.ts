import { rangeVarName, resolveTypeName } from '../analyze/type-name.js';
import {
  findOne,
  qualifiedName,
  requireRelation,
  requireSchema,
  type QualifiedName,
} from '../catalog/namespace.js';
import type { CatalogObject, Schema } from '../catalog/objects.js';
import { columnIndex, type Index, type Relation, type Table } from '../catalog/relations.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import { sqlError, unsupported, type SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { LOCK_MODE, type LockMode } from '../storage/locks.js';
import { stringsOf, type Node } from '../syntax/nodes.js';
import type { RangeVar } from '../syntax/parse-tree.js';
import { SYSTEM_COLUMN } from '../tree/expression.js';
import type { Oid } from '../types/value.js';
import { requireOwner } from './access/ownership.js';
import { notify } from './notices.js';

function findRelation(cx: ExecutionContext, node: RangeVar): Relation | undefined {
  return findOne(cx, 'relation', rangeVarName(cx, node));
}

/** A command reports a missing schema as such, where a query reports only a missing relation. */
export function lookupRelation(cx: ExecutionContext, node: RangeVar): Relation {
  return relationCalled(cx, rangeVarName(cx, node));
}

export function relationCalled(cx: ExecutionContext, name: QualifiedName): Relation {
  if (name.schema !== undefined && name.schema !== 'pg_temp') requireSchema(cx, name.schema);
  return requireRelation(cx, name);
}

/** Under IF EXISTS, a missing relation gives a notice and `undefined`. */
export function lookupOrSkip(
  cx: ExecutionContext,
  node: RangeVar,
  ifExists: boolean | undefined,
): Relation | undefined {
  if (!ifExists || findRelation(cx, node)) return lookupRelation(cx, node);
  notify(cx, `relation "${node.relname}" does not exist, skipping`);
  return undefined;
}

/** The checks and the lock that come before any change to a relation's definition. */
export function claimRelation<R extends Relation>(
  cx: ExecutionContext,
  relation: R,
  mode: LockMode = LOCK_MODE.accessExclusive,
): R {
  requireOwner(cx, relation);
  forbidSystemCatalog(cx, relation);
  cx.transaction.lockRelation(relation, mode);
  return relation;
}

export function forbidSystemCatalog(cx: ExecutionContext, relation: Relation): void {
  if (relation.variant === 'systemView') {
    if (cx.setting('allow_system_table_mods') === 'on')
      throw unsupported('changing a system catalog');
    throw sqlError(
      'insufficient_privilege',
      `permission denied: "${relation.name}" is a system catalog`,
    );
  }
}

export function tableAt(cx: ExecutionContext, oid: Oid): Table {
  return cx.catalog.get('relation', oid) as Table;
}

export function indexAt(cx: ExecutionContext, oid: Oid): Index {
  return cx.catalog.get('relation', oid) as Index;
}

export function objectAt(cx: ExecutionContext, oid: Oid): CatalogObject {
  return cx.catalog.object(oid)!;
}

export function isSystemColumn(name: string): boolean {
  return Object.hasOwn(SYSTEM_COLUMN, name);
}

export function missingColumn(relation: Relation, name: string, location?: number): SqlError {
  return sqlError(
    'undefined_column',
    `column "${name}" of relation "${relation.name}" does not exist`,
    { location },
  );
}

/** The position of a column that a command means to `verb`. */
export function userColumn(relation: Relation, name: string, verb = 'alter'): number {
  const position = columnIndex(relation, name);
  if (position >= 0) return position;
  if (!isSystemColumn(name) || !('storage' in relation)) throw missingColumn(relation, name);
  throw sqlError('feature_not_supported', `cannot ${verb} system column "${name}"`);
}

export function lookupType(
  cx: ExecutionContext,
  names: readonly Node[] | undefined,
): TypeDefinition {
  const type = findOne(cx, 'type', qualifiedName(cx, stringsOf(names)));
  return (
    type ??
    cx.catalog.get(
      'type',
      resolveTypeName(cx, { names: names as Node[], typemod: -1, location: -1 }).type,
    )
  );
}

export function relationName(cx: ExecutionContext, parts: readonly string[]): QualifiedName {
  if (parts.length > 3)
    throw sqlError(
      'syntax_error',
      `improper relation name (too many dotted names): ${parts.join('.')}`,
    );
  return rangeVarName(cx, {
    relname: parts[parts.length - 1],
    schemaname: parts.at(-2),
    catalogname: parts.at(-3),
    location: -1,
  });
}

/** Finds a schema by its real name, so not by the alias `pg_temp`. */
export function schemaCalled(cx: ExecutionContext, name: string): Schema {
  const [schema] = cx.catalog.named('schema', name);
  if (!schema) throw sqlError('invalid_schema_name', `schema "${name}" does not exist`);
  return schema;
}
