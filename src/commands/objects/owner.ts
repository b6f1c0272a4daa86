import type { Role } from '../../catalog/objects.js';
import { isSuperuser } from '../../catalog/privileges.js';
import type { Relation } from '../../catalog/relations.js';
import { notice, sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import type { AlterOwnerStmt } from '../../syntax/nodes.js';
import type { Oid } from '../../types/value.js';
import { requireOwner, type Ownable } from '../creation.js';
import { amend } from '../lookup.js';
import { withNewOwner } from '../privileges/acl.js';
import { requireCanSetRole, roleFor } from '../roles/authority.js';
import { linkedTableDetail } from '../sequences/sequences.js';
import { lookupObject, objectTypeWords } from './addresses.js';
import { requireDatabaseCreate } from './facilities.js';
import { companionsOf, requireCreateIn, standaloneType } from './members.js';

export function alterOwner(cx: ExecutionContext, node: AlterOwnerStmt): string {
  const type = node.objectType!;
  const role = roleFor(cx, node.newowner!);
  const isType = type === 'OBJECT_TYPE' || type === 'OBJECT_DOMAIN';
  const object = isType
    ? standaloneType(cx, type, node.object!)
    : (lookupObject(cx, type, node.object!) as Ownable);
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

/** With no checks. */
export function setOwner(cx: ExecutionContext, object: Ownable, owner: Oid): void {
  const companions =
    object.kind === 'relation' || object.kind === 'type' ? companionsOf(cx, object) : [];
  for (const each of [object, ...companions]) {
    const changed = { ...each, owner, acl: withNewOwner(each.acl, each.owner, owner) };
    if (changed.kind === 'relation') {
      changed.columns = changed.columns.map((column) => ({
        ...column,
        acl: withNewOwner(column.acl, each.owner, owner),
      }));
    }
    amend(cx, each, changed);
  }
  if (object.kind === 'type' && object.variant === 'range')
    setOwner(cx, cx.catalog.get('type', object.multirange), owner);
}
