import { sqlError } from '../../errors/sql-error.js';
import { locationOf, nodeAs, nodesAs, stringsOf, type FuncCall } from '../../syntax/nodes.js';
import type { Expression } from '../../tree/expression.js';
import type { Overload } from '../overloads.js';
import { startOf } from '../properties.js';
import type { Scope } from '../scope.js';
import { checkAggregateSyntax, refuseAggregateSyntax } from './aggregate-rules.js';
import { buildAggregate } from './aggregates.js';
import { bindArguments, matchCall, onlyOverload, type CallSite } from './call-binding.js';
import { analyze, analyzeCondition } from './expression.js';
import { fieldNamed } from './fields.js';
import { noteSetCall } from './set-calls.js';
import { buildWindowCall } from './window-calls.js';

const MAX_ARGUMENTS = 100;

export function callSiteOf(scope: Scope, node: FuncCall): CallSite {
  const location = locationOf(node);
  const argumentNames: string[] = [];
  const args = (node.args ?? []).map((arg) => {
    const named = nodeAs(arg, 'NamedArgExpr');
    const value = analyze(scope, named?.arg ?? arg);
    if (named && argumentNames.includes(named.name)) {
      throw sqlError('syntax_error', `argument name "${named.name}" used more than once`, {
        location: locationOf(named),
      });
    }
    if (named) argumentNames.push(named.name);
    else if (argumentNames.length > 0)
      throw sqlError('syntax_error', 'positional argument cannot follow named argument', {
        location: startOf(value),
      });
    return value;
  });
  if (node.agg_within_group)
    args.push(...nodesAs(node.agg_order, 'SortBy').map((key) => analyze(scope, key.node)));
  if (args.length > MAX_ARGUMENTS)
    throw sqlError(
      'too_many_arguments',
      `cannot pass more than ${MAX_ARGUMENTS} arguments to a function`,
      { location },
    );
  return { names: stringsOf(node.funcname), args, argumentNames, node, location };
}

export function analyzeCall(scope: Scope, node: FuncCall): Expression {
  const setCallBefore = scope.lastSetCall;
  const site = callSiteOf(scope, node);
  const filter = analyzeCondition(scope, 'FILTER', node.agg_filter);
  const resolved = resolveCall(scope, site);
  if (!('positions' in resolved)) return resolved;
  const { variant } = resolved.routine;
  if (variant === 'function') refuseAggregateSyntax(site);
  if (variant === 'aggregate') checkAggregateSyntax(site, resolved.routine);
  const call = bindArguments(scope, site, resolved);
  if (variant === 'function') return noteSetCall(scope, call, setCallBefore);
  return node.over || variant === 'window'
    ? buildWindowCall(scope, site, call, filter)
    : buildAggregate(scope, site, call, filter);
}

/** The overload that is called, or the cast or field selection that the call stands for. */
function resolveCall(scope: Scope, site: CallSite): Overload | Expression {
  const found = matchCall(scope, site);
  if (!Array.isArray(found)) {
    refuseAggregateSyntax(site);
    return found;
  }
  const { names, args, argumentNames } = site;
  const mayBeField =
    found.length === 0 && names.length === 1 && args.length === 1 && !argumentNames?.length;
  return (mayBeField && fieldNamed(scope, args[0], names[0])) || onlyOverload(scope, site, found);
}
