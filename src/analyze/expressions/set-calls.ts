/** Where a set-returning function may be called. */
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { rulesOf } from '../clauses.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';

export const LATERAL_HINT =
  'You might be able to move the set-returning function into a LATERAL FROM item.';

/**
 * If the call returns a set, checks that the clause allows one and records it in the scope.
 * `before` is what `scope.lastSetCall` was before the arguments were analysed.
 */
export function noteSetCall(
  scope: Scope,
  call: FunctionCall,
  before: Expression | undefined,
): FunctionCall {
  if (!call.returnsSet) return call;
  const { sets, name } = rulesOf(scope.clause);
  if (sets !== true)
    throw sqlError(
      'feature_not_supported',
      `set-returning functions are not allowed in ${sets ?? name}`,
      { location: call.location },
    );
  if (scope.clause === 'FROM function' && scope.lastSetCall !== before)
    throw nestedSetInFrom(scope);
  scope.lastSetCall = call;
  return call;
}

export function nestedSetInFrom(scope: Scope): SqlError {
  return sqlError(
    'feature_not_supported',
    'set-returning functions must appear at top level of FROM',
    { location: startOf(scope.lastSetCall) },
  );
}

/** Refuses set-returning calls in a construct that evaluates its parts only sometimes. */
export function withoutSets<T>(scope: Scope, construct: string, work: () => T): T {
  const before = scope.lastSetCall;
  const result = work();
  if (scope.lastSetCall === before) return result;
  throw sqlError(
    'feature_not_supported',
    `set-returning functions are not allowed in ${construct}`,
    { hint: LATERAL_HINT, location: startOf(scope.lastSetCall) },
  );
}
