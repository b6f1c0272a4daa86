import type { CatalogObject, ObjectOf } from '../../catalog/objects.js';
import { requirePrivilege } from '../../catalog/privileges.js';
import { relationNoun, type Relation } from '../../catalog/relations.js';
import { inputTypes } from '../../catalog/routines.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { itemsOf, type Node, type ObjectType } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { lookupType, notA, RELATION_NOUNS, requireTypeOwner } from '../lookup.js';

/** The members of a schema that have no other objects to take along when they change. */
export type PlainMember = ObjectOf<'routine' | 'operator' | 'collation' | 'statistics'>;

export function isPlainMember(object: CatalogObject): object is PlainMember {
  return ['routine', 'operator', 'collation', 'statistics'].includes(object.kind);
}

/** The object that already has the name, schema and arguments that this one is about to get. */
export function findRival(cx: ExecutionContext, object: PlainMember): PlainMember | undefined {
  const overload = (each: PlainMember): string =>
    each.kind === 'routine'
      ? inputTypes(each).join()
      : each.kind === 'operator'
        ? `${each.left},${each.right}`
        : '';
  return cx.catalog
    .named(object.kind, object.name)
    .find((rival) => rival.schema === object.schema && overload(rival) === overload(object));
}

export function requireNoRival(cx: ExecutionContext, object: PlainMember): void {
  if (!findRival(cx, object)) return;
  const exists = `already exists in schema "${cx.catalog.get('schema', object.schema).name}"`;
  switch (object.kind) {
    case 'routine':
      throw sqlError(
        'duplicate_function',
        `function ${object.name}(${inputTypes(object)
          .map((type) => cx.typeName(type))
          .join(', ')}) ${exists}`,
      );
    case 'operator':
      throw sqlError('duplicate_function', `operator ${object.name} ${exists}`);
    case 'collation':
      throw sqlError(
        'duplicate_object',
        `collation "${object.name}" ${object.provider === 'icu' ? '' : 'for encoding "UTF8" '}${exists}`,
      );
    case 'statistics':
      throw sqlError('duplicate_object', `statistics object "${object.name}" ${exists}`);
  }
}

export function requireCreateIn(cx: ExecutionContext, schemaOid: Oid, role = cx.currentRole): void {
  const schema = cx.catalog.get('schema', schemaOid);
  if (!schema.temporary) requirePrivilege(cx.catalog, role, schema, 'CREATE');
}

/** The type that ALTER TYPE or ALTER DOMAIN may rename, move or give away. */
export function standaloneType(
  cx: ExecutionContext,
  objectType: ObjectType,
  name: Node,
): TypeDefinition {
  const type = lookupType(cx, itemsOf(name));
  const shown = cx.typeName(type.oid);
  requireTypeOwner(cx, type);
  if (objectType === 'OBJECT_DOMAIN' && type.variant !== 'domain')
    throw sqlError('wrong_object_type', `${shown} is not a domain`);
  if (
    type.variant === 'composite' &&
    cx.catalog.get('relation', type.relation).variant !== 'composite'
  ) {
    throw sqlError('wrong_object_type', `${shown} is a table's row type`, {
      hint: 'Use ALTER TABLE instead.',
    });
  }
  if (type.variant === 'array') {
    throw sqlError('wrong_object_type', `cannot alter array type ${shown}`, {
      hint: `You can alter type ${cx.typeName(type.element)}, which will alter the array type as well.`,
    });
  }
  return type;
}

/**
 * ALTER TABLE serves for any relation but a composite type; the other commands only for their own
 * kind.
 */
export function requireAlterableAs(relation: Relation, type: ObjectType): void {
  const noun = type === 'OBJECT_TYPE' ? 'composite type' : RELATION_NOUNS[type]!;
  if (type !== 'OBJECT_TABLE' && relationNoun(relation) !== noun) throw notA(relation, noun);
  if (type !== 'OBJECT_TYPE' && relation.variant === 'composite') {
    throw sqlError('wrong_object_type', `"${relation.name}" is a composite type`, {
      hint: 'Use ALTER TYPE instead.',
    });
  }
}

/**
 * What shares an object's owner and schema: a table's types, indexes and sequences, or a type's
 * array and attributes.
 */
export function companionsOf(
  cx: ExecutionContext,
  object: Relation | TypeDefinition,
): (Relation | TypeDefinition)[] {
  if (object.kind === 'type') {
    const array = object.array === undefined ? [] : [cx.catalog.get('type', object.array)];
    return object.variant === 'composite'
      ? [cx.catalog.get('relation', object.relation), ...array]
      : array;
  }
  if (object.rowType === undefined) return [];
  const rowType = cx.catalog.get('type', object.rowType);
  return [
    rowType,
    cx.catalog.get('type', rowType.array!),
    ...cx.catalog.indexesOn(object.oid),
    ...cx.catalog.sequencesOwnedBy(object.oid),
  ];
}
