/*
 * Creating a relation of any kind: `placeRelation` decides its schema and persistence, and
 * `createRelation` checks its columns and saves it with its row type. The rest of this folder is
 * what tables, views, indexes and sequences share once they exist.
 */

import { rangeVarName } from '../../analyze/type-name.js';
import { schemaName } from '../../catalog/namespace.js';
import { SCHEMA } from '../../catalog/objects.js';
import {
  columnIndex,
  type Column,
  type CompositeRelation,
  type MaterializedView,
  type Relation,
  type Table,
  type View,
} from '../../catalog/relations.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { RangeVar } from '../../syntax/parse-tree.js';
import { TYPE } from '../../types/oids.js';
import type { Oid } from '../../types/value.js';
import { requireTypeUsage } from '../access/ownership.js';
import { save } from '../catalog-edits.js';
import { creationSchema, initialAcl } from '../creation.js';
import { isSystemColumn } from '../lookup.js';
import { memberNamed, requireFreeRelationName } from '../naming.js';
import { freeTypeName, reserveType, saveType } from '../new-type.js';
import { failOrSkip } from '../notices.js';
import { forbidWhenRestricted } from '../restricted-operations.js';
import { containsType } from '../type-uses.js';

export type Placement = Pick<Relation, 'schema' | 'name' | 'persistence'>;

const MAX_COLUMNS = 1600;

/** The schema, name and persistence of a new relation. Any in the temporary schema is temporary. */
export function placeRelation(cx: ExecutionContext, node: RangeVar): Placement {
  const name = rangeVarName(cx, node);
  const schema = creationSchema(cx, name, node.relpersistence === 't');
  if (!cx.catalog.get('schema', schema).temporary) {
    if (node.relpersistence === 't')
      throw sqlError(
        'invalid_table_definition',
        'cannot create temporary relation in non-temporary schema',
      );
    return {
      schema,
      name: name.name,
      persistence: node.relpersistence === 'u' ? 'unlogged' : 'permanent',
    };
  }
  if (schema !== cx.searchPath.temporary) {
    throw sqlError(
      'invalid_table_definition',
      'cannot create relations in temporary schemas of other sessions',
    );
  }
  if (node.relpersistence === 'u')
    throw sqlError(
      'invalid_table_definition',
      'only temporary relations may be created in temporary schemas',
    );
  return { schema, name: name.name, persistence: 'temporary' };
}

export function requireCreatable(cx: ExecutionContext, { schema, name }: Placement): void {
  requireFreeRelationName(cx, schema, name);
  if (memberNamed(cx, 'type', schema, name)?.variant !== 'shell') {
    const hint =
      "A relation has an associated type of the same name, so you must use a name that doesn't conflict with any existing type.";
    freeTypeName(cx, schema, name, hint);
  }
  const isSystemSchema = schema === SCHEMA.catalog || schema === SCHEMA.toast;
  if (isSystemSchema && cx.setting('allow_system_table_mods') !== 'on') {
    throw sqlError(
      'insufficient_privilege',
      `permission denied to create "${schemaName(cx, schema)}.${name}"`,
      {
        detail: 'System catalog modifications are currently disallowed.',
      },
    );
  }
}

type RowBearing = Table | View | MaterializedView | CompositeRelation;
type Particulars<R> = R extends RowBearing
  ? Omit<R, keyof Placement | 'kind' | 'oid' | 'owner' | 'columns'>
  : never;

/** Adds a relation and its row type. */
export function createRelation<P extends Particulars<RowBearing>>(
  cx: ExecutionContext,
  place: Placement,
  columns: readonly Column[],
  particulars: P,
): Extract<RowBearing, Pick<P, 'variant'>> {
  if (place.persistence === 'temporary') forbidWhenRestricted(cx, 'create temporary table');
  requireColumnCount(columns.length);
  requireDistinctNames(columns.map(({ name }) => name));
  for (const { type } of columns) requireTypeUsage(cx, type);
  if (particulars.variant === 'table' || particulars.variant === 'materializedView') {
    for (const { name } of columns) forbidSystemColumnName(name);
  }
  for (const column of columns) requireStorableType(cx, column.name, column.type);
  requireCreatable(cx, place);
  const oid = cx.newOid();
  const isComposite = particulars.variant === 'composite';
  const type = reserveType(cx, place.schema, place.name);
  const acl = isComposite ? undefined : initialAcl(cx, 'tables', place.schema);
  const relation = {
    kind: 'relation',
    oid,
    ...place,
    owner: cx.currentRole,
    acl,
    columns,
    rowType: type.oid,
    ...particulars,
  } as RowBearing;
  save(cx, relation);
  saveType(cx, {
    ...type,
    acl: isComposite ? type.acl : undefined,
    variant: 'composite',
    relation: oid,
  });
  return relation as Extract<RowBearing, Pick<P, 'variant'>>;
}

export function requireColumnCount(count: number): void {
  if (count > MAX_COLUMNS)
    throw sqlError('too_many_columns', `tables can have at most ${MAX_COLUMNS} columns`);
}

export function requireDistinctNames(names: readonly string[]): void {
  const repeated = names.find((name, at) => names.includes(name, at + 1));
  if (repeated !== undefined) throw repeatedColumn(repeated);
}

export function repeatedColumn(name: string): SqlError {
  return sqlError('duplicate_column', `column "${name}" specified more than once`);
}

function forbidSystemColumnName(name: string): void {
  if (isSystemColumn(name))
    throw sqlError('duplicate_column', `column name "${name}" conflicts with a system column name`);
}

/** Fails if the name is taken, or under IF NOT EXISTS sends a notice and returns false. */
export function requireFreeColumnName(
  cx: ExecutionContext,
  relation: Relation,
  name: string,
  ifNotExists = false,
): boolean {
  if ('storage' in relation) forbidSystemColumnName(name);
  if (columnIndex(relation, name) < 0) return true;
  failOrSkip(
    cx,
    ifNotExists,
    'duplicate_column',
    `column "${name}" of relation "${relation.name}" already exists`,
  );
  return false;
}

/** `holder` is the relation that is gaining the column, whose type may not contain its row type. */
export function requireStorableType(
  cx: ExecutionContext,
  column: string,
  oid: Oid,
  holder?: Relation,
): void {
  if (cx.type(oid).kind === 'pseudo' || oid === TYPE.recordArray) {
    throw sqlError(
      'invalid_table_definition',
      `column "${column}" has pseudo-type ${cx.typeName(oid)}`,
    );
  }
  const element = cx.type(oid).element;
  if (element?.kind === 'pseudo') requireStorableType(cx, column, element.oid);
  if (holder?.rowType !== undefined && containsType(cx, oid, holder.rowType)) {
    throw sqlError(
      'invalid_table_definition',
      `composite type ${cx.typeName(holder.rowType)} cannot be made a member of itself`,
    );
  }
}
