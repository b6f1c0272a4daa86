/*
 * Who may do what. This folder only asks: the statements that change the answers are in
 * `privileges/` and `roles/`.
 */

import type { ObjectOf } from '../../catalog/objects.js';
import {
  hasPrivilege,
  hasPrivilegesOf,
  requirePrivilege,
  securableNoun,
} from '../../catalog/privileges.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { Oid } from '../../types/value.js';

export type Ownable = ObjectOf<
  | 'relation'
  | 'schema'
  | 'routine'
  | 'type'
  | 'operator'
  | 'collation'
  | 'extension'
  | 'statistics'
  | 'facility'
>;

export function isOwner(cx: ExecutionContext, object: Ownable): boolean {
  return hasPrivilegesOf(cx.catalog, cx.currentRole, object.owner);
}

/** `noun` is what the message calls the object, where the command has its own word for it. */
export function requireOwner(
  cx: ExecutionContext,
  object: Ownable,
  noun = ownedNoun(object),
): void {
  if (!isOwner(cx, object))
    throw sqlError('insufficient_privilege', `must be owner of ${noun} ${object.name}`);
}

function ownedNoun(object: Ownable): string {
  switch (object.kind) {
    case 'statistics':
      return 'statistics object';
    case 'facility':
      return object.variant;
    case 'operator':
    case 'collation':
    case 'extension':
      return object.kind;
    default:
      return object.kind === 'relation' && object.variant === 'composite'
        ? 'table'
        : securableNoun(object);
  }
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

export function requireCreateIn(cx: ExecutionContext, schemaOid: Oid, role = cx.currentRole): void {
  const schema = cx.catalog.get('schema', schemaOid);
  if (!schema.temporary) requirePrivilege(cx.catalog, role, schema, 'CREATE');
}
