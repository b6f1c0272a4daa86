import type { Index } from '../../catalog/relations.js';
import type { ExecutionContext } from '../../execute/context.js';
import { validateIndex } from '../../execute/writes/api.js';
import { runRestricted } from '../restricted-operations.js';

/** Checks an index against its table's rows. Any code in its definition runs as maintenance does. */
export function buildIndex(cx: ExecutionContext, index: Index): void {
  if (!index.predicate && index.keys.every(({ expression }) => expression.kind === 'column')) validateIndex(cx, index);
  else runRestricted(cx, index, () => validateIndex(cx, index));
}
