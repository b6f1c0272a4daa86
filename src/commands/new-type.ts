import { qualifiedName } from '../catalog/namespace.js';
import type { TypeDefinition } from '../catalog/type-definitions.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';
import { truncateIdentifier } from '../syntax/identifiers.js';
import { stringsOf, type Node } from '../syntax/nodes.js';
import type { Oid } from '../types/value.js';
import { requireTypeOwner } from './access/ownership.js';
import { amend, save } from './catalog-edits.js';
import { creationSchema, initialAcl } from './creation.js';
import { composeName, memberNamed } from './naming.js';

type NewType = Pick<TypeDefinition, 'kind' | 'oid' | 'name' | 'schema' | 'owner' | 'acl'> & {
  readonly array: Oid;
};

/**
 * Makes a name available to a new type. An array type that has the name is renamed, and any other
 * type is a conflict.
 */
export function freeTypeName(cx: ExecutionContext, schema: Oid, name: string, hint?: string): void {
  const holder = memberNamed(cx, 'type', schema, name);
  if (!holder) return;
  if (holder.variant !== 'array')
    throw sqlError('duplicate_object', `type "${name}" already exists`, { hint });
  amend(cx, holder, { name: arrayTypeName(cx, schema, name) });
}

function arrayTypeName(cx: ExecutionContext, schema: Oid, element: string): string {
  for (let attempt = 0; ; attempt++) {
    const name =
      attempt === 0 ? truncateIdentifier(`_${element}`) : composeName('', element, String(attempt));
    if (!memberNamed(cx, 'type', schema, name)) return name;
  }
}

/**
 * Claims a name and OIDs for a new type, taking over those of a shell type of that name. The caller
 * completes the definition and passes it to `saveType`.
 */
export function reserveType(
  cx: ExecutionContext,
  schema: Oid,
  name: string,
  hint?: string,
): NewType {
  const holder = memberNamed(cx, 'type', schema, name);
  const shell = holder?.variant === 'shell' ? holder : undefined;
  if (shell) requireTypeOwner(cx, shell);
  else freeTypeName(cx, schema, name, hint);
  const array = cx.newOid();
  return {
    kind: 'type',
    oid: shell?.oid ?? cx.newOid(),
    array,
    name,
    schema,
    owner: cx.currentRole,
    acl: initialAcl(cx, 'types', schema),
  };
}

export function reserveNamedType(
  cx: ExecutionContext,
  names: readonly Node[] | undefined,
): NewType {
  const name = qualifiedName(cx, stringsOf(names));
  return reserveType(cx, creationSchema(cx, name), name.name);
}

/** Adds a type and its array type. */
export function saveType<T extends TypeDefinition>(cx: ExecutionContext, type: T): T {
  const { schema, owner } = save(cx, type);
  const name = arrayTypeName(cx, schema, type.name);
  save(cx, {
    kind: 'type',
    variant: 'array',
    oid: type.array!,
    name,
    schema,
    owner,
    element: type.oid,
  });
  return type;
}

export function renameType(cx: ExecutionContext, type: TypeDefinition, name: string): void {
  const takesArrayName = memberNamed(cx, 'type', type.schema, name)?.oid === type.array;
  freeTypeName(cx, type.schema, name);
  amend(cx, type, { name });
  if (type.array === undefined || takesArrayName) return;
  amend(cx, cx.catalog.get('type', type.array), { name: arrayTypeName(cx, type.schema, name) });
}
