import type { Relation } from '../catalog/relations.js';
import { sqlError } from '../errors/sql-error.js';
import type { ExecutionContext } from '../execute/context.js';

class Restriction {
  depth = 0;
}

const SAFE_PATH = [{ name: 'search_path', value: 'pg_catalog, pg_temp' }];

/**
 * Runs the code in a relation's definition, such as an index expression, on behalf of another role.
 * The code runs as the relation's owner and with a safe search path, and may leave no settings,
 * temporary tables or held cursors behind.
 */
export function runRestricted<T>(cx: ExecutionContext, { owner }: Relation, work: () => T): T {
  const restriction = cx.state(Restriction);
  restriction.depth++;
  try {
    return cx.asRole(owner, () =>
      cx.settings.undoingChanges(() => cx.settings.during(SAFE_PATH, work)),
    );
  } finally {
    restriction.depth--;
  }
}

export function forbidWhenRestricted(cx: ExecutionContext, action: string): void {
  if (cx.state(Restriction).depth > 0)
    throw sqlError(
      'insufficient_privilege',
      `cannot ${action} within security-restricted operation`,
    );
}
