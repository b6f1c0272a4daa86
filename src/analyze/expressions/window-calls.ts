import { sqlError, type SqlError } from '../../errors/sql-error.js';
import { locationOf, type WindowDef } from '../../syntax/nodes.js';
import type { Expression, FunctionCall } from '../../tree/expression.js';
import { sameTree } from '../../tree/walk.js';
import { rulesOf } from '../clauses.js';
import type { Scope } from '../scope.js';
import { misuse, refuseInArguments } from './aggregate-rules.js';
import type { CallSite } from './call-binding.js';

export function buildWindowCall(
  scope: Scope,
  site: CallSite,
  call: FunctionCall,
  filter: Expression | undefined,
): Expression {
  const { routine, args, type, typmod, location } = call;
  const { node } = site;
  const name = site.names.join('.');
  const isAggregate = scope.cx.catalog.get('routine', routine).variant === 'aggregate';
  const unimplemented = (message: string): SqlError =>
    sqlError('feature_not_supported', message, { location });
  if (!node?.over) throw misuse(site, `window function ${name} requires an OVER clause`);
  if (node.agg_within_group) throw misuse(site, `window function ${name} cannot have WITHIN GROUP`);
  if (node.agg_distinct) throw unimplemented('DISTINCT is not implemented for window functions');
  if (node.agg_order)
    throw unimplemented('aggregate ORDER BY is not implemented for window functions');
  if (filter && !isAggregate)
    throw unimplemented('FILTER is not implemented for non-aggregate window functions');
  refuseInArguments([args, filter], 'window');
  const { windows, name: clauseName } = rulesOf(scope.clause);
  if (windows !== true)
    throw sqlError(
      'windowing_error',
      `window functions are not allowed in ${windows ?? clauseName}`,
      { location },
    );
  scope.hasWindowCalls = true;
  return {
    kind: 'window',
    routine,
    args,
    filter,
    window: windowPosition(scope, node.over),
    type,
    typmod,
    location,
  };
}

/**
 * The window's place in the scope's list. A window written in place is added unless it is there.
 */
function windowPosition({ windowDefinitions }: Scope, over: WindowDef): number {
  const isSame = (other: WindowDef): boolean =>
    over.name ? other.name === over.name : sameTree({ ...other, name: undefined }, over);
  const position = windowDefinitions.findIndex(isSame);
  if (position >= 0) return position;
  if (over.name)
    throw sqlError('undefined_object', `window "${over.name}" does not exist`, {
      location: locationOf(over),
    });
  windowDefinitions.push(over);
  return windowDefinitions.length - 1;
}
