import { inputCollation, volatilityOf } from '../../analyze/properties.js';
import type { Routine } from '../../catalog/routines.js';
import type { Query, TableFunction } from '../../tree/query.js';
import { findExpression, instantiate } from '../../tree/walk.js';
import { COLLATION, TYPE } from '../../types/oids.js';
import type { ExecutionContext } from '../context.js';
import type { RoutineUse } from '../language.js';
import { shapeFor } from './binding.js';
import { isConfigured, languageOf } from './configuration.js';
import { whileInlining, withArguments } from './inlining.js';

/**
 * If a set-returning call in FROM can be replaced by its function's one query, passes that to `use`.
 * The conditions are PostgreSQL's. The query has an output for each of the call's columns.
 */
export function withInlinedQuery(
  cx: ExecutionContext,
  { expression: call, columns }: TableFunction,
  use: (query: Query) => Query,
): Query | undefined {
  if (call.kind !== 'call' || !call.returnsSet || call.type === TYPE.void) return undefined;
  const { catalog } = cx;
  const routine = catalog.get('routine', call.routine);
  if (routine.language !== 'sql' || !isInlinedInFrom(routine)) return undefined;
  const hasSubquery = findExpression(call.args, ({ kind }) => kind === 'subquery');
  if (hasSubquery || volatilityOf(catalog, call.args) === 'volatile') return undefined;
  const collation = inputCollation(catalog, call.args);
  const routineUse: RoutineUse = {
    argumentTypes: call.args.map(({ type }) => type),
    resultType: call.type,
    resultShape: call.type === TYPE.record ? shapeFor(catalog, call.type, columns) : undefined,
    collation:
      collation === 'conflicting' || collation === COLLATION.default ? undefined : collation,
  };
  return whileInlining(cx, routine, () => {
    const body = languageOf(cx, routine).onlyQuery?.(cx, routine, routineUse);
    if (body?.targets.length !== columns.length) return undefined;
    return withArguments(catalog, use(instantiate(body)), call);
  });
}

/** Whether a function with one query for its body is merged into the query that calls it in FROM. */
export function isInlinedInFrom(routine: Routine): boolean {
  return (
    routine.returnsSet &&
    !routine.strict &&
    routine.volatility !== 'volatile' &&
    !isConfigured(routine)
  );
}
