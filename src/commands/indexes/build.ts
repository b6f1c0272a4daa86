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
 * Checks an index against its table's rows. Any code in its definition runs as maintenance does.
 */
export function buildIndex(cx: ExecutionContext, index: Index): void {
  const hasRows = mayHaveRows(cx, tableAt(cx, index.table));
  const code = [
    ...index.keys.map(({ expression }) => expression).filter(({ kind }) => kind !== 'column'),
    ...(index.predicate ? [index.predicate] : []),
  ];
  if (code.length === 0) return hasRows ? validateIndex(cx, index) : undefined;
  // With no rows its constants are still computed and its functions inlined, but no privilege is
  // asked for.
  const isForbidden = (node: Expression): boolean =>
    node.kind === 'call' &&
    !hasPrivilege(cx.catalog, index.owner, cx.catalog.get('routine', node.routine), 'EXECUTE');
  if (hasRows || !findExpression(code, isForbidden))
    runRestricted(cx, index, () => validateIndex(cx, index));
}
