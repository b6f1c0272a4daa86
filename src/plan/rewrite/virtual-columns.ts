import type { Catalog } from '../../catalog/catalog.js';
import { collatedAs } from '../../catalog/expression-collations.js';
import type { Relation } from '../../catalog/relations.js';
import { columnOf, constantOf } from '../../tree/build.js';
import { SYSTEM_COLUMN } from '../../tree/expression.js';
import { OWN_ROW, type SourceId } from '../../tree/query.js';
import { instantiate, rewrite, walk } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';
import { isPresent, onlyIf, substituteColumns } from '../columns.js';
import { rowVersionsOf } from './modification.js';

export function hasVirtualColumns(relation: Relation): boolean {
  return relation.columns.some(
    ({ generated, dropped }) => generated && !generated.stored && !dropped,
  );
}

/** A virtual generated column is stored as null, so every mention of it becomes its expression. */
export function expandVirtualColumns<T>(
  catalog: Catalog,
  tree: T,
  relation: Relation,
  source: SourceId,
): T {
  if (!hasVirtualColumns(relation)) return tree;
  const present = isPresent(source);
  const columns = relation.columns.map((column, index) => {
    if (!column.generated || column.generated.stored || column.dropped)
      return columnOf(source, index, column);
    const expression = rewrite(
      instantiate(column.generated.expression, new Map([[OWN_ROW, source]])),
      (node) =>
        node.kind === 'column' && node.index === SYSTEM_COLUMN.tableoid
          ? constantOf(TYPE.oid, relation.oid)
          : undefined,
    );
    const collation = column.collation ?? catalog.type(column.type).collation;
    return collatedAs(catalog, collation, onlyIf(present, expression));
  });
  return substituteColumns(tree, source, columns, present);
}

export function withVirtualColumns<T>(catalog: Catalog, tree: T): T {
  let result = tree;
  walk(tree, (node) => {
    if (node.kind !== 'relation' && !('target' in node)) return;
    const target = node.kind === 'relation' ? node : node.target;
    const relation = target && catalog.get('relation', target.relation);
    if (!relation || !hasVirtualColumns(relation)) return;
    const sources = 'target' in node ? rowVersionsOf(node) : [target.id];
    for (const source of sources) result = expandVirtualColumns(catalog, result, relation, source);
  });
  return result;
}
