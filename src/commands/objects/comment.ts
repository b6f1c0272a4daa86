import { columnIndex } from '../../catalog/relations.js';
import { sqlError } from '../../errors/sql-error.js';
import type { ExecutionContext } from '../../execute/context.js';
import { LOCK_MODE } from '../../storage/locks.js';
import { itemsOf, stringOf, stringsOf, type CommentStmt } from '../../syntax/nodes.js';
import { requireOwner } from '../access/ownership.js';
import { lookupObject, requireObjectOwner } from '../addresses/addresses.js';
import { amend, amendColumn } from '../catalog-edits.js';
import { wrongKindOfRelation } from '../kinds.js';
import { missingColumn, relationCalled, relationName } from '../lookup.js';
import { warn } from '../notices.js';

export function comment(cx: ExecutionContext, node: CommentStmt): string {
  const text = node.comment || undefined;
  if (node.objtype === 'OBJECT_COLUMN') {
    commentOnColumn(cx, stringsOf(itemsOf(node.object)), text);
    return 'COMMENT';
  }
  if (node.objtype === 'OBJECT_DATABASE' && stringOf(node.object) !== cx.databaseName) {
    // A dump names the database it came from, and must load into any other.
    warn(cx, `database "${stringOf(node.object)}" does not exist`, 'invalid_catalog_name');
    return 'COMMENT';
  }
  const object = lookupObject(cx, node.objtype, node.object);
  requireObjectOwner(cx, object, node.objtype, node.object);
  if (object.kind === 'relation')
    cx.transaction.lockRelation(object, LOCK_MODE.shareUpdateExclusive);
  if (object.comment !== text) amend(cx, object, { ...object, comment: text });
  return 'COMMENT';
}

function commentOnColumn(
  cx: ExecutionContext,
  names: readonly string[],
  text: string | undefined,
): void {
  if (names.length < 2) throw sqlError('syntax_error', 'column name must be qualified');
  const tableNames = names.slice(0, -1);
  const relation = relationCalled(cx, relationName(cx, tableNames));
  const name = names[names.length - 1];
  const position = columnIndex(relation, name);
  if (position < 0) throw missingColumn({ ...relation, name: tableNames.join('.') }, name);
  requireOwner(cx, relation, 'relation');
  if (relation.variant === 'index' || relation.variant === 'sequence') {
    throw wrongKindOfRelation(cx, relation, `cannot set comment on relation "${relation.name}"`);
  }
  cx.transaction.lockRelation(relation, LOCK_MODE.shareUpdateExclusive);
  amendColumn(cx, relation, position, { comment: text });
}
