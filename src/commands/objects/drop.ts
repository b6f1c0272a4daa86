/*
 * DROP, for every kind of object but roles and databases. Like the other statements in this folder,
 * it finds its objects by kind and name (`addresses/`), and checks that the role owns them.
 * `drop/cascade.ts` does the rest.
 */

import { describeObject } from '../../catalog/descriptions.js';
import { findOne, findSchema } from '../../catalog/namespace.js';
import type { CatalogObject } from '../../catalog/objects.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext, Invocation } from '../../execute/context.js';
import { itemsOf, nodeAs, stringsOf, type DropStmt, type Node } from '../../syntax/nodes.js';
import { isOwner, requireOwner } from '../access/ownership.js';
import { lookupObject, requireObjectOwner } from '../addresses/addresses.js';
import { dropObjects } from '../drop/cascade.js';
import { classOf, notA, objectTypeWords, RELATION_NOUNS, withArticle } from '../kinds.js';
import { forbidSystemCatalog, relationName } from '../lookup.js';
import { failOrSkip } from '../notices.js';
import { forbidInTransactionBlock } from '../transaction-block.js';
import { objectOrSkip } from './drop-if-exists.js';

export function drop(cx: ExecutionContext, node: DropStmt, invocation: Invocation): string {
  const type = node.removeType;
  const objects = node.objects ?? [];
  const cascade = node.behavior === 'DROP_CASCADE';
  if (node.concurrent) {
    forbidInTransactionBlock(cx, invocation, 'DROP INDEX CONCURRENTLY');
    if (objects.length > 1)
      throw sqlError(
        'feature_not_supported',
        'DROP INDEX CONCURRENTLY does not support dropping multiple objects',
      );
    if (cascade)
      throw sqlError('feature_not_supported', 'DROP INDEX CONCURRENTLY does not support CASCADE');
  }
  const found = objects.flatMap(
    (name) =>
      (RELATION_NOUNS[type] ? relationToDrop(cx, node, name) : objectToDrop(cx, node, name)) ?? [],
  );
  dropObjects(
    cx,
    found.map(({ oid }) => ({ oid })),
    { cascade },
  );
  return `DROP ${objectTypeWords(type)}`;
}

function relationToDrop(
  cx: ExecutionContext,
  node: DropStmt,
  nameNode: Node,
): Relation | undefined {
  const noun = RELATION_NOUNS[node.removeType]!;
  const name = relationName(cx, stringsOf(itemsOf(nameNode)));
  const relation = findOne(cx, 'relation', name);
  if (!relation) {
    if (name.schema !== undefined && name.schema !== 'pg_temp' && !findSchema(cx, name.schema)) {
      failOrSkip(
        cx,
        node.missing_ok,
        'invalid_schema_name',
        `schema "${name.schema}" does not exist`,
      );
    } else {
      const condition =
        noun === 'index' || noun === 'foreign table' ? 'undefined_object' : 'undefined_table';
      failOrSkip(cx, node.missing_ok, condition, `${noun} "${name.name}" does not exist`);
    }
    return undefined;
  }
  const actual = relation.variant === 'composite' ? 'type' : relationNoun(relation);
  if (actual !== noun)
    throw notA(
      relation,
      noun,
      `Use DROP ${actual.toUpperCase()} to remove ${withArticle(actual)}.`,
    );
  if (!ownsSchemaOf(cx, relation)) requireOwner(cx, relation);
  forbidSystemCatalog(cx, relation);
  if (
    node.concurrent &&
    relation.persistence !== 'temporary' &&
    classOf(cx, relation) === 'partitionedIndex'
  ) {
    throw sqlError(
      'feature_not_supported',
      `cannot drop partitioned index "${relation.name}" concurrently`,
    );
  }
  return relation;
}

function objectToDrop(cx: ExecutionContext, node: DropStmt, name: Node): CatalogObject | undefined {
  const type = node.removeType;
  const object = node.missing_ok ? objectOrSkip(cx, type, name) : lookupObject(cx, type, name);
  if (!object) return undefined;
  if (type === 'OBJECT_FUNCTION' && object.kind === 'routine' && object.variant === 'aggregate') {
    throw sqlError(
      'wrong_object_type',
      `"${stringsOf(nodeAs(name, 'ObjectWithArgs')!.objname).join('.')}" is an aggregate function`,
      {
        hint: 'Use DROP AGGREGATE to drop aggregate functions.',
      },
    );
  }
  if (object.kind === 'facility' || (object.kind === 'extension' && object.name === 'plpgsql')) {
    throw unsupported(`dropping ${describeObject(cx, object)}`);
  }
  if (!ownsSchemaOf(cx, object)) requireObjectOwner(cx, object, type, name);
  return object;
}

function ownsSchemaOf(cx: ExecutionContext, object: CatalogObject): boolean {
  return (
    'schema' in object &&
    object.kind !== 'extension' &&
    object.schema !== undefined &&
    isOwner(cx, cx.catalog.get('schema', object.schema))
  );
}
