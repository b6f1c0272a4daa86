import type { Extension } from '../../catalog/objects.js';
import type { Relation } from '../../catalog/relations.js';
import type { TypeDefinition } from '../../catalog/type-definitions.js';
import { sqlError, unsupported } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { AlterObjectSchemaStmt, ObjectType } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { requireOwner } from '../access/ownership.js';
import { lookupObject } from '../addresses/addresses.js';
import { amend } from '../catalog-edits.js';
import { creationSchema } from '../creation.js';
import { objectTypeWords } from '../kinds.js';
import { claimRelation, lookupOrSkip } from '../lookup.js';
import { isPlainMember, memberNamed, requireNoRival, type PlainMember } from '../naming.js';
import { companionsOf } from '../relations/parts.js';
import { linkedTableDetail } from '../sequences/sequences.js';
import { requireAlterableAs, standaloneType } from './members.js';

export function setSchema(cx: ExecutionContext, node: AlterObjectSchemaStmt): string {
  const type = node.objectType;
  const target = (): Oid => creationSchema(cx, { schema: node.newschema, name: '' });
  if (node.relation) {
    const relation = lookupOrSkip(cx, node.relation, node.missing_ok);
    if (relation) moveToSchema(cx, movableRelation(cx, relation, type), target());
  } else if (type === 'OBJECT_TYPE' || type === 'OBJECT_DOMAIN') {
    moveToSchema(cx, standaloneType(cx, type, node.object!), target());
  } else {
    const object = lookupObject(cx, type, node.object!);
    if (!isPlainMember(object) && object.kind !== 'extension')
      throw unsupported(`ALTER ${objectTypeWords(type)} ... SET SCHEMA`);
    const schema = target();
    requireOwner(cx, object, object.kind === 'routine' ? 'function' : undefined);
    moveToSchema(cx, object, schema);
  }
  return `ALTER ${objectTypeWords(type)}`;
}

function movableRelation(cx: ExecutionContext, relation: Relation, type: ObjectType): Relation {
  requireAlterableAs(claimRelation(cx, relation), type);
  if (relation.variant === 'index') {
    throw sqlError('wrong_object_type', `cannot change schema of index "${relation.name}"`, {
      hint: 'Change the schema of the table instead.',
    });
  }
  if (relation.variant === 'sequence' && relation.ownedBy) {
    throw sqlError('feature_not_supported', 'cannot move an owned sequence into another schema', {
      detail: linkedTableDetail(cx, relation),
    });
  }
  return relation;
}

function moveToSchema(
  cx: ExecutionContext,
  object: Relation | TypeDefinition | PlainMember | Extension,
  schema: Oid,
): void {
  const [from, to] = [object.schema, schema].map((oid) => cx.catalog.get('schema', oid));
  if (from.temporary || to.temporary)
    throw sqlError('feature_not_supported', 'cannot move objects into or out of temporary schemas');
  if (from === to) return;
  if (object.kind === 'relation' || object.kind === 'type') {
    for (const each of [object, ...companionsOf(cx, object)]) {
      if (memberNamed(cx, each.kind, schema, each.name)) {
        const condition = each.kind === 'type' ? 'duplicate_object' : 'duplicate_table';
        throw sqlError(
          condition,
          `${each.kind} "${each.name}" already exists in schema "${to.name}"`,
        );
      }
      amend(cx, each, { schema });
    }
    return;
  }
  if (object.kind === 'extension') {
    for (const member of cx.catalog.ownObjects()) {
      if (member.extension !== object.oid) continue;
      if (isPlainMember(member) || (member.kind === 'type' && member.variant !== 'array'))
        moveToSchema(cx, member, schema);
    }
  } else {
    requireNoRival(cx, { ...object, schema });
  }
  amend(cx, object, { schema });
}
