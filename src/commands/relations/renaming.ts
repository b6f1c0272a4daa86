import type { Relation } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { amend } from '../catalog-edits.js';
import { tableAt } from '../lookup.js';
import { requireFreeConstraintName, requireFreeRelationName } from '../naming.js';
import { renameType } from '../new-type.js';

/** An index and its constraint share a name, as do a table and its row type. */
export function renameRelation(cx: ExecutionContext, relation: Relation, name: string): void {
  requireFreeRelationName(cx, relation.schema, name);
  if (relation.rowType !== undefined)
    renameType(cx, cx.catalog.get('type', relation.rowType), name);
  if (relation.variant === 'index' && relation.constraint !== undefined) {
    requireFreeConstraintName(cx, tableAt(cx, relation.table), name);
    amend(cx, cx.catalog.get('constraint', relation.constraint), { name });
  }
  amend(cx, relation, { name });
}
