import type { ExecutionContext } from '../../execute/context.js';
import type { Oid } from '../../types/value.js';
import { withNewOwner } from '../access/acl.js';
import type { Ownable } from '../access/ownership.js';
import { amend } from '../catalog-edits.js';
import { companionsOf } from '../relations/parts.js';

/**
 * Gives an object and its companions to a new owner. The caller has checked that this is allowed.
 */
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
