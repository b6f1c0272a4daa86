import type { Catalog } from '../../catalog/catalog.js';
import type { Relation } from '../../catalog/relations.js';
import { expandVirtualColumns } from '../../plan/rewrite/virtual-columns.js';
import { constantOf } from '../../tree/build.js';
import { SYSTEM_COLUMN, type Expression } from '../../tree/expression.js';
import { OLD_ROW, OWN_ROW } from '../../tree/query.js';
import { rewrite } from '../../tree/walk.js';
import { TYPE } from '../../types/oids.js';

/**
 * Makes an expression fit to run on a row that is not stored yet: virtual columns are expanded, and
 * `tableoid` becomes a constant.
 */
export function overOwnRow(
  catalog: Catalog,
  expression: Expression,
  relation: Relation,
): Expression {
  return rewrite(expandVirtualColumns(catalog, expression, relation, OWN_ROW), (node) =>
    node.kind === 'column' && node.source <= OLD_ROW && node.index === SYSTEM_COLUMN.tableoid
      ? constantOf(TYPE.oid, relation.oid)
      : undefined,
  );
}
