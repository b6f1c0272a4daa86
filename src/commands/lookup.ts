import { rangeVarName, resolveTypeName } from '../analyze/type-name.js';
import { describeObject } from '../catalog/descriptions.js';
import {
  findOne,
  qualifiedName,
  requireRelation,
  requireSchema,
  type QualifiedName,
} from '../catalog/namespace.js';
import type { CatalogObject } from '../catalog/objects.js';
import { hasPrivilege } from '../catalog/privileges.js';
import {
  columnIndex,
  type Column,
  type Index,
  type Relation,
  type Table,
} from '../catalog/relations.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import { sqlError, unsupported, type SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { LOCK_MODE, type LockMode } from '../storage/locks.js';
import { stringsOf, type Node, type ObjectType, type RangeVar } from '../syntax/nodes.js';
import { SYSTEM_COLUMN } from '../tree/expression.js';
import type { Oid } from '../types/value.js';
import { isOwner, requireOwner } from './creation.js';
import { notify } from './notices.js';

function findRelation(cx: ExecutionContext, node: RangeVar): Relation | undefined {
  return findOne(cx, 'relation', rangeVarName(cx, node));
}

/** Unlike a query, a command reports a missing schema as such. */
export function lookupRelation(cx: ExecutionContext, node: RangeVar): Relation {
  return relationCalled(cx, rangeVarName(cx, node));
}

export function relationCalled(cx: ExecutionContext, name: QualifiedName): Relation {
  if (name.schema !== undefined && name.schema !== 'pg_temp') requireSchema(cx, name.schema);
  return requireRelation(cx, name);
}

/** Nothing, after a notice, if IF EXISTS was said and there is no such relation. */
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
  forbidSystemCatalog(relation);
  cx.transaction.lockRelation(relation, mode);
  return relation;
}

export function forbidSystemCatalog(relation: Relation): void {
  if (relation.variant === 'systemView') {
    throw sqlError(
      'insufficient_privilege',
      `permission denied: "${relation.name}" is a system catalog`,
    );
  }
}

/** The latest version of an object that a command may have changed since it read it. */
export function current<T extends CatalogObject>(cx: ExecutionContext, object: T): T {
  return cx.catalog.object(object.oid) as T;
}

export function save<T extends CatalogObject>(cx: ExecutionContext, object: T): T {
  cx.catalog = cx.catalog.put(object);
  return object;
}

/** Changes some fields of an object's latest version. */
export function amend<T extends CatalogObject>(
  cx: ExecutionContext,
  object: T,
  changes: Partial<T>,
): T {
  if (cx.catalog.builtins.byOid(object.oid))
    throw unsupported(`changing the built-in ${describeObject(cx, object)}`);
  return save(cx, { ...current(cx, object), ...changes });
}

export function amendColumn<R extends Relation>(
  cx: ExecutionContext,
  relation: R,
  position: number,
  changes: Partial<Column>,
): R {
  const { columns } = current(cx, relation);
  return amend<Relation>(cx, relation, {
    columns: columns.with(position, { ...columns[position], ...changes }),
  }) as R;
}

export function tableAt(cx: ExecutionContext, oid: Oid): Table {
  return cx.catalog.get('relation', oid) as Table;
}

export function indexAt(cx: ExecutionContext, oid: Oid): Index {
  return cx.catalog.get('relation', oid) as Index;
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

export function isPartitioned(relation: Relation): boolean {
  return relation.variant === 'table' && relation.partitionKey !== undefined;
}

export function isPartition(relation: Relation): boolean {
  return relation.variant === 'table' && relation.partitionOf !== undefined;
}

/** A relation's variant, with partitioned tables and their indexes told apart. */
export type RelationClass =
  Exclude<Relation['variant'], 'systemView'> | 'partitionedTable' | 'partitionedIndex';

export function classOf(cx: ExecutionContext, relation: Relation): RelationClass {
  if (relation.variant === 'systemView') return relation.isTable ? 'table' : 'view';
  if (relation.variant === 'index')
    return isPartitioned(tableAt(cx, relation.table)) ? 'partitionedIndex' : 'index';
  return isPartitioned(relation) ? 'partitionedTable' : relation.variant;
}

const PLURALS: Readonly<Record<RelationClass, string>> = {
  table: 'tables',
  partitionedTable: 'partitioned tables',
  view: 'views',
  materializedView: 'materialized views',
  sequence: 'sequences',
  index: 'indexes',
  partitionedIndex: 'partitioned indexes',
  composite: 'composite types',
};

export function wrongKindOfRelation(
  cx: ExecutionContext,
  relation: Relation,
  message: string,
): SqlError {
  return sqlError('wrong_object_type', message, {
    detail: `This operation is not supported for ${PLURALS[classOf(cx, relation)]}.`,
  });
}

/** What a command such as DROP VIEW or ALTER INDEX calls its object. */
export const RELATION_NOUNS: Partial<Record<ObjectType, string>> = {
  OBJECT_TABLE: 'table',
  OBJECT_VIEW: 'view',
  OBJECT_MATVIEW: 'materialized view',
  OBJECT_SEQUENCE: 'sequence',
  OBJECT_INDEX: 'index',
  OBJECT_FOREIGN_TABLE: 'foreign table',
};

export function withArticle(noun: string): string {
  return `${noun === 'index' ? 'an' : 'a'} ${noun}`;
}

export function notA(relation: Relation, noun: string, hint?: string): SqlError {
  return sqlError('wrong_object_type', `"${relation.name}" is not ${withArticle(noun)}`, { hint });
}

/** Indexes and composite types cannot be opened as something with rows. */
export function requireOpenable(cx: ExecutionContext, relation: Relation): void {
  if (relation.variant === 'index' || relation.variant === 'composite') {
    throw wrongKindOfRelation(cx, relation, `cannot open relation "${relation.name}"`);
  }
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

export function requireTypeOwner(cx: ExecutionContext, type: TypeDefinition): void {
  if (!isOwner(cx, type))
    throw sqlError('insufficient_privilege', `must be owner of type ${cx.typeName(type.oid)}`);
}

/** An array type has the privileges of its elements. */
export function requireTypeUsage(cx: ExecutionContext, oid: Oid): void {
  const type = cx.catalog.get('type', oid);
  if (type.variant === 'array') return requireTypeUsage(cx, type.element);
  if (type.variant === 'multirange') return requireTypeUsage(cx, type.range);
  if (!hasPrivilege(cx.catalog, cx.currentRole, type, 'USAGE')) {
    throw sqlError('insufficient_privilege', `permission denied for type ${cx.typeName(oid)}`);
  }
}
