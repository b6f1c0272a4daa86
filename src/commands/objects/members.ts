import { relationNoun, type Relation } from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { itemsOf, type Node, type ObjectType } from '../../syntax/nodes.js';
import { requireTypeOwner } from '../access/ownership.js';
import { notA, RELATION_NOUNS } from '../kinds.js';
import { lookupType } from '../lookup.js';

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
