import type { Role } from '../../catalog/objects.js';
import { isSuperuser } from '../../catalog/privileges.js';
import type { Relation } from '../../catalog/relations.js';
import { notice, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { AlterOwnerStmt } from '../../syntax/nodes.js';
import { requireCanSetRole, roleFor } from '../access/authority.js';
import { requireDatabaseCreate } from '../access/facilities.js';
import { requireCreateIn, requireOwner, type Ownable } from '../access/ownership.js';
import { lookupObject } from '../addresses/addresses.js';
import { objectTypeWords } from '../kinds.js';
import { setOwner } from '../privileges/new-owner.js';
import { linkedTableDetail } from '../sequences/sequences.js';
import { standaloneType } from './members.js';

export function alterOwner(cx: ExecutionContext, node: AlterOwnerStmt): string {
  const type = node.objectType;
  const role = roleFor(cx, node.newowner);
  const isType = type === 'OBJECT_TYPE' || type === 'OBJECT_DOMAIN';
  const object = isType
    ? standaloneType(cx, type, node.object)
    : (lookupObject(cx, type, node.object) as Ownable);
  if (object.kind === 'type' && object.variant === 'multirange') {
    throw sqlError('wrong_object_type', `cannot alter multirange type ${cx.typeName(object.oid)}`, {
      hint: `You can alter type ${cx.typeName(object.range)}, which will alter the multirange type as well.`,
    });
  }
  if (object.owner !== role.oid) {
    requireOwner(cx, object, object.kind === 'routine' ? 'function' : undefined);
    giveAway(cx, object, role);
  }
  return `ALTER ${objectTypeWords(type)}`;
}

export function alterRelationOwner(cx: ExecutionContext, relation: Relation, role: Role): void {
  if (relation.owner === role.oid) return;
  if (relation.variant === 'index') {
    const hint = "Change the ownership of the index's table instead.";
    return cx.report(
      notice(
        'WARNING',
        `cannot change owner of index "${relation.name}"`,
        { hint },
        'wrong_object_type',
      ),
    );
  }
  if (relation.variant === 'sequence' && relation.ownedBy) {
    throw sqlError('feature_not_supported', `cannot change owner of sequence "${relation.name}"`, {
      detail: linkedTableDetail(cx, relation),
    });
  }
  giveAway(cx, relation, role);
}

function giveAway(cx: ExecutionContext, object: Ownable, role: Role): void {
  if (!isSuperuser(cx.catalog, cx.currentRole)) {
    requireCanSetRole(cx, role);
    if ('schema' in object) requireCreateIn(cx, object.schema, role.oid);
    else if (object.kind === 'schema') requireDatabaseCreate(cx);
  }
  setOwner(cx, object, role.oid);
}
