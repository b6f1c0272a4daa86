/** Where an aggregate may stand, how it may be written and what its arguments may contain. */
import type { Routine } from '../../catalog/routines.js';
import { sqlError, type SqlError } from '../../errors/sql-error.js';
import type { AggregateCall, Expression, FunctionCall } from '../../tree/expression.js';
import { findExpression, freeSources } from '../../tree/walk.js';
import { rulesOf } from '../clauses.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import type { CallSite } from './call-binding.js';
import { LATERAL_HINT } from './set-calls.js';

export type AggregateParts = Pick<AggregateCall, 'args' | 'directArgs' | 'orderBy' | 'distinct'>;

export function misuse({ location }: CallSite, message: string, hint?: string): SqlError {
  return sqlError('wrong_object_type', message, { hint, location });
}

/** Refuses DISTINCT, FILTER, OVER and the like in a call of a plain function. */
export function refuseAggregateSyntax(site: CallSite): void {
  const { node } = site;
  if (!node) return;
  const name = site.names.join('.');
  const syntax =
    (node.agg_star && `${name}(*)`) ||
    (node.agg_distinct && 'DISTINCT') ||
    (node.agg_within_group && 'WITHIN GROUP') ||
    (node.agg_order && 'ORDER BY') ||
    (node.agg_filter && 'FILTER');
  if (syntax) throw misuse(site, `${syntax} specified, but ${name} is not an aggregate function`);
  if (node.over)
    throw misuse(
      site,
      `OVER specified, but ${name} is not a window function nor an aggregate function`,
    );
}

export function checkAggregateSyntax(site: CallSite, routine: Routine): void {
  const { node, names, args, argumentNames, location } = site;
  const name = names.join('.');
  const isOrderedSet = routine.directParameters !== undefined;
  if (isOrderedSet && !node?.agg_within_group)
    throw misuse(site, `WITHIN GROUP is required for ordered-set aggregate ${name}`);
  if (isOrderedSet && node?.over)
    throw sqlError(
      'feature_not_supported',
      `OVER is not supported for ordered-set aggregate ${name}`,
      { location },
    );
  if (!isOrderedSet && node?.agg_within_group)
    throw misuse(site, `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
  if (args.length === 0 && !node?.agg_star)
    throw misuse(site, `${name}(*) must be used to call a parameterless aggregate function`);
  if (argumentNames?.length && !node?.over)
    throw sqlError('feature_not_supported', 'aggregates cannot use named arguments', { location });
}

/** Makes the aggregate's node, and gives it to the level of the statement that computes it. */
export function placeAggregate(
  scope: Scope,
  call: FunctionCall,
  parts: AggregateParts,
  filter?: Expression,
): Expression {
  const { routine, type, typmod, location, variadic } = call;
  const inputs = [parts.args, parts.orderBy, filter];
  const level = levelOf(scope, inputs);
  refuseNesting(level, [inputs, parts.directArgs]);
  const levels = [...scope.levels()];
  const inner = levels.slice(0, levels.indexOf(level));
  const stray = findExpression(
    parts.directArgs,
    (node) => node.kind === 'column' && inner.some((each) => each.owns(node.source)),
    true,
  );
  if (stray)
    throw sqlError(
      'grouping_error',
      'outer-level aggregate cannot contain a lower-level variable in its direct arguments',
      { location: stray.location },
    );
  refuseInArguments([inputs, parts.directArgs], 'aggregate');
  return registerAggregate(
    level,
    {
      kind: 'aggregate',
      routine,
      query: level.id,
      ...parts,
      filter,
      variadic,
      type,
      typmod,
      location,
    },
    'aggregate functions',
  );
}

/** An aggregate belongs to the innermost query whose columns it reads. */
export function levelOf(scope: Scope, inputs: unknown): Scope {
  const sources = [...freeSources(inputs)];
  return [...scope.levels()].find((level) => sources.some((source) => level.owns(source))) ?? scope;
}

export function registerAggregate(level: Scope, call: Expression, noun: string): Expression {
  const { aggregates, name } = rulesOf(level.clause);
  if (!aggregates)
    throw sqlError('grouping_error', `${noun} are not allowed in ${name}`, {
      location: call.location,
    });
  level.firstAggregate ??= call;
  return call;
}

export function refuseNesting(level: Scope, inputs: unknown): void {
  const isOwn = (node: Expression): boolean =>
    (node.kind === 'aggregate' || node.kind === 'grouping') && node.query === level.id;
  const nested = findExpression(inputs, isOwn, true);
  if (nested)
    throw sqlError('grouping_error', 'aggregate function calls cannot be nested', {
      location: nested.location,
    });
}

export function refuseInArguments(inputs: unknown, owner: 'aggregate' | 'window'): void {
  const set = findExpression(inputs, (node) => node.kind === 'call' && node.returnsSet === true);
  if (set) {
    throw sqlError(
      'feature_not_supported',
      `${owner} function calls cannot contain set-returning function calls`,
      { hint: LATERAL_HINT, location: startOf(set) },
    );
  }
  const { location } = findExpression(inputs, (node) => node.kind === 'window') ?? {};
  if (location === undefined) return;
  if (owner === 'window')
    throw sqlError('windowing_error', 'window function calls cannot be nested', { location });
  throw sqlError(
    'grouping_error',
    'aggregate function calls cannot contain window function calls',
    { location },
  );
}
