/* The kinds of relation and object, and what messages and command tags call them. */

import type { Relation } from '../catalog/relations.js';
import { sqlError, type SqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import type { ObjectType } from '../syntax/nodes.js';
import { tableAt } from './lookup.js';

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

const TYPE_WORDS: Partial<Record<ObjectType, string>> = {
  OBJECT_MATVIEW: 'MATERIALIZED VIEW',
  OBJECT_STATISTIC_EXT: 'STATISTICS',
  OBJECT_OPCLASS: 'OPERATOR CLASS',
  OBJECT_OPFAMILY: 'OPERATOR FAMILY',
  OBJECT_FDW: 'FOREIGN DATA WRAPPER',
  OBJECT_FOREIGN_SERVER: 'SERVER',
  OBJECT_LARGEOBJECT: 'LARGE OBJECT',
  OBJECT_PARAMETER_ACL: 'PARAMETER',
  OBJECT_TSCONFIGURATION: 'TEXT SEARCH CONFIGURATION',
  OBJECT_TSDICTIONARY: 'TEXT SEARCH DICTIONARY',
  OBJECT_TSPARSER: 'TEXT SEARCH PARSER',
  OBJECT_TSTEMPLATE: 'TEXT SEARCH TEMPLATE',
  OBJECT_TABCONSTRAINT: 'TABLE',
  OBJECT_DOMCONSTRAINT: 'DOMAIN',
  OBJECT_ATTRIBUTE: 'TYPE',
};

/** The kind of object as a command tag spells it, such as `MATERIALIZED VIEW`. */
export function objectTypeWords(type: ObjectType): string {
  return TYPE_WORDS[type] ?? type.slice('OBJECT_'.length).replaceAll('_', ' ');
}
