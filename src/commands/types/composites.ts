import type { ExecutionContext } from '../../execute/context.js';
import { nodesAs, type CompositeTypeStmt } from '../../syntax/nodes.js';
import { memberNamed } from '../naming.js';
import { freeTypeName } from '../new-type.js';
import { declaredColumn } from '../relations/columns.js';
import { createRelation, placeRelation, requireDistinctNames } from '../relations/new-relation.js';

export function createCompositeType(cx: ExecutionContext, node: CompositeTypeStmt): string {
  const place = placeRelation(cx, node.typevar);
  if (memberNamed(cx, 'type', place.schema, place.name)?.variant !== 'shell')
    freeTypeName(cx, place.schema, place.name);
  const definitions = nodesAs(node.coldeflist, 'ColumnDef');
  requireDistinctNames(definitions.map(({ colname }) => colname!));
  const columns = definitions.map((definition) => declaredColumn(cx, definition, false));
  createRelation(cx, place, columns, { variant: 'composite' });
  return 'CREATE TYPE';
}
