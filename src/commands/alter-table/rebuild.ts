import { coerceToBoolean } from '../../analyze/coerce.js';
import type { CatalogObject } from '../../catalog/objects.js';
import type { Index } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { amend } from '../catalog-edits.js';
import { requireComparableColumns } from '../constraints/foreign-key-targets.js';
import { exclusionOperator, indexColumns } from '../indexes/create-index.js';
import { notImmutable, withExclusion } from '../indexes/index-keys.js';
import { resolveOperatorClass } from '../indexes/methods.js';
import { indexAt, tableAt } from '../lookup.js';
import { isImmutable } from '../relations/stored-expressions.js';
import { retype } from './retype.js';

/**
 * Analyses an index, constraint or statistics object again after its columns' types have changed.
 * It fails wherever creating the object now would.
 */
export function rebuild(cx: ExecutionContext, object: CatalogObject): void {
  if (object.kind === 'relation' && object.variant === 'index') rebuildIndex(cx, object);
  if (object.kind === 'statistics') {
    amend(cx, object, {
      expressions: object.expressions.map((each) => retype(cx, each, tableAt(cx, object.on))),
    });
  }
  if (object.kind !== 'constraint') return;
  if (object.variant === 'check') {
    const retyped = retype(cx, object.expression, cx.catalog.find('relation', object.on));
    amend(cx, object, { expression: coerceToBoolean(cx, retyped, 'CHECK') });
  } else if (object.variant === 'foreignKey') {
    requireComparableColumns(cx, object);
  } else if ('index' in object) {
    rebuildIndex(cx, indexAt(cx, object.index));
  }
}

function rebuildIndex(cx: ExecutionContext, index: Index): void {
  const table = tableAt(cx, index.table);
  const predicate =
    index.predicate && coerceToBoolean(cx, retype(cx, index.predicate, table), 'WHERE');
  if (!isImmutable(cx, predicate)) throw notImmutable('predicate');
  const keys = index.keys.map((old) => {
    const key = { ...old, expression: retype(cx, old.expression, table) };
    if (!isImmutable(cx, key.expression)) throw notImmutable('expression');
    resolveOperatorClass(
      cx,
      index.method,
      key.expression.type,
      key.operatorClass === undefined ? undefined : [key.operatorClass],
    );
    const operator = exclusionOperator(cx, old);
    return operator === undefined ? key : withExclusion(cx, index.method, key, [operator]);
  });
  const names = index.columns.map(({ name }) => name);
  amend(cx, index, { keys, predicate, columns: indexColumns(table, { ...index, keys }, names) });
}
