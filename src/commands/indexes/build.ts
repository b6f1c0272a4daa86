import { hasPrivilege } from '../../catalog/privileges.js';
import type { Index } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { validateIndex } from '../../execute/writes/api.js';
import type { Expression } from '../../tree/expression.js';
import { findExpression } from '../../tree/walk.js';
import { tableAt } from '../lookup.js';
import { mayHaveRows } from '../relations/rows.js';
import { runRestricted } from '../restricted-operations.js';

/**
 * Checks an index against its table's rows. Its expressions and predicate run as the table's owner,
 * in a restricted operation.
 */
export function buildIndex(cx: ExecutionContext, index: Index): void {
  const hasRows = mayHaveRows(cx, tableAt(cx, index.table));
  const code = [
    ...index.keys.map(({ expression }) => expression).filter(({ kind }) => kind !== 'column'),
    ...(index.predicate ? [index.predicate] : []),
  ];
  if (code.length === 0) {
    if (hasRows) validateIndex(cx, index);
    return;
  }
  // On an empty table PostgreSQL still folds the index's constants and inlines its functions, which
  // may fail, but it does not ask for the EXECUTE privilege.
  const isForbidden = (node: Expression): boolean =>
    node.kind === 'call' &&
    !hasPrivilege(cx.catalog, index.owner, cx.catalog.get('routine', node.routine), 'EXECUTE');
  if (hasRows || !findExpression(code, isForbidden))
    runRestricted(cx, index, () => validateIndex(cx, index));
}
